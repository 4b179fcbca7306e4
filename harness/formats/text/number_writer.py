"""Writes many lines of numbers at once."""

import numpy as np
from numpy.typing import ArrayLike

from solvers.compiler.arrays import ByteArray, Int64Array
from solvers.compiler.decorators import kernel

_LINE_FEED, _SPACE, _ZERO = b"\n 0"


def format_table(table: ArrayLike, prefix: bytes = b"") -> bytes:
    rows, width = np.shape(table)
    return format_lines(np.arange(rows + 1) * width, np.ravel(table), prefix)


def format_lines(offsets: ArrayLike, numbers: ArrayLike, prefix: bytes = b"") -> bytes:
    """Line i is the prefix and numbers[offsets[i]:offsets[i + 1]], of which none is negative."""
    values = np.array(numbers, np.int64)
    digits = len(str(values.max(initial=0)))
    return _format(np.array(offsets, np.int64), values, np.frombuffer(prefix, np.uint8), digits).tobytes()


@kernel
def _format(offsets: Int64Array, numbers: Int64Array, prefix: ByteArray, most_digits: int) -> ByteArray:
    text = np.empty(len(numbers) * (most_digits + 1) + len(offsets) * (len(prefix) + 1), np.uint8)
    # From the back, which is the order in which a number's digits come.
    position = len(text)
    for line in range(len(offsets) - 2, -1, -1):
        if offsets[line] == offsets[line + 1]:
            position -= 1
            text[position] = _LINE_FEED
        for index in range(offsets[line + 1] - 1, offsets[line] - 1, -1):
            position -= 1
            text[position] = _LINE_FEED if index == offsets[line + 1] - 1 else _SPACE
            number, more = numbers[index], True
            while more:
                position -= 1
                text[position] = _ZERO + number % 10
                number //= 10
                more = number > 0
        for index in range(len(prefix) - 1, -1, -1):
            position -= 1
            text[position] = prefix[index]
    return text[position:]
