"""Improves a vertex separator by moving its vertices to one side at a time (Fiduccia and Mattheyses 1982).

A vertex that moves pulls its neighbours on the other side into the separator. The cost of a separator is its size
over the mass that it takes from the heavier side: the depth, if all levels below were as dear.
"""

from typing import NamedTuple

import numpy as np

from solvers.budget import Budget, expired
from solvers.compiler.arrays import Int32Array, Int64Array
from solvers.compiler.decorators import kernel, step
from solvers.graph import Adjacency, arcs, degree
from solvers.kernels.heap import Heap, empty_heap, heap_size, in_heap, new_heap, pop_least, set_key
from solvers.kernels.randomness import RandomState, random_below

SEPARATOR = 2  # The side of a separator's vertex, beside the sides 0 and 1.
_SIZE, _LISTED, _WORK = range(3)  # The indices into `Split.counts`.
_MOST_PATIENCE = 300  # A pass ends after at most this many moves without a gain, so that a large separator stays cheap.


class Level(NamedTuple):
    """A vertex stands for `sizes[v]` of the finest graph's, and an arc for `strengths[a]`. Balance goes by mass."""

    graph: Adjacency
    strengths: Int32Array
    sizes: Int32Array
    masses: Int64Array


class Split(NamedTuple):
    """`sides[v]` is 0, 1 or SEPARATOR, with the total `masses[side]`. `listed` starts with the separator's vertices.

    No side is to have more than the mass `cap`.
    """

    sides: Int32Array
    masses: Int64Array
    cap: float
    listed: Int32Array
    counts: Int64Array
    heap: Heap
    log: Int32Array


@kernel
def new_split(capacity: int, cap: float) -> Split:
    sides, listed, log = np.empty(capacity, np.int32), np.empty(capacity, np.int32), np.empty(2 * capacity, np.int32)
    return Split(sides, np.zeros(3, np.int64), cap, listed, np.zeros(3, np.int64), new_heap(capacity), log)


@step
def take_stock(level: Level, split: Split) -> None:
    """Count the masses and list the separator again. Call this after setting `split.sides`."""
    split.masses[0] = split.masses[1] = split.masses[SEPARATOR] = split.counts[_SIZE] = split.counts[_LISTED] = 0
    for vertex in range(len(level.sizes)):
        split.masses[split.sides[vertex]] += level.masses[vertex]
        if split.sides[vertex] == SEPARATOR:
            split.listed[split.counts[_LISTED]] = vertex
            split.counts[_LISTED] += 1
            split.counts[_SIZE] += level.sizes[vertex]


@kernel
def separator_of(split: Split) -> Int32Array:
    return split.listed[: split.counts[_LISTED]].copy()


@step
def work_on(split: Split) -> int:
    return split.counts[_WORK]


@step
def cost_of(split: Split) -> float:
    heavier, total = max(split.masses[0], split.masses[1]), split.masses[0] + split.masses[1] + split.masses[SEPARATOR]
    return split.counts[_SIZE] * total / (total - heavier + 0.5) + max(heavier - split.cap, 0.0) * 1e9


@kernel
def refine(level: Level, split: Split, random: RandomState, budget: Budget) -> None:
    """Move vertices to each side in turn, until neither side gains."""
    side, failures = int(split.masses[1] < split.masses[0]), 0
    while failures < 2 and not expired(budget):
        before = cost_of(split)
        _pass(level, split, side, random)
        side, failures = 1 - side, 0 if cost_of(split) < 0.999 * before else failures + 1


@step
def _pass(level: Level, split: Split, side: int, random: RandomState) -> None:
    """Make the cheapest move, also uphill, and then undo those after the best. The log has ~v where v was pulled."""
    heap, graph = split.heap, level.graph
    for vertex in split.listed[: split.counts[_LISTED]]:
        _price(level, split, vertex, 1 - side, random)
    best, logged, kept, idle = cost_of(split), 0, 0, 0
    patience = min(3 * split.counts[_LISTED] + 5, _MOST_PATIENCE)
    while heap_size(heap) and idle < patience and split.masses[side] <= split.cap:
        vertex = pop_least(heap)
        _put(level, split, vertex, side)
        split.log[logged], logged = vertex, logged + 1
        for arc in arcs(graph, vertex):
            pulled = graph.neighbours[arc]
            if split.sides[pulled] == 1 - side:
                _put(level, split, pulled, SEPARATOR)
                split.log[logged], logged = ~pulled, logged + 1
                for onward in arcs(graph, pulled):
                    if in_heap(heap, graph.neighbours[onward]):
                        slot = heap.slots[graph.neighbours[onward]]
                        set_key(heap, heap.items[slot], heap.keys[slot] - level.sizes[pulled], heap.ties[slot])
                _price(level, split, pulled, 1 - side, random)
        idle += 1
        if cost_of(split) < best:
            best, kept, idle = cost_of(split), logged, 0
    empty_heap(heap)
    for index in range(logged - 1, kept - 1, -1):
        entry = split.log[index]
        _put(level, split, max(entry, ~entry), SEPARATOR if entry >= 0 else 1 - side)
    _list_separator(split, kept)


@step
def _price(level: Level, split: Split, vertex: int, other_side: int, random: RandomState) -> None:
    price = -level.sizes[vertex]
    for arc in arcs(level.graph, vertex):
        neighbour = level.graph.neighbours[arc]
        price += level.sizes[neighbour] * (split.sides[neighbour] == other_side)
    set_key(split.heap, vertex, price, random_below(random, 2**31))
    split.counts[_WORK] += 50 + 6 * degree(level.graph, vertex)


@step
def _put(level: Level, split: Split, vertex: int, side: int) -> None:
    split.masses[split.sides[vertex]] -= level.masses[vertex]
    split.masses[side] += level.masses[vertex]
    split.counts[_SIZE] += level.sizes[vertex] if side == SEPARATOR else -level.sizes[vertex]
    split.sides[vertex] = side


@step
def _list_separator(split: Split, logged: int) -> None:
    listed = 0
    for vertex in split.listed[: split.counts[_LISTED]]:
        split.listed[listed] = vertex
        listed += split.sides[vertex] == SEPARATOR
    for entry in split.log[:logged]:
        if entry < 0 and split.sides[~entry] == SEPARATOR:
            split.listed[listed], listed = ~entry, listed + 1
    split.counts[_LISTED] = listed
