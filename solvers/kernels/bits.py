"""Sets of small integers as rows of 64-bit words."""

from typing import Any

import numpy as np
from numba import types
from numba.extending import intrinsic

from solvers.arrays import Int64Array, WordArray
from solvers.compiling import step


@step
def words_for(capacity: int) -> int:
    return (capacity + 63) >> 6


@step
def add_bit(bits: WordArray, member: int) -> None:
    bits[member >> 6] |= np.uint64(1) << np.uint64(member & 63)


@step
def remove_bit(bits: WordArray, member: int) -> None:
    bits[member >> 6] &= ~(np.uint64(1) << np.uint64(member & 63))


@step
def has_bit(bits: WordArray, member: int) -> bool:
    return bool(bits[member >> 6] >> np.uint64(member & 63) & np.uint64(1))


@step
def add_bits(bits: WordArray, more: WordArray) -> None:
    for word in range(len(bits)):
        bits[word] |= more[word]


@step
def count_bits(bits: WordArray) -> int:
    count = 0
    for word in range(len(bits)):
        count += popcount(bits[word])
    return count


@step
def list_bits(bits: WordArray, members: Int64Array) -> int:
    """Write the members in ascending order, and return their number."""
    count = 0
    for index in range(len(bits)):
        word = bits[index]
        while word:
            members[count] = 64 * index + lowest_bit(word)
            word = without_lowest(word)
            count += 1
    return count


@step
def without_lowest(word: np.uint64) -> np.uint64:
    return word & (word - np.uint64(1))


@intrinsic  # type: ignore[untyped-decorator]
def popcount(_typing: Any, _word: Any) -> Any:
    return types.int64(types.uint64), lambda _context, builder, _signature, arguments: builder.ctpop(arguments[0])


@intrinsic  # type: ignore[untyped-decorator]
def bit_length(_typing: Any, _number: Any) -> Any:
    def generate(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        zeros = builder.ctlz(arguments[0], context.get_constant(types.boolean, False))
        return builder.sub(context.get_constant(types.int64, 64), zeros)

    return types.int64(types.int64), generate


@intrinsic  # type: ignore[untyped-decorator]
def lowest_bit(_typing: Any, _word: Any) -> Any:
    """The position of the lowest set bit of a word that is not zero."""

    def generate(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], context.get_constant(types.boolean, True))

    return types.int64(types.uint64), generate
