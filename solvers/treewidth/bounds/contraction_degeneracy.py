"""A lower bound on the contraction degeneracy, and so on the treewidth (Bodlaender, Wolle and Koster 2006).

A graph of treewidth w has a vertex of degree at most w, and so has each of its minors. So contract a vertex of least
degree into a neighbour, again and again, and take the largest of those degrees.
"""

from typing import NamedTuple

import numpy as np

from solvers.budget import Budget, expired
from solvers.compiler.arrays import Int32Array
from solvers.compiler.decorators import kernel, step
from solvers.kernels.edge_set import contains_edge
from solvers.kernels.heap import heap_size, new_heap, pop_least, set_key
from solvers.kernels.randomness import TIE_RUN, RandomState, random_permutation
from solvers.treewidth.bounds.minors import Minor, contract, list_neighbours, new_minor


class Contraction(NamedTuple):
    """Each row of `merges` has a vertex and the neighbour that it went into, or itself if it had none."""

    bound: int
    merges: Int32Array


def contraction_bound(count: int, edges: Int32Array, candidates: int, random: RandomState, budget: Budget) -> int:
    return contract_least(count, edges, candidates, random, budget).bound


@kernel
def contract_least(count: int, edges: Int32Array, candidates: int, random: RandomState, budget: Budget) -> Contraction:
    """Contract into that neighbour, of the `candidates` of lowest degree, which shares the fewest neighbours."""
    minor, ranks, heap = new_minor(count, edges, budget), random_permutation(random, count), new_heap(count)
    for vertex in range(count):
        ranks[vertex] = vertex // TIE_RUN * TIE_RUN + ranks[vertex] % TIE_RUN
        set_key(heap, vertex, minor.degrees[vertex], ranks[vertex])
    bound, scratch, merges = min(count - 1, 0), np.empty(count, np.int32), np.empty((count, 2), np.int32)
    while heap_size(heap) > bound + 1 and not expired(budget):
        row = count - heap_size(heap)
        vertex = into = pop_least(heap)
        neighbours = scratch[: list_neighbours(minor, vertex, scratch)]
        bound = max(bound, len(neighbours))
        if len(neighbours):
            into = _partner(minor, neighbours, min(candidates, len(neighbours)))
            contract(minor, vertex, into)
        merges[row, 0], merges[row, 1] = vertex, into
        for neighbour in neighbours:
            set_key(heap, neighbour, minor.degrees[neighbour], ranks[neighbour])
    return Contraction(bound, merges[: count - heap_size(heap)])


@step
def _partner(minor: Minor, neighbours: Int32Array, candidates: int) -> int:
    chosen, fewest = 0, len(neighbours)
    for tried in range(candidates):
        for index in range(tried + 1, len(neighbours)):
            if minor.degrees[neighbours[index]] < minor.degrees[neighbours[tried]]:
                neighbours[tried], neighbours[index] = neighbours[index], neighbours[tried]
        shared = 0
        for other in neighbours[: len(neighbours) if candidates > 1 else 0]:
            shared += contains_edge(minor.edges, neighbours[tried], other)
        if shared < fewest:
            chosen, fewest = neighbours[tried], shared
        if fewest == 0:
            break
    return chosen
