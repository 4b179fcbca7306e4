"""Runs a greedy elimination to its end, in whichever representation suits the graph that is left."""

import numpy as np

from solvers.budget import Budget, expired
from solvers.compiler.arrays import Int32Array
from solvers.compiler.decorators import kernel
from solvers.graph import Adjacency, Graph
from solvers.kernels.forests import NONE
from solvers.kernels.heap import set_key
from solvers.kernels.randomness import RandomState, random_state
from solvers.treewidth.elimination.agenda import new_agenda, only_a_clique_remains, refresh, remaining, take_next, touch
from solvers.treewidth.elimination.dense import eliminate_dense, suits_matrix
from solvers.treewidth.elimination.sparse import eliminate_sparse


def greedy_order(graph: Graph, by_fill: bool, seed: int, budget: Budget, first: int = NONE) -> Int32Array:
    """Return the vertices in the order of their elimination, as far as the budget went."""
    return _eliminate_all(graph.adjacency, graph.edges(), by_fill, first, random_state(seed), budget)


@kernel
def eliminate_low_degrees(
    graph: Adjacency, edges: Int32Array, most_degree: int, budget: Budget
) -> tuple[Int32Array, Int32Array]:
    """Return the start of a minimum degree order and the edges that it leaves, unless the budget runs out."""
    agenda = new_agenda(graph, False, np.zeros(1, np.uint64), budget)
    # Ties go by number, which keeps the memory that is read close together.
    for vertex in range(len(agenda.order)):
        agenda.ranks[vertex] = vertex
        touch(agenda, vertex)
    refresh(agenda)
    edges = eliminate_sparse(agenda, edges, most_degree, budget)
    return agenda.order[: len(agenda.order) - remaining(agenda)], edges


@kernel
def _eliminate_all(
    graph: Adjacency, edges: Int32Array, by_fill: bool, first: int, random: RandomState, budget: Budget
) -> Int32Array:
    agenda = new_agenda(graph, by_fill, random, budget)
    if first != NONE:
        set_key(agenda.heap, first, -1, 0)
    while not expired(budget):
        if only_a_clique_remains(agenda):
            while remaining(agenda):
                take_next(agenda)
            break
        if suits_matrix(remaining(agenda), len(edges)):
            edges = eliminate_dense(agenda, edges, budget)
        else:
            edges = eliminate_sparse(agenda, edges, len(agenda.order), budget)
    return agenda.order[: len(agenda.order) - remaining(agenda)]
