"""An edge list's first row, where that declares the numbers of vertices and edges."""

import re

import numpy as np

from harness.formats.graphs.listing import Declared, Listing, require_within_caps
from harness.formats.text.files import Text
from harness.formats.text.labels import Labels
from harness.formats.text.table_sample import Row

_LEAST_TELLING_COUNT = 10
_COUNT = re.compile(r"[0-9]{1,18}")


def counts_in(rows: list[Row]) -> tuple[int, int | None] | None:
    """Return the numbers of vertices and edges if the first row could be `n`, `n m` or `n n m`."""
    cells = rows[0].cells[: rows[0].filled] if len(rows) > 1 else []
    if not cells or not all(map(_COUNT.fullmatch, cells)):
        return None
    if len(rows[0].cells) == 1:
        return int(cells[0]), None
    is_pair = len(cells) == 2 and (len(rows[0].cells) == 2 or rows[0].filled == rows[-1].filled)
    return (int(cells[0]), int(cells[-1])) if is_pair or (len(cells) == 3 and cells[0] == cells[1]) else None


def counts_in_two_rows(rows: list[Row]) -> tuple[int, int] | None:
    """Return the numbers of vertices and edges if they fill the first two rows, as in Sedgewick's files."""
    cells = [cell for row in rows[:2] for cell in row.cells]
    if len(rows) > 2 and rows[2].filled > 1 and len(cells) == 2 and all(map(_COUNT.fullmatch, cells)):
        return int(cells[0]), int(cells[1])
    return None


def counts_before_more(whole: Listing, row: Row) -> tuple[int, int] | None:
    """Recognise OR-Library's first row `n m k`: m rows follow, with vertices up to n, and m lies beyond those."""
    labels = whole.vertices.labels
    if isinstance(labels, list) or len(labels) < 3 or row.filled != 3 or not all(map(_COUNT.fullmatch, row.cells[:3])):
        return None
    count, edge_count = int(row.cells[0]), int(row.cells[1])
    fits = labels[-2] == count < edge_count - 1 and labels[-1] == edge_count == len(whole.edges) - 1
    return (count, edge_count) if fits and whole.edges[1:].max() < len(labels) - 1 else None


def are_counts(whole: Listing, text: Text, position: int, count: int, edge_count: int, may_guess: bool) -> bool:
    """Decide whether the first edge of `whole` is really `n m`: the rest fits it, or m lies far beyond all vertices."""
    labels, rows = whole.vertices.labels, len(whole.edges) - 1
    if isinstance(labels, list) or (_LEAST_TELLING_COUNT <= count < labels[:3][-1] and edge_count == rows):
        # The rest has just that many labels of its own, which are words or larger numbers.
        return edge_count == rows and count == len(np.unique(whole.edges[1:])) == len(labels) - len({count, rows})
    if rows < 1 or (edge_count not in (rows, rows / 2) and labels[-1] != edge_count):
        return False
    ends = np.sort(np.asarray(labels)[whole.edges[1:]], axis=1)
    fits = edge_count == rows or (edge_count == rows / 2 == len(np.unique(ends, axis=0)))
    beyond = np.unique(ends[ends >= count + min(ends.min(), 1)])
    if ends.min() < 0:
        return False
    is_far = edge_count > count + 1 and not np.isin(ends, (count + 1, edge_count)).any() and 2 * len(labels) > count
    if is_far and not may_guess and (fits or count >= _LEAST_TELLING_COUNT):
        return len(beyond) <= (fits and count >= _LEAST_TELLING_COUNT)
    if len(beyond) or not fits:
        return False
    is_repeated = (ends == (edge_count, count)).all(axis=1).any()
    if (edge_count < count and not is_repeated) or (edge_count == count + 1 and count in ends):
        if may_guess:
            return False
        cause = "this may be an edge, or the numbers of vertices and edges"
        raise text.error_at(position, f"{cause}: give --input-format edges if it is an edge, and else put # before it")
    return edge_count >= count


def under_counts(listing: Listing, text: Text, position: int, count: int, edge_count: int | None) -> Listing:
    require_within_caps(text, position, count, edge_count or 0)
    labels, declared = listing.vertices.labels, None if edge_count is None else Declared(edge_count, position)
    if isinstance(labels, list) or (declared is None and count == len(listing.edges) > len(labels)):
        return listing._replace(declared=declared)
    if declared and 0 < count == len(labels) < labels[0]:
        return listing._replace(declared=declared)
    first = int(len(labels) == 0 or labels[0] != 0)
    for label in (labels[0], labels[-1]) if len(labels) else ():
        if not first <= label < first + count:
            raise text.error_at(position, f"this line declares {count} vertices, but there is a vertex {label}")
    numbers = (np.asarray(labels) - first).astype(np.int32)
    return Listing(Labels(range(first, first + count)), numbers[listing.edges], declared)
