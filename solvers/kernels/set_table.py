"""Numbers distinct bit sets as they come, and finds them again by hashing with linear probing."""

from typing import NamedTuple

import numpy as np

from solvers.compiler.arrays import Int64Array, WordArray
from solvers.compiler.decorators import kernel, step
from solvers.kernels.bits import copy_bits, is_equal, slots_for
from solvers.kernels.randomness import scramble

ABSENT = -1  # An empty slot, and the number of a set that is not in the table.
_NUMBER = (1 << 32) - 1  # The bits of a slot that hold the set's number.


class SetTable(NamedTuple):
    """A used slot has the high half of a set's hash, and its number. So a miss seldom has to read a set."""

    sets: WordArray
    slots: Int64Array
    size: Int64Array


@kernel
def new_table(capacity: int, words: int) -> SetTable:
    slots = np.full(slots_for(capacity), ABSENT, np.int64)
    return SetTable(np.empty((capacity, words), np.uint64), slots, np.zeros(1, np.int64))


@kernel
def larger_table(table: SetTable, capacity: int) -> SetTable:
    larger = new_table(capacity, table.sets.shape[1])
    for number in range(table.size[0]):
        number_set(larger, table.sets[number])
    return larger


@step
def find_set(table: SetTable, bits: WordArray) -> int:
    """Return the set's number, or ABSENT."""
    entry = table.slots[_slot(table, bits, _hash(bits))]
    return ABSENT if entry == ABSENT else entry & _NUMBER


@step
def number_set(table: SetTable, bits: WordArray) -> int:
    """Return the set's number, and add the set if it is new. The table must have room for it."""
    code = _hash(bits)
    slot = _slot(table, bits, code)
    if table.slots[slot] == ABSENT:
        copy_bits(bits, table.sets[table.size[0]])
        table.slots[slot] = code & ~_NUMBER | table.size[0]
        table.size[0] += 1
    return table.slots[slot] & _NUMBER


@step
def _hash(bits: WordArray) -> int:
    code = np.uint64(0)
    for word in range(len(bits)):
        code = (code ^ code >> np.uint64(29)) * np.uint64(0x9E3779B97F4A7C15) + bits[word]
    return scramble(int(np.int64(code)))


@step
def _slot(table: SetTable, bits: WordArray, code: int) -> int:
    slot = code & (len(table.slots) - 1)
    while table.slots[slot] != ABSENT:
        entry = table.slots[slot]
        if entry >> 32 == code >> 32 and is_equal(table.sets[entry & _NUMBER], bits):
            break
        slot = (slot + 1) & (len(table.slots) - 1)
    return slot
