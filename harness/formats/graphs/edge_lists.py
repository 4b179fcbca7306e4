"""Edge lists in text or CSV, with any labels. The vertices are those that the file names."""

import itertools
import re
from collections.abc import Iterator

import numpy as np

from harness.formats.cells import Layout, read_pairs
from harness.formats.graphs.edge_headers import find_heading
from harness.formats.graphs.listing import Declared, Listing, require_within_caps
from harness.formats.graphs.values import Kind
from harness.formats.labels import Labels, numbered
from harness.formats.samples import Row, Sample, is_number, sample_of
from harness.formats.text import Text
from harness.formats.words import NO_WORD
from solvers.arrays import Int64Array

_MOST_COMPARED = 100_000


def read_edge_list(text: Text, _kind: Kind | None, may_guess: bool = True) -> Listing:
    """`may_guess` takes a first line as an edge where it might as well be the numbers of vertices and edges."""
    sample = sample_of(text)
    if not sample.rows:
        raise text.error("the file is empty")
    _refuse_matrix(sample)
    heading = find_heading(sample)
    rows, counts = sample.rows[heading.first :], _counts_in(sample.rows[heading.first :])
    if counts and heading.layout.first == 0 and rows[0].filled != max(2, *(row.filled for row in rows[1:])):
        return _under_counts(_listed(text, sample.layout(heading.first + 1)), text, rows[0].position, *counts)

    listing = _listed(text, heading.layout)
    if counts and counts[1] == len(listing.edges) - 1 > 0 and heading.layout.first == 0:
        rest = _listed(text, sample.layout(heading.first + 1))
        if _are_counts(rest, text, rows[0].position, counts[0], may_guess):
            return _under_counts(rest, text, rows[0].position, *counts)
    labels = listing.vertices.labels
    if heading.doubtful and isinstance(labels, list) and sum(end in labels for end in heading.ends) > heading.is_named:
        return _listed(text, heading.doubtful)

    notes = []
    if heading.first and not heading.is_named:
        notes.append(f"the edges start below line {text.line_of(sample.rows[heading.first - 1].position)}")
    elif not heading.first and _may_be_header(listing):
        notes.append(f"line {text.line_of(rows[0].position)} is read as an edge: if it is a header, put # before it")
    if len(labels) == 0:
        raise text.error("there are no rows below the header")
    return listing._replace(notes=(*notes, *_oddities(labels)))


def _oddities(labels: range | Int64Array | list[str]) -> Iterator[str]:
    """Those that may be slips."""
    if not isinstance(labels, list):
        if labels[0] in (0, 1) and (unused := labels[-1] - labels[0] + 1 - len(labels)):
            yield f"{unused:,} of the numbers up to {labels[-1]} are in no row, and so are no vertices"
        return
    strays = list(itertools.islice((label for label in labels if not label.isdigit() or not label.isascii()), 3))
    if 0 < len(strays) < 3 and len(labels) > 4 * len(strays):
        yield f"all labels are numbers but {' and '.join(repr(stray[:40]) for stray in strays)}"
    spellings: dict[str, str] = {}
    for label in labels[:_MOST_COMPARED]:
        if len(label) > 1 and (other := spellings.setdefault(label.casefold(), label)) != label:
            yield f"{other[:40]!r} and {label[:40]!r} are two vertices"
            return


def _listed(text: Text, layout: Layout) -> Listing:
    """A row whose second cell is empty names a vertex."""
    pairs = read_pairs(text, layout)
    words, rows = pairs.words, pairs.rows
    if not layout.has_hashtags and isinstance(words, list) and re.search(r"\n[#%]", "\n".join(["", *words])):
        return _listed(text, layout._replace(has_hashtags=True))
    require_within_caps(text, None, len(words) // 2)
    vertices, numbers = numbered(words)
    if rows.min(initial=0) == NO_WORD:
        rows = rows[rows[:, 1] != NO_WORD]
    return Listing(vertices, rows if np.array_equal(numbers, np.arange(len(numbers))) else numbers[rows])


def _counts_in(rows: list[Row]) -> tuple[int, int | None] | None:
    """What the first row would declare as `n`, `n m` or `n n m`."""
    cells = rows[0].cells[: rows[0].filled] if len(rows) > 1 else []
    if not cells or not all(re.fullmatch(r"[0-9]{1,18}", cell) for cell in cells):
        return None
    if len(rows[0].cells) == 1:
        return int(cells[0]), None
    is_pair = len(cells) == 2 and (len(rows[0].cells) == 2 or rows[0].filled == rows[-1].filled)
    return (int(cells[0]), int(cells[-1])) if is_pair or (len(cells) == 3 and cells[0] == cells[1]) else None


def _are_counts(rest: Listing, text: Text, position: int, count: int, may_guess: bool) -> bool:
    """Of a first row whose last number is that of the rows below it."""
    labels, edge_count = rest.vertices.labels, len(rest.edges)
    if isinstance(labels, list) or labels[0] < 0 or labels[-1] - min(labels[0], 1) >= count:
        return False
    if edge_count > count:
        return True
    ends = np.sort(np.asarray(labels)[rest.edges], axis=1)
    if not may_guess and not (ends == (edge_count, count)).all(axis=1).any():
        cause = "this may be an edge, or the numbers of vertices and edges"
        raise text.error_at(position, f"{cause}: give --input-format edges if it is an edge, and else put # before it")
    return False


def _under_counts(listing: Listing, text: Text, position: int, count: int, edge_count: int | None) -> Listing:
    require_within_caps(text, position, count, edge_count or 0)
    labels, declared = listing.vertices.labels, None if edge_count is None else Declared(edge_count, position)
    if isinstance(labels, list) or (declared is None and count == len(listing.edges) > len(labels)):
        return listing._replace(declared=declared)
    first = int(len(labels) == 0 or labels[0] != 0)
    for label in (labels[0], labels[-1]) if len(labels) else ():
        if not first <= label < first + count:
            raise text.error_at(position, f"this line declares {count} vertices, but there is a vertex {label}")
    numbers = (np.asarray(labels) - first).astype(np.int32)
    return Listing(Labels(range(first, first + count)), numbers[listing.edges], declared)


def _may_be_header(listing: Listing) -> bool:
    """The first edge's labels are words that no other edge has."""
    edges = listing.edges
    return isinstance(listing.vertices.labels, list) and len(edges) > 1 and int(edges[1:].min()) > 1


def _refuse_matrix(sample: Sample) -> None:
    """Its rows would pass for edges between 0 and 1."""
    rows = [row for row in sample.rows[1:] if all(map(is_number, row.cells[1:]))]
    width = len(sample.rows[-1].cells)
    is_square = width >= 3 and (len(sample.rows) in (width, width + 1) or len(rows) > 150)
    cells = {cell for row in rows for cell in row.cells[int(width > 3) :]}
    if is_square and rows and cells <= {"0", "1", "0.0", "1.0"}:
        raise sample.text.error("this looks like an adjacency matrix: save it as an edge list or as Matrix Market")
