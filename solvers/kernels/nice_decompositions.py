"""Nice tree decompositions (Cygan et al., Parameterized Algorithms, lemma 7.4), as programs for a stack machine.

A decomposition that is nice already comes out with the same nodes.
"""

from typing import NamedTuple

import numpy as np

from solvers.budget import Budget, expired
from solvers.compiler.arrays import ByteArray, Int32Array, Int64Array
from solvers.compiler.decorators import kernel, step
from solvers.decomposition import Bags, TreeDecomposition
from solvers.graph import Adjacency, Graph, arcs

LEAF, INTRODUCE, FORGET, JOIN = range(4)  # The kinds of node.
MAX_STACK = 64  # This many bags suffice, since a join's second subtree is at most half of the whole.
_NO_PARENT = -1  # The root's parent.


class NiceDecomposition(NamedTuple):
    """The nodes are in postorder. A leaf pushes an empty bag, a join pops two equal bags and pushes one, and the others
    add their vertex to the top bag or take it out. One empty bag is left at the end.
    """

    kinds: ByteArray
    vertices: Int32Array


class Rooted(NamedTuple):
    """In `order`, children come before their parents."""

    bags: Bags
    order: Int32Array
    parents: Int32Array


def make_nice(graph: Graph, decomposition: TreeDecomposition, budget: Budget) -> NiceDecomposition | None:
    """Return None if the budget runs out, as it can on O(width x n) nodes. Raise as `root_decomposition` does."""
    rooted = root_decomposition(graph, decomposition, budget)
    nice = _lay_out(graph.vertex_count, rooted.bags, rooted.order[::-1].copy(), rooted.parents, budget)
    return None if budget.spent() else nice


def root_decomposition(graph: Graph, decomposition: TreeDecomposition, budget: Budget) -> Rooted:
    """Raise a ValueError if the decomposition is not the graph's. That check is skipped once the budget is spent."""
    if decomposition.bag_count == 0:
        decomposition = TreeDecomposition.from_bags([[]])
    bags = decomposition.bags
    tree = Graph(decomposition.bag_count, decomposition.edges)
    order, parents = _root_tree(tree.adjacency, decomposition.root)
    if len(order) != tree.vertex_count or tree.edge_count != tree.vertex_count - 1:
        raise ValueError("the decomposition's bags do not form a tree")
    in_range = bags.vertices.max(initial=-1) < graph.vertex_count
    if not in_range or not _decomposes(graph.adjacency, bags, order, parents, budget):
        raise ValueError("the decomposition is not one of this graph")
    return Rooted(bags, order[::-1].copy(), parents)


@kernel
def _root_tree(tree: Adjacency, root: int) -> tuple[Int32Array, Int32Array]:
    """Return the nodes that the root reaches, parents before children, and each node's parent."""
    order = np.empty(len(tree.offsets) - 1, np.int32)
    parents = np.full(len(order), _NO_PARENT, np.int32)
    order[0] = root
    done, reached = 0, 1
    while done < reached:
        for arc in arcs(tree, order[done]):
            child = tree.neighbours[arc]
            if child != root and parents[child] == _NO_PARENT:
                parents[child] = order[done]
                order[reached] = child
                reached += 1
        done += 1
    return order[:reached], parents


@kernel
def _decomposes(graph: Adjacency, bags: Bags, order: Int32Array, parents: Int32Array, budget: Budget) -> bool:
    """Check that each vertex is forgotten once, and only when its neighbours are forgotten or in its bag."""
    marks = np.full(len(graph.offsets) - 1, -1, np.int64)
    forgotten = np.zeros(len(marks), np.int32)
    leaving = np.empty(len(bags.vertices), np.int32)
    for node in order[::-1]:
        if node % 64 == 0 and expired(budget):
            return True
        leaving_count = _list_difference(bags, node, parents[node], marks, leaving)
        for member in _members(bags, node):
            if marks[bags.vertices[member]] == -2 - node:
                return False
            marks[bags.vertices[member]] = -2 - node
        for vertex in leaving[:leaving_count]:
            forgotten[vertex] += 1
            for arc in arcs(graph, vertex):
                if marks[graph.neighbours[arc]] != -2 - node and not forgotten[graph.neighbours[arc]]:
                    return False
    return bool((forgotten == 1).all())


