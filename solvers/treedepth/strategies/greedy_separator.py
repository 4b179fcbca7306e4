"""A separator C that sweeps back and forth through a connected graph, between the sides A and B (section 3.1)."""

from typing import NamedTuple

import numpy as np

from solvers.budget import Budget, expired
from solvers.compiler.arrays import Int32Array, Int64Array
from solvers.compiler.decorators import kernel, step
from solvers.graph import Adjacency, arcs, degree
from solvers.kernels.bags import copy_into
from solvers.kernels.heap import Heap, heap_size, new_heap, pop_least, set_key
from solvers.kernels.randomness import RandomState, random_below

_SEPARATOR = 2  # The side of a vertex of C, beside the sides 0 and 1.
_MOST_DEGREE = 48  # A small component has no vertex of higher degree, so that looking for one never scans a hub.


class Sweeping(NamedTuple):
    """A component of B is small below `most_small` vertices, and below an eighth of the graph."""

    least_share: float
    sweeps: int
    most_small: int


class _Sweep(NamedTuple):
    """`sides[v]` is 0, 1 or _SEPARATOR. The heap holds C, by the number of edges to the side that shrinks."""

    sides: Int32Array
    sizes: Int64Array
    heap: Heap
    found: Int32Array


@kernel
def greedy_separator(graph: Adjacency, sweeping: Sweeping, random: RandomState, budget: Budget) -> Int32Array:
    """Return the smallest C that leaves both sides their share, or else the best balanced one. It may be empty."""
    count = len(graph.offsets) - 1
    found = np.empty(sweeping.most_small, np.int32)
    sweep = _Sweep(np.full(count, 1, np.int32), np.zeros(3, np.int64), new_heap(count), found)
    sweep.sizes[1] = count
    least_side, most_small = max(int(sweeping.least_share * count), 1), min(2 + count // 8, sweeping.most_small)
    best, best_size, best_side, moves = np.empty(count, np.int32), 0, 0, 0
    _enter(graph, sweep, random_below(random, count), 1, random)
    for turn in range(sweeping.sweeps):
        shrinking = 1 - turn % 2
        for vertex in sweep.heap.items[: heap_size(sweep.heap)].copy():
            set_key(sweep.heap, vertex, _edges_to(graph, sweep, vertex, shrinking), random_below(random, 2**31))
        while heap_size(sweep.heap) and (
            sweep.sizes[shrinking] > min(least_side, count // 4) or sweep.heap.keys[0] == 0
        ):
            moves += 1
            if moves % 64 == 0 and expired(budget):
                return best[:best_size]
            vertex = pop_least(sweep.heap)
            _put(sweep, vertex, 1 - shrinking)
            for arc in arcs(graph, vertex):
                if sweep.sides[graph.neighbours[arc]] == shrinking:
                    _enter(graph, sweep, graph.neighbours[arc], shrinking, random)
                    _absorb_small(graph, sweep, graph.neighbours[arc], shrinking, most_small)
            side, size = min(sweep.sizes[0], sweep.sizes[1]), heap_size(sweep.heap)
            is_settled = size > 0 and (sweep.heap.keys[0] > 0 or sweep.sizes[1 - shrinking] >= sweep.sizes[shrinking])
            to_beat = (min(best_side, least_side), -best_size, best_side)
            if is_settled and (min(side, least_side), -size, side) > to_beat:
                best_size, best_side = size, side
                copy_into(sweep.heap.items[:size], best)
    return best[:best_size]


@step
def _put(sweep: _Sweep, vertex: int, side: int) -> None:
    sweep.sizes[sweep.sides[vertex]] -= 1
    sweep.sizes[side] += 1
    sweep.sides[vertex] = side


@step
def _edges_to(graph: Adjacency, sweep: _Sweep, vertex: int, side: int) -> int:
    edges = 0
    for arc in arcs(graph, vertex):
        edges += sweep.sides[graph.neighbours[arc]] == side
    return edges


@step
def _enter(graph: Adjacency, sweep: _Sweep, vertex: int, shrinking: int, random: RandomState) -> None:
    _put(sweep, vertex, _SEPARATOR)
    _tell_separator(graph, sweep, vertex)
    set_key(sweep.heap, vertex, _edges_to(graph, sweep, vertex, shrinking), random_below(random, 2**31))


@step
def _tell_separator(graph: Adjacency, sweep: _Sweep, left: int) -> None:
    for arc in arcs(graph, left):
        if sweep.sides[graph.neighbours[arc]] == _SEPARATOR:
            slot = sweep.heap.slots[graph.neighbours[arc]]
            set_key(sweep.heap, graph.neighbours[arc], sweep.heap.keys[slot] - 1, sweep.heap.ties[slot])


@step
def _absorb_small(graph: Adjacency, sweep: _Sweep, entered: int, shrinking: int, most: int) -> None:
    """Move over each small component that this vertex has cut off. Neighbours that it alone held in C follow."""
    for arc in arcs(graph, entered):
        if most and sweep.sides[graph.neighbours[arc]] == shrinking:
            for vertex in sweep.found[: _small_component(graph, sweep, graph.neighbours[arc], most)]:
                _put(sweep, vertex, 1 - shrinking)
                _tell_separator(graph, sweep, vertex)


@step
def _small_component(graph: Adjacency, sweep: _Sweep, start: int, most: int) -> int:
    """List the component in `found` and return its size, or 0 if it exceeds `most` or has a vertex of high degree."""
    side, size, scanned = sweep.sides[start], 1, 0
    sweep.found[0], sweep.sides[start] = start, -1
    while scanned < size < most and degree(graph, sweep.found[scanned]) <= _MOST_DEGREE:
        for arc in arcs(graph, sweep.found[scanned]):
            if size < most and sweep.sides[graph.neighbours[arc]] == side:
                sweep.found[size], sweep.sides[graph.neighbours[arc]] = graph.neighbours[arc], -1
                size += 1
        scanned += 1
    for vertex in sweep.found[:size]:
        sweep.sides[vertex] = side
    return size if scanned == size else 0
