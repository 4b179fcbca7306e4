"""The shape of the graph that an elimination order fills in, worked out in near-linear time without filling it.

The tree is Liu's (1986), and the counts are Gilbert, Ng and Peyton's (1994).
"""

from typing import NamedTuple

import numpy as np

from solvers.compiler.arrays import Int32Array
from solvers.compiler.decorators import kernel
from solvers.graph import Adjacency, arcs
from solvers.kernels.forests import NONE, elimination_parents, find_root, postorder


class EliminationTree(NamedTuple):
    """`widths[v]` counts the neighbours that v has when it is eliminated. The first of them to go is `parents[v]`."""

    order: Int32Array
    positions: Int32Array
    parents: Int32Array
    widths: Int32Array

    @property
    def width(self) -> int:
        return int(self.widths.max(initial=-1))


@kernel
def elimination_tree(graph: Adjacency, order: Int32Array) -> EliminationTree:
    """`order` lists every vertex once."""
    count = len(order)
    positions = np.empty(count, np.int32)
    for position in range(count):
        positions[order[position]] = position
    tree = EliminationTree(order, positions, elimination_parents(graph, order), np.zeros(count, np.int32))
    _count_widths(graph, tree)
    return tree


@kernel
def _count_widths(graph: Adjacency, tree: EliminationTree) -> None:
    """A vertex is a later neighbour all along the paths up to it from its earlier neighbours. Each path adds one at
    its start, and takes one away where it joins the path before it, so that a subtree's sum is its root's width.
    """
    ancestors, last_start = np.full(len(tree.order), NONE, np.int32), np.full(len(tree.order), NONE, np.int32)
    for vertex in postorder(tree.order, tree.parents):
        for arc in arcs(graph, vertex):
            later = graph.neighbours[arc]
            if tree.positions[later] > tree.positions[vertex]:
                tree.widths[vertex] += 1
                tree.widths[later if last_start[later] == NONE else find_root(ancestors, last_start[later])] -= 1
                last_start[later] = vertex
        ancestors[vertex] = tree.parents[vertex]
        if tree.parents[vertex] != NONE:
            tree.widths[tree.parents[vertex]] += tree.widths[vertex]
