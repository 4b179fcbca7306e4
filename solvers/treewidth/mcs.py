"""Maximum cardinality search (Tarjan and Yannakakis 1984), in O(m log n). It fills nothing in on a chordal graph."""

from collections.abc import Iterator

import numpy as np

from solvers.budget import Budget, expired
from solvers.compiler.arrays import Int32Array
from solvers.compiler.decorators import kernel
from solvers.contract import Progress, solver
from solvers.decomposition import TreeDecomposition
from solvers.graph import Adjacency, arcs
from solvers.instance import Instance
from solvers.kernels.heap import in_heap, new_heap, pop_least, set_key
from solvers.kernels.randomness import RandomState, random_permutation, random_state
from solvers.treewidth.orders.heuristics import OrderParameters


@solver("treewidth", "mcs")
def mcs(
    instance: Instance, parameters: OrderParameters, seed: int, budget: Budget
) -> Iterator[Progress[TreeDecomposition]]:
    """Visits a vertex with the most visited neighbours, again and again, and eliminates in reverse."""
    graph = instance.graph
    order = mcs_order(graph.adjacency, parameters.first_vertex(graph), random_state(seed), budget)
    if len(order) == graph.vertex_count:
        yield parameters.answer(graph, order, budget)


@kernel
def mcs_order(graph: Adjacency, first: int, random: RandomState, budget: Budget) -> Int32Array:
    """The end of the order, as far as the budget went."""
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
