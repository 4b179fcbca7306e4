"""Finds where the rows of an edge list start, and which two columns have the vertices."""

import re
from typing import NamedTuple

from harness.formats.graphs.lists.value_tables import is_values_header
from harness.formats.text.labels import integer_in
from harness.formats.text.row_scanner import WHITE_SPACE, Layout
from harness.formats.text.table_sample import MOST_TITLES, Row, Sample, heading, is_missing, is_number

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
ARROWS = ("-", "--", "->", "<->")


class Heading(NamedTuple):
    """`first` is the sample's first row of data. If `ends` turn out to be vertices, the layout `doubtful` holds."""

    layout: Layout
    first: int
    ends: tuple[str, ...] = ()
    doubtful: Layout | None = None
    is_named: bool = False


def find_heading(sample: Sample) -> Heading:
    rows = sample.rows
    for index, row in enumerate(rows[:MOST_TITLES]):
        if (columns := _named_columns(row)) and _is_header(sample, index, *columns):
            return _below(sample, index, *columns)._replace(is_named=True)
    if is_values_header(rows[0]):
        raise sample.text.error_at(rows[0].position, "this is a table of values, and not a graph")

    top = next((index for index, row in enumerate(rows[:MOST_TITLES]) if _may_be_data(sample, row)), 0)
    start = next((index for index in range(top, min(len(rows), MOST_TITLES)) if _has_integers(rows[index])), 0)
    words = [cell for row in rows[top:start] for cell in row.cells[:2] if not _is_integer(cell)]
    is_short = start - top == 1 or (start - top <= 3 and len(set(words)) == len(words))
    first = next((index for index in range(top, len(rows)) if rows[index].filled > 1), top)
    if start > top and is_short and all(map(_has_integers, rows[start:])):
        first = start - 1
    elif not _looks_like_header(rows[first], rows[first + 1 :]):
        has_arrows = all(row.filled > 2 and row.cells[1] in ARROWS for row in rows[top:])
        return Heading(sample.layout(top, 0, 1 + has_arrows), top)
    return _below(sample, first, int(rows[first].has_index), 1 + rows[first].has_index)


def is_other_table(sample: Sample) -> bool:
    """Recognise a table of values, or one with many headings above numbers, none of which names an edge's ends."""
    rows = sample.rows
    if any(map(is_values_header, rows)):
        return True
    if len(rows) < 2 or sample.separator == WHITE_SPACE or rows[0].filled < 4 + rows[0].has_index:
        return False
    is_matrix = all(row.cells[0] in rows[0].cells for row in rows[1:]) or {*rows[1].cells} <= {"0", "1"}
    is_header = not any(map(is_number, rows[0].cells)) and any(map(is_number, rows[1].cells)) and not is_matrix
    return is_header and not any(_named_columns(row) or _is_usual_pair(row.cells[:2]) for row in rows)


def _named_columns(row: Row) -> tuple[int, int] | None:
    for tails, heads in _ENDS:
        if (tail := row.column(tails)) is not None and (head := row.column(heads)) is not None:
            return tail, head
    pairs = (index for index in range(1, row.filled - 1) if _is_usual_pair(row.cells[index : index + 2]))
    return next(((index, index + 1) for index in pairs if heading(row.cells[0]).endswith("id")), None)


def _is_usual_pair(cells: list[str]) -> bool:
    return not any(map(is_number, cells)) and _PAIR.fullmatch(" ".join(map(heading, cells))) is not None


def _below(sample: Sample, index: int, tail: int, head: int) -> Heading:
    header = sample.rows[index]
    layout = sample.layout(index + 1, tail, head, header)
    may_be_edge = header.filled == sample.rows[-1].filled > head
    ends = tuple(header.cells[end] for end in (tail, head) if may_be_edge and not _is_integer(header.cells[end]))
    top = next((place for place, row in enumerate(sample.rows[:index]) if _may_be_data(sample, row)), index)
    return Heading(layout, index + 1, ends, sample.layout(top, tail, head) if may_be_edge else None)


def _is_header(sample: Sample, index: int, tail: int, head: int) -> bool:
    """Return whether the row is a header, and not a sentence with those words or an edge between such vertices."""
    row, last = sample.rows[index], sample.rows[-1]
    others = {cell for other in sample.rows if other is not row for cell in other.cells}
    below = [other.cells[0] for other in sample.rows[index + 1 :]]
    if len(row.cells) + 1 == last.filled and below == [str(number + 1) for number in range(len(below))] and below[2:]:
        cause = "the rows have one cell more than the header: name every column, also one of row numbers"
        raise sample.text.error_at(row.position, cause)
    is_sentence = sample.separator == WHITE_SPACE and row.filled != last.filled
    return not is_sentence and not (
        index and {row.cells[tail], row.cells[head]} & others and _has_edges_above(sample, index)
    )


def _has_edges_above(sample: Sample, index: int) -> bool:
    return any(row.filled == sample.rows[index].filled for row in sample.rows[:index])


def _may_be_data(sample: Sample, row: Row) -> bool:
    if _is_numbers(row):
        return True
    if sample.separator != WHITE_SPACE:
        return len(row.cells) > 1 and row.cells[0].lower() != "sep="
    widths = [other.filled for other in sample.rows]
    return row.filled == max(reversed(widths), key=widths.count)


def _has_integers(row: Row) -> bool:
    """Return whether the row starts with two integers, or is all numbers with some other separator."""
    return bool(row.cells[0]) and (all(map(_is_integer, row.cells[:2])) or _is_numbers(row))


def _is_numbers(row: Row) -> bool:
    return all(map(is_number, re.split(r"[\s,;|]+", " ".join(row.cells).strip())))


def _is_integer(cell: str) -> bool:
    return not cell or cell.isdecimal() or integer_in(cell) is not None


def _looks_like_header(row: Row, rest: list[Row]) -> bool:
    """Spot a header above words by an empty corner, text above a column of numbers, or a usual pair of names."""
    if not rest or row.filled < 2:
        return False
    for column, cell in enumerate(row.cells[: row.filled]):
        below = [other.cells[column] for other in rest if other.filled > column]
        is_numeric = bool(below) and all(map(is_number, below))
        if is_numeric and ((column == 0 and not cell) or (column > 1 and not is_missing(cell) and not is_number(cell))):
            return True

    def shape(cell: str) -> str:
        return re.sub(r"[0-9]+$|[a-z]$", "", heading(cell))

    return _is_usual_pair(row.cells[:2]) and not all(shape(other.cells[0]) == shape(row.cells[0]) for other in rest)
