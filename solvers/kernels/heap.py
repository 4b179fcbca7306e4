"""A binary min-heap of the items 0..capacity-1, whose keys can change."""

from typing import NamedTuple

import numpy as np

from solvers.compiler.arrays import Int32Array, Int64Array
from solvers.compiler.decorators import kernel, step

_ABSENT = -1  # The slot of an item that is not in the heap.


class Heap(NamedTuple):
    """Items are ordered by key, then by tie. Slot s holds items[s], keys[s] and ties[s], and slots[items[s]] == s."""

    items: Int32Array
    keys: Int64Array
    ties: Int64Array
    slots: Int32Array
    size: Int64Array


@kernel
def new_heap(capacity: int) -> Heap:
    keys, ties = np.empty(capacity, np.int64), np.empty(capacity, np.int64)
    return Heap(np.empty(capacity, np.int32), keys, ties, np.full(capacity, _ABSENT, np.int32), np.zeros(1, np.int64))


@step
def empty_heap(heap: Heap) -> None:
    for item in heap.items[: heap.size[0]]:
        heap.slots[item] = _ABSENT
    heap.size[0] = 0


@step
def heap_size(heap: Heap) -> int:
    return heap.size[0]


@step
def in_heap(heap: Heap, item: int) -> bool:
    return heap.slots[item] != _ABSENT


@step
def least(heap: Heap) -> int:
    return heap.items[0]


@step
def set_key(heap: Heap, item: int, key: int, tie: int) -> None:
    """Insert the item, or move it if it is there."""
    slot = heap.slots[item]
    if slot == _ABSENT:
        slot = heap.size[0]
        heap.size[0] += 1
    while slot > 0 and not _precedes(heap, (slot - 1) >> 1, key, tie):
        _move(heap, (slot - 1) >> 1, slot)
        slot = (slot - 1) >> 1
    while 2 * slot + 1 < heap.size[0]:
        child = 2 * slot + 1
        if child + 1 < heap.size[0] and _precedes(heap, child + 1, heap.keys[child], heap.ties[child]):
            child += 1
        if not _precedes(heap, child, key, tie):
            break
        _move(heap, child, slot)
        slot = child
    heap.items[slot], heap.keys[slot], heap.ties[slot] = item, key, tie
    heap.slots[item] = slot


@step
def discard(heap: Heap, item: int) -> None:
    slot = heap.slots[item]
    if slot == _ABSENT:
        return
    heap.slots[item] = _ABSENT
    heap.size[0] -= 1
    last = heap.size[0]
    if slot != last:
        heap.slots[heap.items[last]] = slot
        set_key(heap, heap.items[last], heap.keys[last], heap.ties[last])


@step
def pop_least(heap: Heap) -> int:
    item = least(heap)
    discard(heap, item)
    return item


@step
def _precedes(heap: Heap, slot: int, key: int, tie: int) -> bool:
    return heap.keys[slot] < key or (heap.keys[slot] == key and heap.ties[slot] < tie)


@step
def _move(heap: Heap, source: int, target: int) -> None:
    heap.items[target], heap.keys[target], heap.ties[target] = heap.items[source], heap.keys[source], heap.ties[source]
    heap.slots[heap.items[target]] = target
