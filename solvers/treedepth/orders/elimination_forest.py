"""Every solver here works on orders, bottom first. The forest of an order is its elimination forest."""

from typing import NamedTuple

import numpy as np

from solvers.compiler.arrays import Int32Array
from solvers.compiler.decorators import kernel
from solvers.graph import Adjacency, Graph
from solvers.kernels.forests import NONE, elimination_parents


class Tree(NamedTuple):
    """`heights[v]` counts the vertices on the longest way down from v."""

    order: Int32Array
    parents: Int32Array
    heights: Int32Array
    height: int


def as_cell(graph: Graph) -> Adjacency:
    """Copy the arrays to make them writable, as a subgraph's are. Kernels would compile again for frozen ones."""
    return Adjacency(graph.adjacency.offsets.copy(), graph.adjacency.neighbours.copy())


@kernel
def tree_of(graph: Adjacency, order: Int32Array) -> Tree:
    parents, heights, height = elimination_parents(graph, order), np.full(len(order), 1, np.int32), 0
    for vertex in order:
        height = max(height, heights[vertex])
        if parents[vertex] != NONE:
            heights[parents[vertex]] = max(heights[parents[vertex]], heights[vertex] + 1)
    return Tree(order, parents, heights, height)


@kernel
def in_sequence(count: int) -> Int32Array:
    order = np.empty(count, np.int32)
    for vertex in range(count):
        order[vertex] = vertex
    return order
