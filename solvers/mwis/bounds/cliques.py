"""An independent set has at most one vertex of a clique. So cliques give bounds, and rows for an integer program."""

import numpy as np

from solvers.budget import Budget, expired
from solvers.compiler.arrays import BoolArray, Int32Array, Int64Array
from solvers.compiler.decorators import kernel, step
from solvers.decomposition import Bags
from solvers.graph import Adjacency, arc_towards, arcs, degree, has_edge
from solvers.kernels.bags import copy_into, with_length
from solvers.kernels.forests import NONE


@kernel
def partition_costs(graph: Adjacency, weights: Int64Array, heaviest_first: Int64Array) -> Int64Array:
    """Each vertex joins a clique if it can, and else starts one, which costs its weight. Their sum is a bound."""
    count = len(weights)
    cliques, sizes, hits = np.full(count, NONE, np.int64), np.zeros(count, np.int64), np.zeros(count + 1, np.int64)
    costs = np.empty(count, np.int64)
    for vertex in heaviest_first:
        joined = vertex
        for arc in arcs(graph, vertex):
            clique = cliques[graph.neighbours[arc]]
            hits[clique] += 1
            if clique != NONE and hits[clique] == sizes[clique] > sizes[joined]:
                joined = clique
        for arc in arcs(graph, vertex):
            hits[cliques[graph.neighbours[arc]]] = 0
        cliques[vertex] = joined
        sizes[joined] += 1
        costs[vertex] = weights[vertex] * (joined == vertex)
    return costs


@kernel
def covering_cliques(graph: Adjacency, budget: Budget) -> Bags:
    """Cover the edges with maximal cliques. Once the budget is spent, each remaining edge is a clique of its own."""
    count = len(graph.offsets) - 1
    is_covered, offsets = np.zeros(len(graph.neighbours), np.bool_), np.zeros(len(graph.neighbours) // 2 + 1, np.int64)
    members, clique, found, is_late = np.empty(0, np.int32), np.empty(count + 1, np.int32), 0, False
    for vertex in range(count):
        for arc in arcs(graph, vertex):
            other = graph.neighbours[arc]
            if is_covered[arc] or (degree(graph, other), other) < (degree(graph, vertex), vertex):
                continue
            clique[0], clique[1], is_late = vertex, other, is_late or expired(budget)
            size = 2 if is_late else _grow(graph, is_covered, clique)
            for one in clique[:size]:
                for two in clique[:size]:
                    if one != two:
                        is_covered[arc_towards(graph, one, two)] = True
            offsets[found + 1] = offsets[found] + size
            members = with_length(members, offsets[found + 1])
            copy_into(clique[:size], members[offsets[found] :])
            found += 1
    return Bags(offsets[: found + 1], members[: offsets[found]])


@step
def _grow(graph: Adjacency, is_covered: BoolArray, clique: Int32Array) -> int:
    """Grow a clique of two by neighbours of its first vertex, those with uncovered edges first. Return its size."""
    size = 2
    for takes_covered in (False, True):
        for arc in arcs(graph, clique[0]):
            if is_covered[arc] == takes_covered:
                clique[size], index = graph.neighbours[arc], 1
                while index < size and has_edge(graph, clique[size], clique[index]):
                    index += 1
                size += index == size
    return size
