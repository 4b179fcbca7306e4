"""A rooted decomposition as the dynamic program reads it: with one bit position for each vertex, in all its bags.

Vertices get their slots from the root down, each one that is free in its top bag. So the intersection of a set with a
neighbouring bag is one AND, and masks have no more words than the width needs.
"""

from typing import NamedTuple

import numpy as np

from solvers.compiler.arrays import BoolArray, Int32Array, WordArray
from solvers.compiler.decorators import kernel, step
from solvers.decomposition import Bags
from solvers.graph import Adjacency, arcs
from solvers.kernels.bits import add_bit, has_bit, words_for
from solvers.kernels.forests import NONE
from solvers.kernels.nice_decompositions import Rooted


class Layout(NamedTuple):
    """Each bag lists its vertices in the order in which they got their slots, so those of its parent come first.

    `shared[b]` has the slots of those. `earlier[v]` has the slots of v's neighbours that got theirs before it. Such a
    slot may go to another vertex further down, but never to one that is earlier than v.
    """

    bags: Bags
    order: Int32Array
    parents: Int32Array
    shared_sizes: Int32Array
    shared: WordArray
    slots: Int32Array
    earlier: WordArray


@kernel
def lay_out(graph: Adjacency, rooted: Rooted, is_removed: BoolArray, largest_bag: int) -> Layout:
    """Lay out the decomposition for the graph without the removed vertices."""
    count, node_count, words = len(is_removed), len(rooted.order), max(words_for(largest_bag), 1)
    old, offsets = rooted.bags, np.zeros(node_count + 1, np.int64)
    for node in range(node_count):
        offsets[node + 1] = offsets[node]
        for vertex in old.vertices[old.offsets[node] : old.offsets[node + 1]]:
            offsets[node + 1] += not is_removed[vertex]
    layout = Layout(
        Bags(offsets, np.empty(offsets[-1], np.int32)),
        rooted.order,
        rooted.parents,
        np.zeros(node_count, np.int32),
        np.zeros((node_count, words), np.uint64),
        np.full(count, NONE, np.int32),
        np.zeros((count, words), np.uint64),
    )
    last_bag = np.full(count, NONE, np.int32)
    for position in range(node_count - 1, -1, -1):
        node = rooted.order[position]
        members = old.vertices[old.offsets[node] : old.offsets[node + 1]]
        for vertex in members:
            last_bag[vertex] = node
        end, slot = _list_shared(layout, node, last_bag), 0
        for vertex in members:
            if layout.slots[vertex] == NONE and not is_removed[vertex]:
                while has_bit(layout.shared[node], slot):
                    slot += 1
                for arc in arcs(graph, vertex):
                    if layout.slots[graph.neighbours[arc]] != NONE:
                        add_bit(layout.earlier[vertex], layout.slots[graph.neighbours[arc]])
                layout.slots[vertex], layout.bags.vertices[end] = slot, vertex
                slot, end = slot + 1, end + 1
    return layout


@step
def _list_shared(layout: Layout, node: int, last_bag: Int32Array) -> int:
    bags, parent, end = layout.bags, layout.parents[node], layout.bags.offsets[node]
    if parent != NONE:
        for vertex in bags.vertices[bags.offsets[parent] : bags.offsets[parent + 1]]:
            if last_bag[vertex] == node:
                bags.vertices[end], end = vertex, end + 1
                add_bit(layout.shared[node], layout.slots[vertex])
    layout.shared_sizes[node] = end - bags.offsets[node]
    return end


@step
def bag_size(layout: Layout, node: int) -> int:
    return layout.bags.offsets[node + 1] - layout.bags.offsets[node]
