"""The shape of the graph that an elimination order fills in, worked out in near-linear time without filling it.

The tree is Liu's (1986), and the counts are Gilbert, Ng and Peyton's (1994).
"""

from typing import NamedTuple

import numpy as np

from solvers.arrays import Int32Array
from solvers.compiling import kernel, step
from solvers.graph import Adjacency, arcs

NONE = -1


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
    tree = EliminationTree(order, positions, np.full(count, NONE, np.int32), np.zeros(count, np.int32))
    _find_parents(graph, tree)
    _count_widths(graph, tree)
    return tree


@kernel
def subtree_sizes(tree: EliminationTree) -> Int32Array:
    sizes = np.full(len(tree.order), 1, np.int32)
    for vertex in tree.order:
        if tree.parents[vertex] != NONE:
            sizes[tree.parents[vertex]] += sizes[vertex]
    return sizes


@kernel
def postorder(tree: EliminationTree) -> Int32Array:
    """An order with the same fill, in which each subtree is a run that ends with its root."""
    sizes = subtree_sizes(tree)
    order, ends = np.empty(len(sizes), np.int32), np.empty(len(sizes), np.int32)
    last_free = len(sizes) - 1
    for position in range(len(sizes) - 1, -1, -1):
        vertex = tree.order[position]
        parent = tree.parents[vertex]
        if parent == NONE:
            place, last_free = last_free, last_free - sizes[vertex]
        else:
            place = ends[parent]
            ends[parent] -= sizes[vertex]
        order[place], ends[vertex] = vertex, place - 1
    return order


@kernel
def _find_parents(graph: Adjacency, tree: EliminationTree) -> None:
    ancestors = np.full(len(tree.order), NONE, np.int32)
    for vertex in tree.order:
        for arc in arcs(graph, vertex):
            if tree.positions[graph.neighbours[arc]] < tree.positions[vertex]:
                root = _root(ancestors, graph.neighbours[arc])
                if root != vertex:
                    tree.parents[root] = ancestors[root] = vertex


@kernel
def _count_widths(graph: Adjacency, tree: EliminationTree) -> None:
    """A vertex is a later neighbour all along the paths up to it from its earlier neighbours. Each path adds one at
    its start, and takes one away where it joins the path before it, so that a subtree's sum is its root's width.
    """
    ancestors, last_start = np.full(len(tree.order), NONE, np.int32), np.full(len(tree.order), NONE, np.int32)
    for vertex in postorder(tree):
        for arc in arcs(graph, vertex):
            later = graph.neighbours[arc]
            if tree.positions[later] > tree.positions[vertex]:
                tree.widths[vertex] += 1
                tree.widths[later if last_start[later] == NONE else _root(ancestors, last_start[later])] -= 1
                last_start[later] = vertex
        ancestors[vertex] = tree.parents[vertex]
        if tree.parents[vertex] != NONE:
            tree.widths[tree.parents[vertex]] += tree.widths[vertex]


@step
def _root(ancestors: Int32Array, vertex: int) -> int:
    while ancestors[vertex] != NONE:
        if ancestors[ancestors[vertex]] != NONE:
            ancestors[vertex] = ancestors[ancestors[vertex]]
        vertex = ancestors[vertex]
    return vertex
