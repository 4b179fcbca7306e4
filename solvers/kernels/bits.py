"""Sets of small integers as rows of 64-bit words."""

from typing import Any

import numpy as np
from numba import types

from solvers.compiler.arrays import Int64Array, WordArray
from solvers.compiler.decorators import intrinsic, step


@step
def words_for(capacity: int) -> int:
    return (capacity + 63) >> 6


@step
def slots_for(count: int) -> int:
    """Return the size of a hash table for so many entries: a power of two that leaves it at most half full."""
    return 2 << bit_length(max(count - 1, 0))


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
def remove_bits(bits: WordArray, others: WordArray) -> None:
    for word in range(len(bits)):
        bits[word] &= ~others[word]


@step
def keep_bits(bits: WordArray, others: WordArray) -> None:
    for word in range(len(bits)):
        bits[word] &= others[word]


@step
def copy_bits(source: WordArray, target: WordArray) -> None:
    for word in range(len(source)):
        target[word] = source[word]


@step
def clear_bits(bits: WordArray) -> None:
    for word in range(len(bits)):
        bits[word] = 0


@step
def intersects(bits: WordArray, others: WordArray) -> bool:
    shared = np.uint64(0)
    for word in range(len(bits)):
        shared |= bits[word] & others[word]
    return bool(shared)


@step
def is_subset(bits: WordArray, others: WordArray) -> bool:
    outside = np.uint64(0)
    for word in range(len(bits)):
        outside |= bits[word] & ~others[word]
    return not outside


@step
def is_equal(bits: WordArray, others: WordArray) -> bool:
    different = np.uint64(0)
    for word in range(len(bits)):
        different |= bits[word] ^ others[word]
    return not different


@step
def count_union(bits: WordArray, others: WordArray) -> int:
    count = 0
    for word in range(len(bits)):
        count += popcount(bits[word] | others[word])
    return count


@step
def count_shared(bits: WordArray, other: WordArray) -> int:
    shared = 0
    for word in range(len(bits)):
        shared += popcount(bits[word] & other[word])
    return shared


@step
def first_bit(bits: WordArray) -> int:
    """Return the least member, or -1."""
    for word in range(len(bits)):
        if bits[word]:
            return 64 * word + lowest_bit(bits[word])
    return -1


@step
def next_bit(bits: WordArray, member: int) -> int:
    """Return the least member that is larger than `member`, or -1."""
    index = (member + 1) >> 6
    word = bits[index] & ~np.uint64(0) << np.uint64((member + 1) & 63) if index < len(bits) else np.uint64(0)
    while not word and index + 1 < len(bits):
        index += 1
        word = bits[index]
    return 64 * index + lowest_bit(word) if word else -1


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


@intrinsic(lambda word: int(word).bit_count())
def popcount(_typing: Any, _word: Any) -> Any:
    return types.int64(types.uint64), lambda _context, builder, _signature, arguments: builder.ctpop(arguments[0])


@intrinsic(lambda number: (int(number) % 2**64).bit_length())
def bit_length(_typing: Any, _number: Any) -> Any:
    def generate(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        zeros = builder.ctlz(arguments[0], context.get_constant(types.boolean, False))
        return builder.sub(context.get_constant(types.int64, 64), zeros)

    return types.int64(types.int64), generate


@intrinsic(lambda word: (int(word) & -int(word)).bit_length() - 1)
def lowest_bit(_typing: Any, _word: Any) -> Any:
    """Return the position of the lowest set bit of a word that is not zero."""

    def generate(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], context.get_constant(types.boolean, True))

    return types.int64(types.uint64), generate
