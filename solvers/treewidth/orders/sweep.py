"""Orders that pass through a graph from one end to the other, after Sloan (1986).

On a long mesh or an unrolled circuit a single front is about half as wide as anything that greedy elimination or
nested dissection finds, for those leave two fronts to meet.
"""

import numpy as np
from numpy.typing import NDArray

from solvers.budget import Budget, expired
from solvers.compiler.arrays import BoolArray, Int32Array, Int64Array
from solvers.compiler.decorators import kernel, step
from solvers.graph import Adjacency, arcs, degree
from solvers.kernels.heap import Heap, in_heap, new_heap, pop_least, set_key
from solvers.kernels.randomness import RandomState, random_below, random_permutation
from solvers.kernels.subgraphs import OUTSIDE, breadth_first

Heights = NDArray[np.float64]
_KEY_SCALE = 1024  # The heap's keys are integers, so a height counts in steps of 1/1024 of a vertex.


@kernel
def end_to_end_heights(graph: Adjacency, smoothing: int, random: RandomState, budget: Budget) -> Heights:
    """Return how much nearer each vertex is to one end of its component than to the other, averaged over its neighbours
    `smoothing` times. Each component's heights lie above those of the one before.
    """
    count = len(graph.offsets) - 1
    heights, queue = np.empty(count), np.empty(count, np.int32)
    distances = np.full((3, count), OUTSIDE, np.int32)
    base = 0.0
    for seed in random_permutation(random, count):
        if distances[0, seed] == OUTSIDE:
            end = seed
            for search in range(3):
                size = breadth_first(graph, end, distances[search], queue)
                end = queue[size - 1 - random_below(random, 1 + size // 50)]
            length = distances[2, queue[size - 1]] + distances[1, queue[0]]
            for vertex in queue[:size]:
                heights[vertex] = base + length + (distances[1, vertex] - distances[2, vertex]) / 2
            base += 2 * length
    for _ in range(smoothing):
        if expired(budget):
            break
        for vertex in range(count):
            total = heights[vertex]
            for arc in arcs(graph, vertex):
                total += heights[graph.neighbours[arc]]
            heights[vertex] = total / (degree(graph, vertex) + 1)
    return heights


@kernel
def sweep_order(graph: Adjacency, heights: Heights, pull: float, random: RandomState) -> Int32Array:
    """Take next the vertex that adds least to the front, counting `pull` times its height as added too."""
    count = len(heights)
    ranks, heap = random_permutation(random, count), new_heap(count)
    keys, order, is_reached = np.empty(count, np.int64), np.empty(count, np.int32), np.zeros(count, np.bool_)
    for vertex in range(count):
        keys[vertex] = int(_KEY_SCALE * (degree(graph, vertex) + 1 + pull * heights[vertex]))
        set_key(heap, vertex, keys[vertex], ranks[vertex])
    for position in range(count):
        vertex = order[position] = pop_least(heap)
        _reach(graph, heap, keys, ranks, is_reached, vertex)
        for arc in arcs(graph, vertex):
            _reach(graph, heap, keys, ranks, is_reached, graph.neighbours[arc])
    return order


@step
def _reach(
    graph: Adjacency, heap: Heap, keys: Int64Array, ranks: Int32Array, is_reached: BoolArray, vertex: int
) -> None:
    if not is_reached[vertex]:
        is_reached[vertex] = True
        for arc in range(graph.offsets[vertex] - 1, graph.offsets[vertex + 1]):
            other = vertex if arc < graph.offsets[vertex] else graph.neighbours[arc]
            if in_heap(heap, other):
                keys[other] -= _KEY_SCALE
                set_key(heap, other, keys[other], ranks[other])
