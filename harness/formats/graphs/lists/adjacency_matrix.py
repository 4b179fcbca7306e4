"""Adjacency matrices, in which an entry that is not 0 is an edge. They may have labels above and beside them.

A line `n` or `n m` may come first. Several matrices in one file have blank lines or titles between them.
"""

import itertools
import re
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from harness.formats.graphs.listing import Listing, Part, only_one
from harness.formats.graphs.vertex_values import Kind
from harness.formats.text.files import Text
from harness.formats.text.labels import UNKNOWN, Labels, numbered
from harness.formats.text.table_sample import MOST_TITLES, Row, is_missing, is_number, sample_of
from solvers.compiler.arrays import Int32Array

_TOTALS = ("total", "totals", "sum", "all", "grand total")


class Matrix(NamedTuple):
    """`weights` are the entries that are not 0, at `edges`."""

    start: int
    vertices: Labels
    edges: Int32Array
    weights: list[float]
    has_both_labels: bool

    @property
    def is_binary(self) -> bool:
        return set(self.weights) <= {1}

    @property
    def is_symmetric(self) -> bool:
        entries = dict(zip(map(tuple, self.edges.tolist()), self.weights, strict=True))
        return all(entries.get((head, tail)) == weight for (tail, head), weight in entries.items())

    @property
    def has_loops(self) -> bool:
        return bool((self.edges[:, 0] == self.edges[:, 1]).any())


def read_adjacency_matrix(text: Text, _kind: Kind | None) -> Listing:
    only_one(text, len(matrices := list(matrices_in(text))))
    return Listing(matrices[0].vertices, matrices[0].edges, lists_both_ways=True)


def matrix_parts(text: Text) -> list[Part]:
    spans = itertools.pairwise([*(matrix.start for matrix in matrices_in(text)), len(text.data)])
    return [Part(number, text.data[start:end]) for number, (start, end) in enumerate(spans, 1)]


def matrices_in(text: Text) -> Iterator[Matrix]:
    """Yield the file's matrices. Reading stops at the first row that cannot belong to one."""
    sample = sample_of(text)
    has_spare_cell = len(sample.rows) > 1 and all(row.filled < len(row.cells) for row in sample.rows)
    rows = (_unpacked(Row(position, cells[: len(cells) - has_spare_cell])) for position, cells in sample.all_rows())
    top = itertools.pairwise(itertools.islice(sample.all_rows(), MOST_TITLES))
    sizes = {row.position for row, below in top if _is_size(row, below)}
    above, end = list[Row](), None
    for row in rows:
        if row.position in sizes:
            continue
        is_title = row.filled == 1 and not any(row.cells[0] in other.cells[1:] for other in above)
        if is_title or not _has_entries(row) or (end is not None and row.cells[0].lower() in _TOTALS):
            above.append(row)
            if len(above) > MOST_TITLES:
                break
            continue
        if end == row.position:
            raise text.error_at(row.position, "an adjacency matrix is square, and this is one row too many")
        block, header = _block(text, row, rows, above[-1] if above else None)
        yield _matrix(text, block, header)
        above, end = [], text.after_line(block[-1].position)
    if end is None or any(row.cells[0].isdecimal() for row in above):
        raise text.error_at(above[-1].position if above else 0, "expected the rows of an adjacency matrix")


def _is_size(row: Row, below: Row) -> bool:
    """Return whether the row is `n n` or `n m`, above a row of n entries."""
    return row.filled == 2 and row.cells[1].isdecimal() and below.filled > 2 and row.cells[0] == str(below.filled)


def _unpacked(row: Row) -> Row:
    """Split a row of digits into cells, since nauty writes the entries without spaces."""
    return row._replace(cells=list(row.cells[0])) if row.filled == 1 and re.fullmatch("[01]{3,}", row.cells[0]) else row


def _has_entries(row: Row) -> bool:
    return len(row.cells) > 1 and all(_weight(cell) is not None for cell in row.cells[1:])


