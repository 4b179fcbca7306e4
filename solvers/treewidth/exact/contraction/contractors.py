"""What the recursion contracts: edges in the order of the paper's section 9, and blocks as in its section 8."""

import numpy as np

from solvers.budget import Budget, expired
from solvers.compiler.arrays import BoolArray, Int32Array, WordArray
from solvers.compiler.decorators import kernel
from solvers.graph import Adjacency, arcs, degree
from solvers.kernels.bits import add_bits, count_bits, count_union, has_bit, intersects, next_bit
from solvers.kernels.randomness import RandomState, random_permutation
from solvers.treewidth.exact.bag_rows import sizes_of
from solvers.treewidth.exact.bit_graphs import Rows, adjacency_of
from solvers.treewidth.exact.separators.clique_minors import (
    FREE,
    RankRange,
    contract_claims,
    contract_the_rest,
    new_routes,
    root_clique,
)


def edge_order(rows: Rows, random: RandomState) -> Int32Array:
    """Sort the edges by how many edges an end's neighbours would lack after the contraction, for each neighbour."""
    graph = adjacency_of(rows)
    degrees, heads = np.diff(graph.offsets), graph.neighbours
    tails, values = np.repeat(np.arange(len(rows), dtype=np.int32), degrees), _arc_values(rows, graph)
    values = np.minimum(values, values[np.argsort(heads, kind="stable")])[tails < heads]
    edges = np.column_stack((tails, heads))[tails < heads]
    return edges[np.lexsort((random_permutation(random, len(edges)), values))]


@kernel
def _arc_values(rows: Rows, graph: Adjacency) -> np.ndarray:
    """Return for each arc the value by which `edge_order` ranks contracting its tail into its head."""
    values = np.empty(len(graph.neighbours), np.float64)
    for vertex in range(len(rows)):
        lacking = 0.0
        for arc in arcs(graph, vertex):
            other = graph.neighbours[arc]
            values[arc] = count_union(rows[vertex], rows[other]) - degree(graph, other) - 1
            lacking += values[arc] / 2
        for arc in arcs(graph, vertex):
            values[arc] = (lacking - values[arc]) / degree(graph, vertex)
    return values


def labels_for(edges: Int32Array, vertex_count: int) -> Int32Array:
    """Return each vertex's label after contracting these edges, of which no two share an end."""
    targets = np.arange(vertex_count, dtype=np.int32)
    targets[edges[:, 1]] = edges[:, 0]
    return renumbered(targets)


def renumbered(targets: Int32Array) -> Int32Array:
    """Number a contraction's parts from 0. Each vertex's target is a vertex of its part that is its own target."""
    return (np.cumsum(targets == np.arange(len(targets)), dtype=np.int32) - 1)[targets]


@kernel
def matching(edges: Int32Array, rows: Rows, most: int) -> Int32Array:
    """Take up to `most` edges in their order, skipping each that touches or is next to one already taken."""
    chosen, count, near = np.empty((most, 2), np.int32), 0, np.zeros(rows.shape[1], np.uint64)
    for edge in range(len(edges)):
        if count < most and not has_bit(near, edges[edge, 0]) and not has_bit(near, edges[edge, 1]):
            for side in range(2):
                chosen[count, side] = edges[edge, side]
                add_bits(near, rows[edges[edge, side]])
            count += 1
    return chosen[:count]


def safe_contraction(
    rows: Rows, insides: WordArray, borders: WordArray, budget: Budget
) -> tuple[Int32Array, BoolArray]:
    """Contract those feasible blocks, the largest first, whose borders can be made cliques in that way.

    That does not change whether the graph is feasible. Return each vertex's target, and which blocks are gone.
    """
    return _contract_blocks(adjacency_of(rows), insides, borders, np.argsort(-sizes_of(insides), kind="stable"), budget)


@kernel
def _contract_blocks(
    graph: Adjacency, insides: WordArray, borders: WordArray, order: np.ndarray, budget: Budget
) -> tuple[Int32Array, BoolArray]:
    count = len(graph.offsets) - 1
    routes, side = new_routes(count), RankRange(np.empty(count, np.int32), 1, 2, True)
    targets, is_gone = np.arange(count).astype(np.int32), np.zeros(len(insides), np.bool_)
    near, roots = np.zeros(insides.shape[1], np.uint64), np.empty(count, np.int32)
    for block in order:
        if intersects(insides[block], near) or expired(budget):
            continue
        size, root = count_bits(borders[block]), -1
        for index in range(size):
            roots[index] = root = next_bit(borders[block], root)
        for vertex in range(count):
            side.ranks[vertex] = has_bit(insides[block], vertex)
        if root_clique(graph, roots[:size], side, routes):
            is_gone[block] = True
            add_bits(near, insides[block])
            add_bits(near, borders[block])
            for vertex in range(count):
                targets[vertex] = FREE if side.ranks[vertex] else targets[vertex]
            contract_claims(routes, targets)
    contract_the_rest(graph, targets)
    return targets, is_gone
