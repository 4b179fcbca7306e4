"""Binary DIMACS: the length of a preamble, that preamble, and the lower triangle of the adjacency matrix.

Row i has a bit for each vertex up to i, the high bit first, and ends at a byte's end.
"""

import re

import numpy as np

from harness.formats.graphs.listing import Declared, Listing, require_within_caps
from harness.formats.graphs.numeric.dimacs import HEADER, values_in
from harness.formats.graphs.vertex_values import Kind
from harness.formats.text.files import BINARY_START, Text
from harness.formats.text.labels import Labels
from harness.formats.text.number_records import read_records

_FORM = "p edge VERTICES EDGES"


def is_binary_dimacs(text: Text) -> bool:
    """Tell binary DIMACS from DIMACS in text whose title happens to be a number."""
    if not (start := BINARY_START.match(text.data)):
        return False
    end = start.end() + int(start[1])
    has_header = any(map(HEADER.match, text.data[start.end() : end].split(b"\n")))
    return has_header and re.search(rb"[\0-\x08\x80-\xff]", text.data[end : end + 1000]) is not None


def read_binary_dimacs(text: Text, kind: Kind | None) -> Listing:
    if not (start := BINARY_START.match(text.data)):
        raise text.error("binary DIMACS starts with the length of its preamble", 1)
    end = start.end() + int(start[1])
    records = read_records(Text(text.source, text.data[:end]), start.end(), ignored_tags="dvx", has_reals=True)
    if len(header := records.header("p", _FORM)[1]) != 2:
        raise records.error(0, f"expected the header '{_FORM}'")
    count, position = header[0], records.position(0)
    require_within_caps(text, position, count, header[1])
    data = np.frombuffer(text.data, np.uint8)[end:]
    eights, rest = divmod(count, 8)
    if (size := (eights + 1) * (4 * eights + rest)) != len(data):
        cut = ": is it truncated?" * (len(data) < size)
        raise text.error_at(position, f"the rows of {count} vertices take {size} bytes, and there are {len(data)}{cut}")
    require_within_caps(text, None, 0, int(np.bitwise_count(data).sum(dtype=np.int64)))

    row_starts, places = np.cumsum([0, *(np.arange(count) // 8 + 1)]), np.flatnonzero(data)
    which, bits = np.nonzero(np.unpackbits(data[places][:, None], axis=1))
    tails = np.searchsorted(row_starts, places[which], side="right") - 1
    heads = 8 * (places[which] - row_starts[tails]) + bits
    edges, labels = np.column_stack((tails, heads))[heads <= tails].astype(np.int32), range(1, count + 1)
    values = values_in(records, header, labels, kind) if kind else None
    return Listing(Labels(labels), edges, Declared(header[1], position, may_be_doubled=True), values)
