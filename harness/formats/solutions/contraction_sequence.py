"""PACE `.tww` files: a line `x y` for each contraction, which merges y into x."""

import numpy as np

from harness.formats.text.files import Text
from harness.formats.text.number_records import UNTAGGED, read_records
from harness.formats.text.number_writer import format_table
from solvers.compiler.arrays import Int32Array


def read_sequence(text: Text, vertex_count: int) -> Int32Array:
    records = read_records(text)
    records.allow_only(UNTAGGED)
    rows = records.tagged(UNTAGGED)
    pairs = records.table(rows, "VERTEX VERTEX", 2)
    records.require_within(rows, pairs, 1, vertex_count, "vertex")
    return (pairs - 1).astype(np.int32)


def write_sequence(sequence: Int32Array) -> bytes:
    return format_table(np.reshape(sequence, (-1, 2)) + 1)
