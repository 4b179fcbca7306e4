"""Numbers the distinct words of a file as they come, by a hash table over its bytes."""

import re
from typing import NamedTuple

import numpy as np

from harness.formats.labels import tidy
from harness.formats.tables import from_cell
from harness.formats.text import decode
from solvers.arrays import ByteArray, Int32Array, Int64Array
from solvers.compiling import kernel, step

NO_WORD = -1
_LINE_FEED, _MINUS, _ZERO = b"\n-0"
_MOST_DIGITS = 18
_SPREAD = -0x61C8864680B583EB
_KEY, _NUMBER = range(2)


class WordTable(NamedTuple):
    """A slot has a key, which is 0 if it is free, and a word's number. That word lies at `spans[number]`.

    A word of up to eight bytes is its own key. A longer one's key is a hash that ends in a zero byte, as no word does.
    """

    slots: Int64Array
    spans: Int64Array
    size: Int64Array


@kernel
def empty_words() -> WordTable:
    return WordTable(np.zeros((2, 2), np.int64), np.empty((1, 2), np.int64), np.zeros(1, np.int64))


@kernel
def with_room(table: WordTable, more: int) -> WordTable:
    size = len(table.spans)
    while size < table.size[0] + more:
        size *= 2
    if size == len(table.spans):
        return table
    slots, spans = np.zeros((2 * size, 2), np.int64), np.empty((size, 2), np.int64)
    for number in range(table.size[0]):
        spans[number, 0], spans[number, 1] = table.spans[number, 0], table.spans[number, 1]
    for old in range(len(table.slots)):
        if table.slots[old, _KEY]:
            slot = _home(table.slots[old, _KEY], len(slots))
            while slots[slot, _KEY]:
                slot = (slot + 1) & (len(slots) - 1)
            slots[slot, _KEY], slots[slot, _NUMBER] = table.slots[old, _KEY], table.slots[old, _NUMBER]
    return WordTable(slots, spans, table.size)


@kernel
def number_words(data: ByteArray, spans: Int64Array, table: WordTable, numbers: Int32Array) -> None:
    """The table must have room for all. A first loop only reads their slots, so that the cache misses overlap."""
    keys, slots = np.empty(len(spans), np.int64), table.slots
    for index in range(len(spans)):
        keys[index] = _key(data, spans[index, 0], spans[index, 1])
    for index in range(len(spans)):
        numbers[index] = slots[_home(keys[index], len(slots)), _NUMBER]
    for index in range(len(spans)):
        start, end = spans[index, 0], spans[index, 1]
        numbers[index] = _number(data, start, end, keys[index], table) if end > start else NO_WORD


def listed_words(data: ByteArray, table: WordTable) -> list[str] | Int64Array:
    """Their values, if all are plain integers. Two spellings of one word are listed twice, and alike."""
    spans = table.spans[: table.size[0]]
    values = _integers(data, spans)
    if len(values) == len(spans):
        return values
    joined = decode(_joined(data, spans).tobytes())
    words = joined.replace('""', '"').split("\n")[:-1]
    is_plain = (
        joined.isascii() and not re.search(r"['\t]", joined) and " \n" not in joined and "\n " not in "\n" + joined
    )
    return words if is_plain else [from_cell(tidy(word)) for word in words]


@step
def _number(data: ByteArray, start: int, end: int, key: int, table: WordTable) -> int:
    slots, spans = table.slots, table.spans
    slot = _home(key, len(slots))
    while slots[slot, _KEY]:
        number = slots[slot, _NUMBER]
        if slots[slot, _KEY] == key and (key & 0xFF or _is_same(data, start, end, spans[number, 0], spans[number, 1])):
            return number
        slot = (slot + 1) & (len(slots) - 1)
    number = table.size[0]
    slots[slot, _KEY], slots[slot, _NUMBER], spans[number, 0], spans[number, 1] = key, number, start, end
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
def _is_same(data: ByteArray, start: int, end: int, other_start: int, other_end: int) -> bool:
    if end - start != other_end - other_start:
        return False
    difference = 0
    for offset in range(end - start):
        difference |= data[start + offset] ^ data[other_start + offset]
    return difference == 0


@kernel
def _integers(data: ByteArray, spans: Int64Array) -> Int64Array:
    """Up to the first word that is not a sign and digits, without a zero in front."""
    values = np.zeros(len(spans), np.int64)
    for index in range(len(spans)):
        start, end = spans[index, 0], spans[index, 1]
        first = start + (data[start] == _MINUS)
        if not 0 < end - first <= _MOST_DIGITS or (data[first] == _ZERO and end - start > 1):
            return values[:index]
        for position in range(first, end):
            if not _ZERO <= data[position] <= _ZERO + 9:
                return values[:index]
            values[index] = 10 * values[index] + data[position] - _ZERO
        values[index] *= -1 if first > start else 1
    return values


@kernel
def _joined(data: ByteArray, spans: Int64Array) -> ByteArray:
    size = len(spans)
    for index in range(len(spans)):
        size += spans[index, 1] - spans[index, 0]
    joined, filled = np.empty(size, np.uint8), 0
    for index in range(len(spans)):
        for position in range(spans[index, 0], spans[index, 1] + 1):
            joined[filled] = data[position] if position < spans[index, 1] else _LINE_FEED
            filled += 1
    return joined
