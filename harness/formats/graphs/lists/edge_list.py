"""Edge lists in text or CSV, with any labels. The vertices are those that the file names."""

import itertools
import re
from collections.abc import Iterator

import numpy as np

from harness.formats.graphs.listing import Listing, require_within_caps
from harness.formats.graphs.lists.edge_counts import (
    are_counts,
    counts_before_more,
    counts_in,
    counts_in_two_rows,
    under_counts,
)
from harness.formats.graphs.lists.edge_headers import Heading, find_heading
from harness.formats.graphs.vertex_values import Kind
from harness.formats.text.files import Text
from harness.formats.text.labels import numbered
from harness.formats.text.row_scanner import WHITE_SPACE, Layout, cells_at, read_pairs
from harness.formats.text.table_sample import Sample, is_number, sample_of, without_total
from harness.formats.text.word_table import NO_WORD
from solvers.compiler.arrays import Int64Array

_MOST_COMPARED, _HASHTAG_BYTES = 100_000, 1 << 24


def read_edge_list(text: Text, _kind: Kind | None, may_guess: bool = True, may_have_counts: bool = True) -> Listing:
    """`may_guess` takes a first line as an edge where it might as well be the numbers of vertices and edges."""
    text, totals = without_total(text)
    listing = _read(sample_of(text), may_guess, may_have_counts)
    return listing._replace(notes=(*listing.notes, *totals))


def _read(sample: Sample, may_guess: bool, may_have_counts: bool) -> Listing:
    text = sample.text
    if not sample.rows:
        raise text.error("the file is empty")
    heading = find_heading(sample)
    rows = sample.rows[heading.first :]
    if may_have_counts and (both := counts_in_two_rows(rows)):
        return under_counts(_listed(text, sample.layout(heading.first + 2)), text, rows[0].position, *both)
    counts = counts_in(rows) if may_have_counts else None
    if counts and heading.layout.first == 0 and rows[0].filled != max(2, *(row.filled for row in rows[1:])):
        return under_counts(_listed(text, sample.layout(heading.first + 1)), text, rows[0].position, *counts)

    listing = _listed(text, heading.layout)
    sure = counts_before_more(listing, rows[0]) if rows and may_have_counts else None
    if (counts := sure or counts) and counts[1] and heading.layout.first == 0:
        position, count, edge_count = rows[0].position, counts[0], counts[1]
        if sure or are_counts(listing, text, position, count, edge_count, may_guess):
            rest = under_counts(_listed(text, sample.layout(heading.first + 1)), text, position, count, edge_count)
            return rest._replace(notes=(f"line {text.line_of(position)} is read as the numbers of vertices and edges",))
    labels = listing.vertices.labels
    if heading.doubtful and isinstance(labels, list) and sum(end in labels for end in heading.ends) > heading.is_named:
        return _listed(text, heading.doubtful)

    if len(labels) == 0:
        raise text.error("there are no rows below the header")
    return listing._replace(notes=(*_assumptions(sample, heading, listing), *_oddities(labels)))


def _assumptions(sample: Sample, heading: Heading, listing: Listing) -> Iterator[str]:
    text, layout = sample.text, heading.layout
    if heading.first and not heading.is_named:
        yield f"the edges start below line {text.line_of(sample.rows[heading.first - 1].position)}"
    elif not heading.first and _may_be_header(listing):
        yield f"line {text.line_of(sample.rows[0].position)} is read as an edge: if it is a header, put # before it"
    last = sample.rows[-1]
    if not heading.first and layout.second == 1 and last.filled > 2 and last.cells[2].isdecimal():
        yield "a row's first two cells are an edge, and the others are ignored"
    if not isinstance(labels := listing.vertices.labels, list):
        return
    if layout.separator == WHITE_SPACE and not heading.is_named and last.filled > 2 and layout.second == 1:
        if b"{" in text.data[last.position : text.after_line(last.position)]:
            raise text.error_at(last.position, "labels with spaces in them need quotes, or tabs between them")
        if not is_number(last.cells[2]):
            yield "a row's first two words are its vertices: labels with spaces in them need quotes"
    for position, cells in itertools.islice(_hashtag_rows(text, layout), 1):
        if cells[0] not in labels:
            yield f"line {text.line_of(position)} is read as a comment: if it starts with a label, put that in quotes"


def _hashtag_rows(text: Text, layout: Layout) -> Iterator[tuple[int, list[str]]]:
    """Yield the first few comments that have the shape of a row."""
    starts = re.compile(rb"\n[#%]\w").finditer(b"\n" + text.data[layout.start : layout.start + _HASHTAG_BYTES])
    for found in itertools.islice(starts, 1000):
        if len(cells := cells_at(text, layout.start + found.start(), layout.separator)) == layout.width:
            yield layout.start + found.start(), cells


def _oddities(labels: range | Int64Array | list[str]) -> Iterator[str]:
    """Yield notes about labels that may be slips."""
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
        # Comments above the first row stay comments, unless they start with a label.
        labels = set(words)
        tagged = (position for position, cells in _hashtag_rows(text, layout) if cells[0] in labels)
        start = min(text.data.rfind(b"\n", 0, pairs.position(0)) + 1, next(tagged, len(text.data)))
        return _listed(text, layout._replace(start=start, has_hashtags=True))
    require_within_caps(text, None, len(words) // 2)
    vertices, numbers = numbered(words)
    if rows.min(initial=0) == NO_WORD:
        rows = rows[rows[:, 1] != NO_WORD]
    return Listing(vertices, rows if np.array_equal(numbers, np.arange(len(numbers))) else numbers[rows])


def _may_be_header(listing: Listing) -> bool:
    """Return whether the first edge's labels are words that no other edge has."""
    edges = listing.edges
    return isinstance(listing.vertices.labels, list) and len(edges) > 1 and int(edges[1:].min()) > 1