@kernel
def _lay_out(
    vertex_count: int, bags: Bags, order: Int32Array, parents: Int32Array, budget: Budget
) -> NiceDecomposition:
    """Give each bag a span of nice nodes, which holds its subtree and then the path to its parent's bag.

    The longest child's span comes first, so that the stack stays logarithmic. Each further child is followed by a join.
    """
    marks = np.full(vertex_count, -1, np.int64)
    scratch = np.empty(vertex_count, np.int32)
    lengths = np.zeros(len(order), np.int64)
    longest_child = np.full(len(order), -1, np.int64)
    for node in order[::-1]:
        if node % 64 == 0 and expired(budget):
            return NiceDecomposition(np.empty(0, np.uint8), scratch)
        parent = parents[node]
        if longest_child[node] < 0:
            lengths[node] = 1 + len(_members(bags, node))
        lengths[node] += _list_difference(bags, node, parent, marks, scratch)
        if parent != _NO_PARENT:
            lengths[node] += _list_difference(bags, parent, node, marks, scratch)
            lengths[parent] += lengths[node] + (longest_child[parent] >= 0)
            if longest_child[parent] < 0 or lengths[node] > lengths[longest_child[parent]]:
                longest_child[parent] = node

    nice = NiceDecomposition(np.empty(lengths[order[0]], np.uint8), np.empty(lengths[order[0]], np.int32))
    starts = np.zeros(len(order), np.int64)
    cursors = np.zeros(len(order), np.int64)
    for node in order:
        if node % 64 == 0 and expired(budget):
            break
        parent = parents[node]
        if parent != _NO_PARENT and node == longest_child[parent]:
            starts[node] = starts[parent]
        elif parent != _NO_PARENT:
            starts[node] = cursors[parent]
            cursors[parent] += lengths[node] + 1
            nice.kinds[cursors[parent] - 1] = JOIN
        if longest_child[node] >= 0:
            cursors[node] = starts[node] + lengths[longest_child[node]]
        else:
            nice.kinds[starts[node]] = LEAF
            count = _list_difference(bags, node, _NO_PARENT, marks, scratch)
            _write_nodes(nice, starts[node] + 1 + count, INTRODUCE, scratch[:count])
        end = starts[node] + lengths[node]
        if parent != _NO_PARENT:
            end = _write_nodes(nice, end, INTRODUCE, scratch[: _list_difference(bags, parent, node, marks, scratch)])
        _write_nodes(nice, end, FORGET, scratch[: _list_difference(bags, node, parent, marks, scratch)])
    return nice


@step
def _members(bags: Bags, node: int) -> range:
    return range(bags.offsets[node], bags.offsets[node + 1])


@step
def _list_difference(bags: Bags, node: int, other: int, marks: Int64Array, listed: Int32Array) -> int:
    """List the vertices of one bag that another lacks. A vertex marked with a bag's number is in that bag."""
    if other != _NO_PARENT:
        for member in _members(bags, other):
            marks[bags.vertices[member]] = other
    count = 0
    for member in _members(bags, node):
        if other == _NO_PARENT or marks[bags.vertices[member]] != other:
            listed[count] = bags.vertices[member]
            count += 1
    return count


@step
def _write_nodes(nice: NiceDecomposition, end: int, kind: int, vertices: Int32Array) -> int:
    """Write a node for each vertex, up to position `end`, and return where they start."""
    start = end - len(vertices)
    for index in range(len(vertices)):
        nice.kinds[start + index] = kind
        nice.vertices[start + index] = vertices[index]
    return start
