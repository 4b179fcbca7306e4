"""Finds where the rows of an edge list start, and which two columns have the vertices."""

import re
from typing import NamedTuple

from harness.formats.cells import WHITE_SPACE, Layout
from harness.formats.graphs.values import is_values_header
from harness.formats.labels import integer_in
from harness.formats.samples import MOST_TITLES, Row, Sample, heading, is_number

_NOUNS = ("", "id", "node", "vertex", "nodeid", "name", "label")
_ENDS = [
    ({tail + noun for noun in _NOUNS}, {head + noun for noun in _NOUNS})
    for tail, head in (
        ("source", "target"),
        ("source", "destination"),
        ("src", "dst"),
        ("src", "dest"),
        ("src", "tgt"),
        ("from", "to"),
        ("tail", "head"),
        ("start", "end"),
        ("origin", "destination"),
    )
]
# Such as u,v or node1,node2, which may well be vertices.
_PAIR = re.compile(r"u v|i j|x y|(.+)1 (?:\1)2|(.{2,})a \2b")
_ARROWS = ("-", "--", "->", "<->")


class Heading(NamedTuple):
    """`doubtful` is the layout with the header as a first edge, which holds if `ends` turn out to be vertices."""

    layout: Layout
    first: int
    ends: tuple[str, ...] = ()
    doubtful: Layout | None = None
    is_named: bool = False


def find_heading(sample: Sample) -> Heading:
    """`first` is the first of the sample's rows that is no title or header."""
    rows = sample.rows
    for index, row in enumerate(rows[:MOST_TITLES]):
        for tails, heads in _ENDS:
            tail, head = row.column(tails), row.column(heads)
            if tail is not None and head is not None and _is_header(sample, index, tail, head):
                return _below(sample, index, tail, head)._replace(is_named=True)
    if is_values_header(rows[0]):
        raise sample.text.error_at(rows[0].position, "this is a table of values, and not a graph")

    top = next((index for index, row in enumerate(rows[:MOST_TITLES]) if _may_be_data(sample, row)), 0)
    start = next((index for index, row in enumerate(rows[:MOST_TITLES]) if _has_integer(sample, row)), 0)
    if start > top and all(_is_integer(cell) for row in rows[start:] for cell in row.cells[:2]):
        has_index = not rows[start - 1].cells[0] and rows[start - 1].filled > 2
        return _below(sample, start - 1, int(has_index), 1 + has_index)
    first = next((index for index in range(top, len(rows)) if rows[index].filled > 1), top)
    if _looks_like_header(rows[first], rows[first + 1 :]):
        has_index = not rows[first].cells[0] and rows[first].filled > 2
        return _below(sample, first, int(has_index), 1 + has_index)
    has_arrows = all(row.cells[1:2] and row.cells[1] in _ARROWS and row.filled > 2 for row in rows[top:])
    return Heading(sample.layout(top, 0, 1 + has_arrows), top)


def _below(sample: Sample, index: int, tail: int, head: int) -> Heading:
    header = sample.rows[index]
    layout = sample.layout(index + 1, tail, head, header)
    may_be_edge = header.filled == sample.rows[-1].filled > head
    ends = (header.cells[tail], header.cells[head]) if may_be_edge else ()
    top = next((place for place, row in enumerate(sample.rows[:index]) if _may_be_data(sample, row)), index)
    return Heading(layout, index + 1, ends, sample.layout(top, tail, head) if may_be_edge else None)


def _is_header(sample: Sample, index: int, tail: int, head: int) -> bool:
    """And not a sentence that has those words, or an edge between vertices of those names."""
    row, last = sample.rows[index], sample.rows[-1]
    others = {cell for other in sample.rows if other is not row for cell in other.cells}
    is_sentence = sample.separator == WHITE_SPACE and row.filled != last.filled
    return not is_sentence and not (
        index and {row.cells[tail], row.cells[head]} & others and _has_edges_above(sample, index)
    )


def _has_edges_above(sample: Sample, index: int) -> bool:
    return any(row.filled == sample.rows[index].filled for row in sample.rows[:index])


def _may_be_data(sample: Sample, row: Row) -> bool:
    if all(map(is_number, row.cells[: row.filled])):
        return True
    if sample.separator != WHITE_SPACE:
        return len(row.cells) > 1 and row.cells[0].lower() != "sep="
    widths = [other.filled for other in sample.rows]
    return row.filled == max(reversed(widths), key=widths.count)


def _has_integer(sample: Sample, row: Row) -> bool:
    return _may_be_data(sample, row) and any(cell and _is_integer(cell) for cell in row.cells[:2])


def _is_integer(cell: str) -> bool:
    return not cell or cell.isdecimal() or integer_in(cell) is not None


def _looks_like_header(row: Row, rest: list[Row]) -> bool:
    """Above labels that are words: it has an empty corner, text above a column of numbers, or a usual pair of names."""
    if not rest or row.filled < 2:
        return False
    for column, cell in enumerate(row.cells[: row.filled]):
        below = [other.cells[column] for other in rest if other.filled > column]
        is_numeric = bool(below) and all(map(is_number, below))
        if is_numeric and ((column == 0 and not cell) or (column > 1 and cell and not is_number(cell))):
            return True

    def shape(cell: str) -> str:
        return re.sub(r"[0-9]+$|[a-z]$", "", heading(cell))

    is_usual = _PAIR.fullmatch(" ".join(map(heading, row.cells[:2]))) is not None
    return is_usual and not all(shape(other.cells[0]) == shape(row.cells[0]) for other in rest)
