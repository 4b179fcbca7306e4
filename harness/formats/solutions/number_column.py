"""Files of one number to a line, of which the first states a value: colourings, for one, and contractions."""

import numpy as np
from numpy.typing import ArrayLike

from harness.formats.text.files import Text
from harness.formats.text.number_records import UNTAGGED, read_records
from harness.formats.text.number_writer import format_table
from solvers.compiler.arrays import Int64Array


def read_column(text: Text, counted_from: int = 0) -> tuple[Int64Array, int]:
    """Return the numbers, with `counted_from` subtracted, and the value that the file states."""
    records = read_records(text)
    if len(records) == 0:
        raise text.error("the file is empty")
    records.allow_only(UNTAGGED)
    numbers = records.table(records.tagged(UNTAGGED), "NUMBER", 1)[:, 0]
    return numbers[1:] - counted_from, int(numbers[0])


def write_column(numbers: ArrayLike, value: int, counted_from: int = 0) -> bytes:
    return f"{value}\n".encode() + format_table(np.array(numbers, np.int64).reshape(-1, 1) + counted_from)
