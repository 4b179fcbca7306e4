"""GWMIN (Sakai, Togasaki and Yamazaki 2003): take the vertex of most weight for its degree plus one, in O(m log n)."""

from collections.abc import Iterator

import numpy as np

from solvers.budget import Budget, expired
from solvers.compiler.arrays import BoolArray, Int64Array
from solvers.compiler.decorators import kernel, step
from solvers.contract import Parameters, Progress, solver
from solvers.graph import Adjacency, arcs, degree
from solvers.instance import Instance
from solvers.kernels.heap import discard, heap_size, in_heap, new_heap, pop_least, set_key
from solvers.kernels.randomness import RandomState, random_below, random_state


@solver("mwis", "greedy")
def greedy(instance: Instance, parameters: Parameters, seed: int, budget: Budget) -> Iterator[Progress[Int64Array]]:
    """Takes the vertex of most weight for its degree, again and again."""
    chosen = greedy_set(instance.graph.adjacency, instance.weights, random_state(seed), budget)
    yield Progress(np.flatnonzero(chosen), int(instance.weights[chosen].sum()))


@kernel
def greedy_set(graph: Adjacency, weights: Int64Array, random: RandomState, budget: Budget) -> BoolArray:
    """Once the budget is spent, the remaining vertices are tried in the order in which the heap holds them."""
    count = len(weights)
    heap, degrees, chosen = new_heap(count), np.empty(count, np.int64), np.zeros(count, np.bool_)
    scale = 2.0**62 / (weights.sum() + 1)
    for vertex in range(count):
        degrees[vertex] = degree(graph, vertex)
        set_key(heap, vertex, _key(weights[vertex], degrees[vertex], scale), random_below(random, 2**31))
    turns = 0
    while heap_size(heap) and not (turns % 64 == 0 and expired(budget)):
        vertex, turns = pop_least(heap), turns + 1
        chosen[vertex] = True
        for arc in arcs(graph, vertex):
            gone = graph.neighbours[arc]
            if in_heap(heap, gone):
                discard(heap, gone)
                for onward in arcs(graph, gone):
                    other = graph.neighbours[onward]
                    degrees[other] -= 1
                    if in_heap(heap, other):
                        set_key(heap, other, _key(weights[other], degrees[other], scale), heap.ties[heap.slots[other]])
    for vertex in heap.items[: heap_size(heap)]:
        chosen[vertex] = is_free(graph, chosen, vertex)
    return chosen


@step
def is_free(graph: Adjacency, chosen: BoolArray, vertex: int) -> bool:
    blocked = False
    for arc in arcs(graph, vertex):
        blocked |= chosen[graph.neighbours[arc]]
    return not blocked


@step
def _key(weight: int, neighbours: int, scale: float) -> int:
    return -int(scale * weight / (neighbours + 1))
