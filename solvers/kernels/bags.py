"""Bags as ascending arrays of vertices, rows with one number for each vertex of a bag, and ways to copy both."""

import numpy as np

from solvers.compiler.arrays import Int32Array
from solvers.compiler.decorators import kernel, step


@step
def slot_for(bag: Int32Array, vertex: int) -> int:
    """Return the index that the vertex has in the ascending bag, or would get."""
    slot = 0
    for index in range(len(bag)):
        slot += bag[index] < vertex
    return slot


@kernel
def with_vertex(bag: Int32Array, slot: int, vertex: int) -> Int32Array:
    larger = np.empty(len(bag) + 1, np.int32)
    copy_into(bag[:slot], larger)
    larger[slot] = vertex
    copy_into(bag[slot:], larger[slot + 1 :])
    return larger


@kernel
def without_slot(bag: Int32Array, slot: int) -> Int32Array:
    smaller = np.empty(len(bag) - 1, np.int32)
    copy_omitting(bag, smaller, slot)
    return smaller


@step
def copy_omitting(source: Int32Array, target: Int32Array, slot: int) -> None:
    copy_into(source[:slot], target)
    copy_into(source[slot + 1 :], target[slot:])


@step
def copy_into(source: Int32Array, target: Int32Array) -> None:
    """Fill the start of the target. A slice assignment is several times slower, and takes seconds to compile."""
    for index in range(len(source)):
        target[index] = source[index]


@kernel
def with_length(array: Int32Array, length: int) -> Int32Array:
    """Return this array if it is long enough, or else a copy at least twice as long."""
    if length <= len(array):
        return array
    longer = np.empty(max(length, 2 * len(array)), np.int32)
    copy_into(array, longer)
    return longer
