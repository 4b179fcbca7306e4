"""Eliminations that keep the treewidth (Bodlaender, Koster and van den Eijkhof 2005).

A vertex is simplicial if its neighbours are a clique, and almost simplicial if all but one are. Eliminating it is
then a contraction, so what is left is a minor. That is safe if its degree is at most a lower bound on the treewidth,
which the degree of a simplicial vertex is.
"""

from typing import NamedTuple

import numpy as np

from solvers.budget import Budget, expired
from solvers.compiler.arrays import Int32Array
from solvers.compiler.decorators import kernel, step
from solvers.kernels.edge_set import contains_edge
from solvers.kernels.forests import NONE
from solvers.kernels.heap import heap_size, new_heap, pop_least, set_key
from solvers.treewidth.bounds.minors import Minor, contract, list_neighbours, new_minor

# The test is quadratic in the degree.
_MOST_DEGREE = 64


class SafeEliminations(NamedTuple):
    """The treewidth is the larger of `bound` and the treewidth of the graph with these edges."""

    eliminated: Int32Array
    edges: Int32Array
    bound: int


@kernel
def reduce_graph(count: int, edges: Int32Array, bound: int, budget: Budget) -> SafeEliminations:
    """Eliminate all that is safe, given a lower bound on the treewidth. A spent budget makes the result useless."""
    minor, heap = new_minor(count, edges, budget), new_heap(count)
    eliminated, scratch, size = np.empty(count, np.int32), np.empty(count, np.int32), 0
    for vertex in range(count):
        if minor.degrees[vertex] <= _MOST_DEGREE:
            set_key(heap, vertex, minor.degrees[vertex], 0)
    while heap_size(heap) and not expired(budget):
        vertex = pop_least(heap)
        neighbours = scratch[: list_neighbours(minor, vertex, scratch)]
        into = _safe_contraction(minor, neighbours, bound) if len(neighbours) else vertex
        if into != NONE:
            contract(minor, vertex, into)
            bound, eliminated[size] = max(bound, len(neighbours)), vertex
            size += 1
            for neighbour in neighbours:
                if minor.degrees[neighbour] <= _MOST_DEGREE:
                    set_key(heap, neighbour, minor.degrees[neighbour], 0)

    left, edge_count = np.empty((len(edges), 2), np.int32), 0
    for vertex in range(0 if expired(budget) else count):
        for neighbour in scratch[: list_neighbours(minor, vertex, scratch)]:
            if vertex < neighbour:
                left[edge_count, 0], left[edge_count, 1] = vertex, neighbour
                edge_count += 1
    return SafeEliminations(eliminated[:size], left[:edge_count], bound)


@step
def _safe_contraction(minor: Minor, neighbours: Int32Array, bound: int) -> int:
    """Return the neighbour at which all missing edges end, or NONE. `first` and `second` are the candidates left."""
    first = second = NONE
    for index in range(len(neighbours)):
        vertex = neighbours[index]
        for other in neighbours[:index]:
            if not contains_edge(minor.edges, vertex, other):
                if first == NONE and second == NONE:
                    first, second = vertex, other
                if first != vertex and first != other:
                    first = NONE
                if second != vertex and second != other:
                    second = NONE
                if len(neighbours) > bound or (first == NONE and second == NONE):
                    return NONE
    return neighbours[0] if first == NONE and second == NONE else max(first, second)
