"""Matrix Market: a square matrix, whose entries off the diagonal are the edges. Their values do not matter."""

import re

import numpy as np

from harness.formats.graphs.listing import Declared, Listing, require_within_caps
from harness.formats.graphs.vertex_values import Kind
from harness.formats.text.files import Text
from harness.formats.text.labels import Labels
from harness.formats.text.number_records import UNTAGGED, read_records
from solvers.compiler.arrays import Int32Array

BANNER = re.compile(rb"^[ \t]*%%?[ \t]*MatrixMarket[ \t;,]+(?:matrix|vector)(.*)", re.MULTILINE | re.IGNORECASE)
BANNER_BYTES = 1 << 14
_SIZE = re.compile(rb"\s*+(\d{1,18})[\s,;]+(\d{1,18})(?:[\s,;]+(\d{1,18}))?[\s,;]*([%#].*)?$")


def read_matrix_market(text: Text, _kind: Kind | None) -> Listing:
    banner = BANNER.search(text.data, 0, BANNER_BYTES)
    words = re.findall(rb"[a-z-]+", banner[1].lower()) if banner else []
    lines = [line for line in text.first_lines() if not banner or line.position > banner.start()]
    size = _SIZE.match(lines[0].content) if lines else None
    if size is None or (size[3] is None) != (b"array" in words):
        form = "ROWS COLUMNS" if b"array" in words else "ROWS COLUMNS ENTRIES"
        raise text.error_at(lines[0].position if lines else len(text.data) - 1, f"expected the size line '{form}'")
    position, count = lines[0].position, int(size[1])
    if count != int(size[2]):
        raise text.error_at(position, f"a graph's matrix is square, and this one is {count} by {int(size[2])}")
    require_within_caps(text, position, count, int(size[3] or count * count) // (1 + (b"general" in words)))
    vertices = Labels(range(1, count + 1))
    if size[3] is None:
        return Listing(vertices, _dense_edges(text, position, count, words))

    records = read_records(text, text.after_line(position), most_numbers=2)
    records.allow_only(UNTAGGED)
    edges, declared = records.edges(np.arange(len(records)), "ROW COLUMN", 2, count), int(size[3])
    return Listing(vertices, edges, Declared(declared, position))


def _dense_edges(text: Text, position: int, count: int, words: list[bytes]) -> Int32Array:
    """The entries that are not zero. They come by columns, and of a symmetric matrix only from the diagonal on."""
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
