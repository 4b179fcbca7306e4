"""Maximum cardinality search (Tarjan and Yannakakis 1984), in O(m log n). It fills nothing in on a chordal graph."""

import numpy as np

from solvers.budget import Budget, expired
from solvers.compiler.arrays import Int32Array
from solvers.compiler.decorators import kernel
from solvers.graph import Adjacency, arcs
from solvers.kernels.heap import in_heap, new_heap, pop_least, set_key
from solvers.kernels.randomness import RandomState, random_permutation
from solvers.treewidth.orders.heuristics import ordering


@ordering(
    "mcs",
    "Visits a vertex with the most visited neighbours, again and again, and eliminates in reverse.",
    gives_start=False,
)
@kernel
def mcs_order(graph: Adjacency, first: int, random: RandomState, budget: Budget) -> Int32Array:
    """Return the elimination order, or only its end if the budget runs out."""
    count = len(graph.offsets) - 1
    ranks, weights, heap = random_permutation(random, count), np.zeros(count, np.int32), new_heap(count)
    for vertex in range(count):
        set_key(heap, vertex, 0, -1 if vertex == first else ranks[vertex])
    order = np.empty(count, np.int32)
    for position in range(count - 1, -1, -1):
        if position % 256 == 255 and expired(budget):
            return order[position + 1 :]
        order[position] = pop_least(heap)
        for arc in arcs(graph, order[position]):
            neighbour = graph.neighbours[arc]
            if in_heap(heap, neighbour):
                weights[neighbour] += 1
                set_key(heap, neighbour, -weights[neighbour], ranks[neighbour])
    return order