def _block(text: Text, first: Row, rows: Iterator[Row], above: Row | None) -> tuple[list[Row], Row | None]:
    """Read one matrix's rows and its header. The header may be a row of numbers, as pandas writes it."""
    width = len(first.cells)
    labels = first.cells if is_number(first.cells[0]) else first.cells[1:]
    is_counting = len(labels) > 2 and any(
        labels == [str(start + one) for one in range(len(labels))] for start in (0, 1)
    )
    is_header = is_counting or (not first.cells[0] and len(set(first.cells)) == width > 2)
    if is_header and (above is None or len(above.cells) < width - 1) and (second := next(rows, None)):
        if not _has_entries(second) or len(second.cells) - width not in (0, 1):
            raise text.error_at(second.position, f"expected a matrix row, found {text.quoted(second.position)}")
        # Otherwise these are the first rows of a symmetric matrix.
        if (first.cells[:2], second.cells[:2]) != (["0", "1"], ["1", "0"]):
            return _block(text, second, rows, first)
        rows = itertools.chain([second], rows)
    header = above if above and above.filled > 1 and len(above.cells) in (width, width - 1) else None
    if header and header.cells[-1].lower() in _TOTALS:
        width -= 1
    count = width - _has_row_labels(first, header)
    block = [first, *itertools.islice(rows, count - 1)]
    for row in block:
        if len(row.cells) != len(first.cells) or not _has_entries(row):
            raise text.error_at(
                row.position, f"expected a matrix row of {count} numbers, found {text.quoted(row.position)}"
            )
    if len(block) < count:
        cause = f"an adjacency matrix is square, and this one has {len(block)} rows of {count}: is it truncated?"
        raise text.error_at(first.position, cause)
    return [row._replace(cells=row.cells[:width]) for row in block], header


def _has_row_labels(first: Row, header: Row | None) -> bool:
    if header is None:
        return _weight(first.cells[0]) is None
    is_corner = not header.cells[0] or len(header.cells) < len(first.cells)
    return (
        is_corner
        or _weight(first.cells[0]) is None
        or (not is_number(header.cells[0]) and first.cells[0] == header.cells[1])
    )


def _matrix(text: Text, block: list[Row], header: Row | None) -> Matrix:
    count, start = len(block), (header or block[0]).position
    shift = len(block[0].cells) - count
    above = header and header.cells[int(shift and len(header.cells) > count) :][:count]
    names = [row.cells[0] for row in block] if shift else above
    vertices, tails = numbered(names) if names else (Labels(range(1, count + 1)), np.arange(count))
    if len(vertices) < count:
        raise text.error_at(start, "two rows or columns of this matrix have the same label")
    if shift and above == [f"V{number + 1}" for number in range(count)] and set(above) != set(names or ()):
        # R's names for columns that have none.
        above = None
    if above and names and set(above) != set(names):
        spellings = {name.casefold(): name for name in names}
        above = names if _are_renamed(above, names) else [spellings.get(name.casefold(), name) for name in above]
    heads = vertices.numbers_of(above) if above else tails
    if above and ((heads == UNKNOWN).any() or len(set(above)) < count):
        raise text.error_at(
            start, "the columns of an adjacency matrix have the same labels as its rows, and these do not"
        )
    pairs, weights = [], []
    for tail, row in zip(tails.tolist(), block, strict=True):
        for column in [column for column, cell in enumerate(row.cells[shift:]) if cell not in ("0", "0.0")]:
            if (weight := _weight(row.cells[column + shift])) is None:
                raise text.error_at(row.position, f"expected a number, found {row.cells[column + shift][:40]!r}")
            if weight:
                pairs.append((tail, heads[column]))
                weights.append(weight)
    return Matrix(start, vertices, np.array(pairs, np.int32).reshape(-1, 2), weights, bool(shift and above))


def _are_renamed(columns: list[str], rows: list[str]) -> bool:
    """Recognise R's column names: it puts X before a name that starts with no letter, and a point for other marks."""
    return columns == [re.sub(r"\W", ".", re.sub(r"^(?=[\W\d_])", "X", name)) for name in rows]


@lru_cache(maxsize=1024)
def _weight(cell: str) -> float | None:
    """Read an entry. Every way of saying that there is no edge gives 0, and any other word gives None."""
    if is_number(cell):
        return float(cell.replace(",", "."))
    return 0 if is_missing(cell) else {"-": 0, "inf": 0, "false": 0, "true": 1}.get(cell.lower())
