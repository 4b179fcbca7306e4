"""Elimination orders, and the way between them and tree decompositions. The first vertex is eliminated first."""

import numpy as np

from harness.errors import InvalidSolution
from harness.formats.solutions.shortfalls import ShortSolution
from harness.formats.text.files import Text
from solvers.compiler.arrays import Int32Array, Int64Array
from solvers.compiler.decorators import kernel
from solvers.decomposition import TreeDecomposition
from solvers.graph import Adjacency, Graph


def is_order(text: Text) -> bool:
    """Return whether most lines are a single word, which no line of a decomposition is."""
    lines = text.first_lines(rb"\s*c\s")
    return 2 * sum(len(line.content.split()) == 1 and b"," not in line.content for line in lines) > len(lines)


def order_of(decomposition: TreeDecomposition) -> Int64Array:
    """Turn a valid decomposition into an order that is no wider: from the leaves up, each vertex at its last bag."""
    from scipy.sparse import coo_array, csgraph

    count, (offsets, vertices) = decomposition.bag_count, decomposition.bags
    if count == 0:
        return np.empty(0, np.int64)
    tree = coo_array((np.ones(len(decomposition.edges)), decomposition.edges.T), shape=(count, count))
    ranks = np.argsort(csgraph.breadth_first_order(tree, decomposition.root, directed=False)[0])
    tops = np.full(vertices.max(initial=-1) + 1, count)
    np.minimum.at(tops, vertices, np.repeat(ranks, np.diff(offsets)))
    return np.argsort(-tops, kind="stable")


def decomposition_of(graph: Graph, order: Int64Array) -> TreeDecomposition:
    """Make a bag for each vertex, with the neighbours that the vertex has when its turn comes."""
    times = np.bincount(order, minlength=graph.vertex_count)
    for vertex in np.flatnonzero(times != 1)[:1]:
        fault = InvalidSolution if times.max() > 1 else ShortSolution
        raise fault(f"vertex {vertex + 1} is {'twice' if times[vertex] else 'not'} in the order")
    offsets, vertices, parents = _eliminate(graph.adjacency, order, np.argsort(order))
    edges = np.column_stack((np.arange(len(order)), parents))[:-1]
    return TreeDecomposition(offsets, vertices, edges, max(len(order) - 1, 0))


@kernel
def _eliminate(graph: Adjacency, order: Int64Array, turns: Int64Array) -> tuple[Int64Array, Int32Array, Int64Array]:
    """A bag has its vertex's later neighbours and the rest of its children. The earliest of those gives its parent."""
    count = len(order)
    offsets, vertices, filled = np.zeros(count + 1, np.int64), np.empty(2 * count, np.int32), 0
    parents, seen = np.full(count, count - 1, np.int64), np.full(count, -1, np.int64)
    first_child, next_sibling = np.full(count, -1, np.int64), np.full(count, -1, np.int64)
    for turn in range(count):
        if filled + count > len(vertices):
            vertices = np.concatenate((vertices, np.empty_like(vertices)))
        vertex, child = order[turn], first_child[turn]
        vertices[filled], seen[vertex] = vertex, turn
        filled += 1
        for other in graph.neighbours[graph.offsets[vertex] : graph.offsets[vertex + 1]]:
            if turns[other] > turn:
                vertices[filled], seen[other] = other, turn
                filled += 1
        while child >= 0:
            for index in range(offsets[child] + 1, offsets[child + 1]):
                if seen[vertices[index]] != turn:
                    vertices[filled], seen[vertices[index]] = vertices[index], turn
                    filled += 1
            child = next_sibling[child]
        offsets[turn + 1] = filled
        for index in range(offsets[turn] + 1, filled):
            parents[turn] = min(parents[turn], turns[vertices[index]])
        next_sibling[turn], first_child[parents[turn]] = first_child[parents[turn]], turn
    return offsets, vertices[:filled], parents
