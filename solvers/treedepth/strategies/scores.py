"""Orders in which the vertex with the highest score goes on top of the rest (section 2).

`noise` is the most that is added to a score at random, as a share of it. Ties fall at random among near numbers.
"""

import numpy as np

from solvers.budget import Budget, expired
from solvers.compiler.arrays import BoolArray, Int32Array, Int64Array
from solvers.compiler.decorators import kernel, step
from solvers.graph import Adjacency, arcs, degree
from solvers.kernels.heap import heap_size, least, new_heap, pop_least, set_key
from solvers.kernels.randomness import TIE_RUN, RandomState, random_below

_UNIT = 1024  # The heap's keys are integers, so noise counts in steps of 1/1024.


@kernel
def score_order(graph: Adjacency, by_fill_in: bool, noise: float, random: RandomState, budget: Budget) -> Int32Array:
    """Scores only fall, so a key is corrected when it comes to the top. Once time is up, the old keys decide."""
    count = len(graph.offsets) - 1
    degrees, factors = np.empty(count, np.int64), np.empty(count, np.int64)
    triangles = _count_triangles(graph, budget) if by_fill_in else np.zeros(count, np.int64)
    heap, order = new_heap(count), np.empty(count, np.int32)
    for vertex in range(count):
        degrees[vertex], factors[vertex] = degree(graph, vertex), _UNIT + random_below(random, 1 + int(noise * _UNIT))
        key = _key(degrees[vertex], triangles[vertex], by_fill_in, factors[vertex])
        set_key(heap, vertex, key, vertex + random_below(random, TIE_RUN))
    is_gone, marks, work = np.zeros(count, np.bool_), np.full(count, -1, np.int32), 0
    while heap_size(heap):
        vertex = least(heap)
        key = _key(degrees[vertex], triangles[vertex], by_fill_in, factors[vertex])
        work += 1
        if work > 1000:
            work = 0
            if expired(budget):
                break
        if key != heap.keys[0]:
            set_key(heap, vertex, key, heap.ties[0])
            continue
        pop_least(heap)
        order[heap_size(heap)], is_gone[vertex] = vertex, True
        for arc in arcs(graph, vertex):
            degrees[graph.neighbours[arc]] -= 1
        if triangles[vertex]:
            work += _drop_triangles(graph, vertex, is_gone, marks, triangles)
    for slot in range(heap_size(heap)):
        order[heap_size(heap) - 1 - slot] = heap.items[slot]
    return order


@step
def _key(neighbours: int, triangles: int, by_fill_in: bool, factor: int) -> int:
    return -factor * (neighbours * (neighbours - 1) // 2 - triangles if by_fill_in else neighbours)


@kernel
def _count_triangles(graph: Adjacency, budget: Budget) -> Int64Array:
    """Find each triangle from its vertex of highest degree, which reads only lists that are shorter than its own."""
    count = len(graph.offsets) - 1
    triangles, marks = np.zeros(count, np.int64), np.full(count, -1, np.int32)
    for vertex in range(count):
        if (vertex % 64 == 0 or degree(graph, vertex) > 64) and expired(budget):
            break
        for arc in arcs(graph, vertex):
            other = graph.neighbours[arc]
            if (degree(graph, other), other) < (degree(graph, vertex), vertex):
                for onward in arcs(graph, other):
                    if marks[graph.neighbours[onward]] == vertex:
                        triangles[vertex] += 1
                        triangles[other] += 1
                        triangles[graph.neighbours[onward]] += 1
                marks[other] = vertex
    return triangles


@step
def _drop_triangles(graph: Adjacency, vertex: int, is_gone: BoolArray, marks: Int32Array, triangles: Int64Array) -> int:
    """Return the number of arcs read."""
    work = 0
    for arc in arcs(graph, vertex):
        other = graph.neighbours[arc]
        if not is_gone[other] and triangles[other]:
            work += degree(graph, other)
            for onward in arcs(graph, other):
                if marks[graph.neighbours[onward]] == vertex:
                    triangles[other] -= 1
                    triangles[graph.neighbours[onward]] -= 1
            marks[other] = vertex
    return work
