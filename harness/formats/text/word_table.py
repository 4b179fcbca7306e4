"""Numbers the distinct words of a file as they come, by a hash table over its bytes."""

from typing import NamedTuple

import numpy as np

from harness.formats.text.files import decode
from harness.formats.text.labels import tidy
from harness.formats.text.spreadsheets import from_cell
from solvers.compiler.arrays import ByteArray, Int32Array, Int64Array
from solvers.compiler.decorators import kernel, step

NO_WORD = -1
_LINE_FEED, _MINUS, _ZERO = b"\n-0"
_MOST_DIGITS = 18
_SPREAD = -0x61C8864680B583EB
_KEY, _NUMBER = range(2)


class WordTable(NamedTuple):
    """A slot has a key, which is 0 if it is free, and a word's number. The words lie in `letters`, a line each.

    A word of up to eight bytes is its own key. A longer one's key is a hash that ends in a zero byte, as no word does.
    """

    slots: Int64Array
    starts: Int64Array
    letters: ByteArray
    size: Int64Array


def empty_words(most_letters: int) -> WordTable:
    """Make the arrays with numpy, which unlike numba asks for huge pages, on which scattered reads cost less."""
    letters = np.empty(most_letters + 1, np.uint8)
    return WordTable(np.zeros((2, 2), np.int64), np.zeros(2, np.int64), letters, np.zeros(1, np.int64))


def with_room(table: WordTable, more: int) -> WordTable:
    needed = int(table.size[0]) + more
    if needed < len(table.starts):
        return table
    room = 1 << needed.bit_length()
    larger = table._replace(slots=np.zeros((2 * room, 2), np.int64), starts=np.resize(table.starts, room + 1))
    _move_slots(table.slots, larger.slots)
    return larger


@kernel
def number_words(data: ByteArray, spans: Int64Array, table: WordTable, numbers: Int32Array) -> None:
    """The table must have room for all the words. The middle loops only prefetch, so that cache misses overlap."""
    keys, slots = np.empty(len(spans), np.int64), table.slots
    for index in range(len(spans)):
        keys[index] = _key(data, spans[index, 0], spans[index, 1])
    for index in range(len(spans)):
        numbers[index] = slots[_home(keys[index], len(slots)), _NUMBER]
    for index in range(len(spans)):
        numbers[index] = 0 if keys[index] & 0xFF else slots[_slot_for(slots, keys[index]), _NUMBER]
    for index in range(len(spans)):
        numbers[index] = table.letters[table.starts[numbers[index]]]
    for index in range(len(spans)):
        start, end = spans[index, 0], spans[index, 1]
        numbers[index] = _number(data, start, end, keys[index], table) if end > start else NO_WORD


@kernel
def _move_slots(old: Int64Array, slots: Int64Array) -> None:
    for index in range(len(old)):
        if old[index, _KEY]:
            slot = _home(old[index, _KEY], len(slots))
            while slots[slot, _KEY]:
                slot = (slot + 1) & (len(slots) - 1)
            slots[slot, _KEY], slots[slot, _NUMBER] = old[index, _KEY], old[index, _NUMBER]


@step
def _slot_for(slots: Int64Array, key: int) -> int:
    slot = _home(key, len(slots))
    while slots[slot, _KEY] and slots[slot, _KEY] != key:
        slot = (slot + 1) & (len(slots) - 1)
    return slot


def listed_words(table: WordTable) -> list[str] | Int64Array:
    """Return the words, as an array if all are plain integers. Two spellings of a word give two equal entries."""
    starts = table.starts[: table.size[0] + 1]
    values = _integers(table.letters, starts)
    if len(values) == table.size[0]:
        return values
    joined = decode(table.letters[: starts[-1]].tobytes())
    words = joined.replace('""', '"').split("\n")[:-1]
    is_plain = joined.isascii() and not any(mark in "\n" + joined for mark in ("'", "\t", " \n", "\n "))
    return words if is_plain else [from_cell(tidy(word)) for word in words]


@step
def _number(data: ByteArray, start: int, end: int, key: int, table: WordTable) -> int:
    slots = table.slots
    slot = _home(key, len(slots))
    while slots[slot, _KEY]:
        number = slots[slot, _NUMBER]
        if slots[slot, _KEY] == key and (key & 0xFF or _is_word(data, start, end, table, number)):
            return number
        slot = (slot + 1) & (len(slots) - 1)
    number = table.size[0]
    slots[slot, _KEY], slots[slot, _NUMBER], first = key, number, table.starts[number]
    for offset in range(end - start):
        table.letters[first + offset] = data[start + offset]
    table.letters[first + end - start], table.starts[number + 1] = _LINE_FEED, first + end - start + 1
    table.size[0] += 1
    return number


@step
def _key(data: ByteArray, start: int, end: int) -> int:
    key, factor = 0, 256 if end - start <= 8 else _SPREAD
    for position in range(start, end):
        key = key * factor + data[position]
    return key if end - start <= 8 else key << 9 | 256


@step
def _home(key: int, size: int) -> int:
    mixed = key * _SPREAD
    return ((mixed ^ (mixed >> 32)) * _SPREAD >> 30) & (size - 1)


@step
def _is_word(data: ByteArray, start: int, end: int, table: WordTable, number: int) -> bool:
    first = table.starts[number]
    if end - start != table.starts[number + 1] - first - 1:
        return False
    difference = 0
    for offset in range(end - start):
        difference |= data[start + offset] ^ table.letters[first + offset]
    return difference == 0


@kernel
def _integers(data: ByteArray, starts: Int64Array) -> Int64Array:
    """Read the words as integers, and stop at the first that is none or has a leading zero."""
    values = np.zeros(len(starts) - 1, np.int64)
    for index in range(len(starts) - 1):
        start, end = starts[index], starts[index + 1] - 1
        first = start + (data[start] == _MINUS)
        if not 0 < end - first <= _MOST_DIGITS or (data[first] == _ZERO and end - start > 1):
            return values[:index]
        for position in range(first, end):
            if not _ZERO <= data[position] <= _ZERO + 9:
                return values[:index]
            values[index] = 10 * values[index] + data[position] - _ZERO
        values[index] *= -1 if first > start else 1
    return values
