"""Greedy elimination that weighs a vertex's degree in the filled graph with the height of the trees below it.

The filled graph stays implicit: each finished subtree has the list of its neighbours. Keys are put right only when
they come to the top.
"""

import numpy as np

from solvers.budget import Budget, expired
from solvers.compiler.arrays import Int32Array
from solvers.compiler.decorators import kernel
from solvers.graph import Adjacency, arcs, degree
from solvers.kernels.forests import NONE, find_root
from solvers.kernels.heap import heap_size, in_heap, least, new_heap, pop_least, set_key
from solvers.kernels.randomness import TIE_RUN, RandomState, random_below

_DEGREE_WEIGHT = 16  # A neighbour counts this much in a key, so that heights and noise can count for fractions of one.
# An elimination can lower its neighbours' degrees by one. Only so many of them are told.
_MOST_TOLD = 16
_LARGE_CLIQUE = 1000  # From this size on, a bag with nine tenths of the remaining vertices counts as having them all.
# The last vertices of a large core take the most work, and their order matters least.
_MOST_WORK, _MOST_WORK_PER_ARC = 2 * 10**8, 400


@kernel
def bottom_up_order(
    graph: Adjacency, height_weight: int, noise: int, to_beat: int, random: RandomState, budget: Budget
) -> tuple[Int32Array, int]:
    """Return the order and the work done. If it gives up, the remaining vertices go on top in the heap's order."""
    count = len(graph.offsets) - 1
    heap, order, noises = new_heap(count), np.empty(count, np.int32), np.empty(count, np.int32)
    for vertex in range(count):
        noises[vertex] = random_below(random, noise + 1)
        tie = vertex + random_below(random, TIE_RUN)
        set_key(heap, vertex, _DEGREE_WEIGHT * degree(graph, vertex) + noises[vertex], tie)
    ancestors, heights = np.full(count, NONE, np.int32), np.zeros(count, np.int32)
    marks, boundary, roots = np.zeros(count, np.int64), np.empty(count, np.int32), np.empty(count, np.int32)
    boundaries = [boundary[:0]] * count
    turn = work = checked = 0
    while heap_size(heap):
        vertex, turn = least(heap), turn + 1
        if work > checked + 10_000:
            checked = work
            if work > _MOST_WORK + _MOST_WORK_PER_ARC * len(graph.neighbours) or expired(budget):
                break
        marks[vertex], size, root_count, widest, height = turn, 0, 0, 0, 0
        for arc in arcs(graph, vertex):
            other = find_root(ancestors, graph.neighbours[arc])
            if marks[other] != turn and heights[other]:
                roots[root_count], root_count = other, root_count + 1
                widest, height = max(widest, len(boundaries[other]) - 1), max(height, heights[other])
            elif marks[other] != turn:
                boundary[size], size = other, size + 1
            marks[other] = turn
        work += 60 + 4 * degree(graph, vertex)
        rest = height_weight * height + noises[vertex]
        if _DEGREE_WEIGHT * widest + rest > heap.keys[0]:
            set_key(heap, vertex, _DEGREE_WEIGHT * widest + rest, heap.ties[0])
            continue
        for root in roots[:root_count]:
            work += len(boundaries[root])
            for other in boundaries[root]:
                boundary[size] = other
                size += marks[other] != turn
                marks[other] = turn
        set_key(heap, vertex, _DEGREE_WEIGHT * size + rest, heap.ties[0])
        if least(heap) != vertex:
            continue
        is_nearly_clique = size + 1 >= heap_size(heap) * (1 if size < _LARGE_CLIQUE else 0.9)
        if height + 1 + size >= to_beat or is_nearly_clique:
            break
        order[count - heap_size(heap)], heights[vertex] = vertex, height + 1
        pop_least(heap)
        boundaries[vertex] = boundary[:size].copy()
        for root in roots[:root_count]:
            ancestors[root], boundaries[root] = vertex, boundary[:0]
        for other in boundary[: size if size <= _MOST_TOLD else 0]:
            if in_heap(heap, other):
                slot = heap.slots[other]
                set_key(heap, other, heap.keys[slot] - _DEGREE_WEIGHT, heap.ties[slot])
        work += 100
    for slot in range(heap_size(heap)):
        order[count - heap_size(heap) + slot] = heap.items[slot]
    return order, work
