"""Rooted forests, as each vertex's parent and an order in which children come before their parents."""

import numpy as np

from solvers.compiler.arrays import Int32Array
from solvers.compiler.decorators import kernel, step
from solvers.graph import Adjacency, arcs

NONE = -1  # The parent of a root, and in general the absence of a vertex.


@kernel
def elimination_parents(graph: Adjacency, order: Int32Array) -> Int32Array:
    """Make each vertex in turn the parent of the trees so far in which it has a neighbour (Liu 1986)."""
    parents, ancestors = np.full(len(order), NONE, np.int32), np.full(len(order), NONE, np.int32)
    is_placed = np.zeros(len(order), np.bool_)
    for vertex in order:
        is_placed[vertex] = True
        for arc in arcs(graph, vertex):
            if is_placed[graph.neighbours[arc]]:
                root = find_root(ancestors, graph.neighbours[arc])
                if root != vertex:
                    parents[root] = ancestors[root] = vertex
    return parents


@kernel
def subtree_sizes(order: Int32Array, parents: Int32Array) -> Int32Array:
    sizes = np.full(len(order), 1, np.int32)
    for vertex in order:
        if parents[vertex] != NONE:
            sizes[parents[vertex]] += sizes[vertex]
    return sizes


@kernel
def postorder(order: Int32Array, parents: Int32Array) -> Int32Array:
    """Return an order of the same forest, in which each subtree is a run that ends with its root."""
    sizes = subtree_sizes(order, parents)
    runs, ends = np.empty(len(sizes), np.int32), np.empty(len(sizes), np.int32)
    last_free = len(sizes) - 1
    for position in range(len(sizes) - 1, -1, -1):
        vertex = order[position]
        parent = parents[vertex]
        if parent == NONE:
            place, last_free = last_free, last_free - sizes[vertex]
        else:
            place = ends[parent]
            ends[parent] -= sizes[vertex]
        runs[place], ends[vertex] = vertex, place - 1
    return runs


@kernel
def depth_first_forest(graph: Adjacency, first_root: int) -> tuple[Int32Array, Int32Array]:
    """Return the order and the parents of a spanning forest."""
    count = len(graph.offsets) - 1
    order, parents = np.empty(count, np.int32), np.full(count, NONE, np.int32)
    next_arcs, done = np.full(count, NONE, np.int64), 0
    for turn in range(count):
        vertex = (first_root + turn) % count
        if next_arcs[vertex] != NONE:
            continue
        next_arcs[vertex] = graph.offsets[vertex]
        while vertex != NONE:
            if next_arcs[vertex] == graph.offsets[vertex + 1]:
                order[done], vertex = vertex, parents[vertex]
                done += 1
                continue
            child = graph.neighbours[next_arcs[vertex]]
            next_arcs[vertex] += 1
            if next_arcs[child] == NONE:
                parents[child], next_arcs[child], vertex = vertex, graph.offsets[child], child
    return order, parents


@step
def find_root(ancestors: Int32Array, vertex: int) -> int:
    """Find the root as union-find does, and halve the path on the way."""
    while ancestors[vertex] != NONE:
        if ancestors[ancestors[vertex]] != NONE:
            ancestors[vertex] = ancestors[ancestors[vertex]]
        vertex = ancestors[vertex]
    return vertex
