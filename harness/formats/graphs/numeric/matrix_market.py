"""Matrix Market: a square matrix, whose entries off the diagonal are the edges. Their values do not matter."""

import re

import numpy as np

from harness.errors import InputError
from harness.formats.graphs.listing import Declared, Listing, require_within_caps
from harness.formats.graphs.vertex_values import Kind
from harness.formats.text.files import Line, Text
from harness.formats.text.labels import Labels
from harness.formats.text.number_records import UNTAGGED, read_records
from solvers.compiler.arrays import Int32Array

BANNER = re.compile(rb"^[ \t]*%%?[ \t]*MatrixMarket[ \t;,]+(?:matrix|vector)(.*)", re.MULTILINE | re.IGNORECASE)
BANNER_BYTES = 1 << 14
_SIZE_IN_COMMENT = re.compile(rb"^[ \t]*+%++[ \t]*+((\d++)[ \t,;]++\2[ \t,;]++\d++)[ \t,;]*$", re.MULTILINE)
_SIZE = re.compile(rb"\s*+(\d{1,18})[\s,;]+(\d{1,18})(?:[\s,;]+(\d{1,18}))?[\s,;]*([%#].*)?$")


def read_matrix_market(text: Text, _kind: Kind | None) -> Listing:
    banner = BANNER.search(text.data, 0, BANNER_BYTES)
    words = re.findall(rb"[a-z-]+", banner[1].lower()) if banner else []
    lines = (line for line in text.first_lines() if not banner or line.position > banner.start())
    first = next(lines, Line(len(text.data) - 1, b""))
    try:
        return _below(text, first, words)
    except InputError:
        # Some collections have turned the size line into a comment.
        comments = list(_SIZE_IN_COMMENT.finditer(text.data, 0, max(first.position, 0)))
        if not comments or comments[-1][1].split() == first.content.split():
            raise
        listing = _below(text, Line(comments[-1].start(), comments[-1][1]), words)
        note = f"the size is taken from the comment in line {text.line_of(comments[-1].start())}"
        return listing._replace(notes=(note, *listing.notes))


def _below(text: Text, size_line: Line, words: list[bytes]) -> Listing:
    position, size = size_line.position, _SIZE.match(size_line.content)
    if size is None or (size[3] is None) != (b"array" in words):
        form = "ROWS COLUMNS" if b"array" in words else "ROWS COLUMNS ENTRIES"
        raise text.error_at(position, f"expected the size line '{form}'")
    count = int(size[1])
    if count != int(size[2]):
        raise text.error_at(position, f"a graph's matrix is square, and this one is {count} by {int(size[2])}")
    require_within_caps(text, position, count, int(size[3] or count * count) // (1 + (b"general" in words)))
    labels = range(1, count + 1)
    if size[3] is None:
        return Listing(Labels(labels), _dense_edges(text, position, count, words))

    records = read_records(text, text.after_line(position), most_numbers=2)
    records.allow_only(UNTAGGED)
    rows = np.arange(len(records))
    edges = records.vertices(rows, records.table(rows, "ROW COLUMN", 2), labels)
    zeros = np.flatnonzero(records.columns.ends_in_zeros)
    notes = []
    if len(zeros := zeros[edges[zeros, 0] != edges[zeros, 1]]):
        line = text.line_of(records.position(zeros[0]))
        notes.append(f"each stored zero counts as an edge: it has {len(zeros):,}, from line {line} on")
    return Listing(Labels(labels), edges, Declared(int(size[3]), position), notes=tuple(notes))


def _dense_edges(text: Text, position: int, count: int, words: list[bytes]) -> Int32Array:
    """Find the entries that are not 0. They come by columns, and in a symmetric matrix only from the diagonal on."""
    values: list[bool] = []
    start = text.after_line(position)
    for number, line in enumerate(text.data[start:].split(b"\n"), text.line_of(start)):
        try:
            parts = [float(part) != 0 for part in re.split(rb"[%#]", line)[0].replace(b";", b" ").split()]
        except ValueError:
            raise text.error(f"expected a number, found {line[:40].decode(errors='replace')!r}", number) from None
        values += [any(parts)] if parts and b"complex" in words else parts
    shift = int(b"skew-symmetric" in words)
    is_whole = not shift and b"symmetric" not in words and b"hermitian" not in words
    expected = count * count if is_whole else (count - shift) * (count - shift + 1) // 2
    if len(values) != expected:
        raise text.error_at(position, f"this matrix takes {expected} entries, but the file has {len(values)}")
    ends = np.divmod(np.arange(expected), max(count, 1)) if is_whole else np.triu_indices(count, shift)
    return np.column_stack(ends)[np.array(values, bool)].astype(np.int32)
