"""MHV solution files: the number of happy vertices, and then a line with the colour of each vertex."""

import numpy as np

from harness.formats.lines import format_table
from harness.formats.records import UNTAGGED, read_records
from harness.formats.text import Text
from solvers.arrays import Int32Array, Int64Array


def read_colouring(text: Text) -> tuple[Int64Array, int]:
    """The colours, and the number of happy vertices that the file states."""
    records = read_records(text)
    if len(records) == 0:
        raise text.error("the file is empty")
    records.allow_only(UNTAGGED)
    numbers = records.table(records.tagged(UNTAGGED), "NUMBER", 1)[:, 0]
    return numbers[1:], int(numbers[0])


def write_colouring(colours: Int32Array, happy: int) -> bytes:
    return f"{happy}\n".encode() + format_table(np.reshape(colours, (-1, 1)))
