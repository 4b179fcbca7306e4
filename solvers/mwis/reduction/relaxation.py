"""The linear relaxation with a row for each edge, by one maximum flow through two copies of the vertices.

Some heaviest set takes every vertex that the relaxation takes whole (Nemhauser and Trotter 1975). So those are set
aside, in turns with the local rules.
"""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order, maximum_flow

from solvers.budget import Budget
from solvers.compiler.arrays import INT32_MAX, BoolArray, Int64Array, frozen
from solvers.graph import Graph
from solvers.libraries.foreign_calls import in_a_process
from solvers.mwis.reduction.rules import Reduced, reduce_graph

# scipy cannot be stopped. Up to this many edges it is done in about a twentieth of a second.
_MOST_IN_PROCESS = 20_000
_MOST_EDGES = 3_000_000  # The flow's arrays are built outside the budget's control, so a larger graph goes without.


def reduce_further(graph: Graph, reduced: Reduced, budget: Budget) -> Reduced:
    while not budget.spent() and (taken := _taken_whole(graph, reduced.weights, budget)) is not None and taken.any():
        weights = np.where(taken, 0, reduced.weights)
        weights[graph.adjacency.neighbours[np.repeat(taken, graph.degrees())]] = 0
        rest = reduce_graph(graph.adjacency, frozen(weights), budget)
        set_aside = np.concatenate((reduced.set_aside, np.flatnonzero(taken), rest.set_aside), dtype=np.int32)
        reduced = Reduced(rest.weights, set_aside, reduced.gain + int(reduced.weights[taken].sum()) + rest.gain)
    return reduced


def _taken_whole(graph: Graph, weights: Int64Array, budget: Budget) -> BoolArray | None:
    """Mark the vertices whose first copy the source still reaches, but not their second. scipy needs 32-bit weights."""
    count, edges = graph.vertex_count, graph.edges()
    edges = edges[(weights[edges] > 0).all(axis=1)]
    if not 0 < len(edges) <= _MOST_EDGES or weights.sum() >= INT32_MAX // 2:
        return None
    vertices, source, sink = np.flatnonzero(weights), 2 * count, 2 * count + 1
    tails = np.concatenate((np.full(len(vertices), source), vertices + count, edges[:, 0], edges[:, 1]))
    heads = np.concatenate((vertices, np.full(len(vertices), sink), edges[:, 1] + count, edges[:, 0] + count))
    capacities = np.concatenate((weights[vertices], weights[vertices], np.full(2 * len(edges), INT32_MAX // 2)))

    def cut() -> BoolArray:
        ends = tails.astype(np.int32), heads.astype(np.int32)
        network = csr_array((capacities.astype(np.int32), ends), shape=(sink + 1, sink + 1))
        residual = network - maximum_flow(network, source, sink).flow
        is_reached = np.zeros(sink + 1, bool)
        is_reached[breadth_first_order(residual > 0, source, return_predecessors=False)] = True
        return is_reached[:count] & ~is_reached[count:source]

    return cut() if len(edges) <= _MOST_IN_PROCESS else in_a_process(cut, budget)
