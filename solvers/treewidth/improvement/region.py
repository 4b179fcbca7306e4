"""The part of an elimination tree around one of its widest bags, as a small graph of its own."""

from typing import NamedTuple

import numpy as np

from solvers.compiler.arrays import BoolArray, Int32Array, Int64Array, WordArray
from solvers.compiler.decorators import kernel, step
from solvers.graph import Adjacency, arcs
from solvers.kernels.bits import add_bit, add_bits, list_bits, remove_bit, words_for
from solvers.kernels.forests import NONE, postorder
from solvers.kernels.heap import heap_size, new_heap, pop_least, set_key
from solvers.treewidth.orders.elimination_tree import EliminationTree


class Region(NamedTuple):
    """A region is a subtree less its lower branches. `vertices` lists it in order, then its top's later neighbours.

    Row i holds the neighbours of `vertices[i]` once those branches are eliminated, and there is one for each vertex of
    the subtree. However these are ordered among themselves, no bag outside the region changes.
    """

    vertices: Int32Array
    rows: WordArray


@kernel
def region_around(graph: Adjacency, tree: EliminationTree, centre: int, most_vertices: int) -> Region:
    """Grow a region from the centre along the tree, towards the widest bags first."""
    inside = _grow(tree, centre, most_vertices)
    local, vertices, size = np.full(len(inside), NONE, np.int32), np.empty(len(inside), np.int32), 0
    for vertex in tree.order:
        if inside[vertex]:
            local[vertex], vertices[size] = size, vertex
            size += 1
    columns = size + tree.widths[vertices[size - 1]]

    in_branch = np.zeros(len(inside), np.bool_)
    for position in range(len(inside) - 1, -1, -1):
        vertex, parent = tree.order[position], tree.parents[tree.order[position]]
        in_branch[vertex] = not inside[vertex] and parent != NONE and (inside[parent] or in_branch[parent])

    rows, clique = np.zeros((size, words_for(columns)), np.uint64), np.zeros(words_for(columns), np.uint64)
    listed, members = size, np.empty(columns, np.int64)
    for vertex in postorder(tree.order, tree.parents):
        if inside[vertex] or in_branch[vertex]:
            for arc in arcs(graph, vertex):
                other = graph.neighbours[arc]
                if not in_branch[other]:
                    if local[other] == NONE:
                        local[other], vertices[listed] = listed, other
                        listed += 1
                    add_bit(rows[local[vertex]] if inside[vertex] else clique, local[other])
            if in_branch[vertex] and inside[tree.parents[vertex]]:
                _move_clique(clique, rows, members)
    return Region(vertices[:columns], rows)


@kernel
def with_region_reordered(order: Int32Array, reordered: Int32Array) -> Int32Array:
    """Return the order with the region's vertices moved, in their new sequence, to where the region's top was."""
    inside = np.zeros(len(order), np.bool_)
    for vertex in reordered:
        inside[vertex] = True
    result, placed, passed = np.empty(len(order), np.int32), 0, 0
    for vertex in order:
        passed += inside[vertex]
        if not inside[vertex]:
            result[placed] = vertex
            placed += 1
        elif passed == len(reordered):
            for member in reordered:
                result[placed] = member
                placed += 1
    return result


@kernel
def _grow(tree: EliminationTree, centre: int, most_vertices: int) -> BoolArray:
    count = len(tree.order)
    first_child, next_sibling = np.full(count, NONE, np.int32), np.full(count, NONE, np.int32)
    clique_sizes = tree.widths.copy()
    for vertex in tree.order:
        parent = tree.parents[vertex]
        if parent != NONE:
            next_sibling[vertex], first_child[parent] = first_child[parent], vertex
            if tree.widths[vertex] == tree.widths[parent] + 1:
                clique_sizes[parent] = max(clique_sizes[parent], clique_sizes[vertex])

    inside, heap, size, top = np.zeros(count, np.bool_), new_heap(count), 0, centre
    set_key(heap, centre, 0, 0)
    while heap_size(heap) and (size == 0 or size + tree.widths[top] < most_vertices):
        vertex = pop_least(heap)
        inside[vertex] = True
        size += 1
        if size == 1 or vertex == tree.parents[top]:
            top = vertex
            if tree.parents[top] != NONE:
                set_key(heap, tree.parents[top], -clique_sizes[tree.parents[top]], size)
        child = first_child[vertex]
        while child != NONE:
            if not inside[child]:
                set_key(heap, child, -clique_sizes[child], size)
            child = next_sibling[child]
    return inside


@step
def _move_clique(clique: WordArray, rows: WordArray, scratch: Int64Array) -> None:
    """Add the clique's edges to the rows, and empty the clique."""
    members = scratch[: list_bits(clique, scratch)]
    for member in members:
        if member < len(rows):
            add_bits(rows[member], clique)
            remove_bit(rows[member], member)
    for member in members:
        remove_bit(clique, member)
