"""The tree decomposition of an elimination order, in time linear in the filled graph."""

from typing import NamedTuple

import numpy as np

from solvers.arrays import Int32Array, Int64Array
from solvers.compiling import kernel, step
from solvers.decomposition import Bags, TreeDecomposition
from solvers.graph import Adjacency, Graph, arcs
from solvers.kernels.growing import with_length

_NONE = -1


class Forest(NamedTuple):
    """The bags so far. A bag without a parent waits, in a linked list, for the first of its vertices that is left."""

    positions: Int64Array
    parents: Int32Array
    first_waiting: Int32Array
    next_waiting: Int32Array
    marks: Int64Array


def decomposition_from_order(graph: Graph, order: Int32Array) -> TreeDecomposition:
    """`order` lists distinct vertices. Those that it leaves out end up together in the root's bag.

    A vertex whose bag would lie within an earlier one shares that bag.
    """
    bags, parents = _build_bags(graph.adjacency, order)
    children = np.flatnonzero(parents != _NONE)
    roots = np.flatnonzero(parents == _NONE)
    edges = np.concatenate((np.column_stack((children, parents[children])), np.column_stack((roots[:-1], roots[1:]))))
    return TreeDecomposition(bags.offsets, bags.vertices, edges, root=int(roots[-1]) if len(roots) else 0)


@kernel
def _build_bags(graph: Adjacency, order: Int32Array) -> tuple[Bags, Int32Array]:
    count = len(graph.offsets) - 1
    parents, first_waiting = np.full(count, _NONE, np.int32), np.full(count + 1, _NONE, np.int32)
    positions = np.full(count, len(order), np.int64)
    forest = Forest(positions, parents, first_waiting, np.empty(count, np.int32), np.full(count, _NONE, np.int64))
    for position in range(len(order)):
        positions[order[position]] = position

    bags = Bags(np.zeros(count + 1, np.int64), np.empty(0, np.int32))
    bag_count = 0
    for position in range(len(order)):
        bags = Bags(bags.offsets, with_length(bags.vertices, bags.offsets[bag_count] + count - position))
        bag, following = _place_vertex(graph, forest, bags, bag_count, order[position])
        bag_count = max(bag_count, bag + 1)
        _adopt_waiting(forest, position, bag)
        if following != _NONE:
            forest.next_waiting[bag], first_waiting[following] = first_waiting[following], bag

    if len(order) < count:
        end = bags.offsets[bag_count]
        bags = Bags(bags.offsets, with_length(bags.vertices, end + count))
        for vertex in range(count):
            if positions[vertex] == len(order):
                bags.vertices[end] = vertex
                end += 1
        _adopt_waiting(forest, len(order), bag_count)
        bag_count += 1
        bags.offsets[bag_count] = end
    return Bags(bags.offsets[: bag_count + 1], bags.vertices[: bags.offsets[bag_count]]), parents[:bag_count]


@step
def _place_vertex(graph: Adjacency, forest: Forest, bags: Bags, new_bag: int, vertex: int) -> tuple[int, int]:
    """The bag for the vertex and its later neighbours in the filled graph, and the position of the first of those."""
    position = forest.positions[vertex]
    start = bags.offsets[new_bag]
    end = _add_if_left(forest, bags, start, position, vertex)
    for arc in arcs(graph, vertex):
        end = _add_if_left(forest, bags, end, position, graph.neighbours[arc])

    fullest, most_left = _NONE, 0
    child = forest.first_waiting[position]
    while child != _NONE:
        left = 0
        for member in range(bags.offsets[child], bags.offsets[child + 1]):
            left += forest.positions[bags.vertices[member]] >= position
            end = _add_if_left(forest, bags, end, position, bags.vertices[member])
        if left > most_left:
            fullest, most_left = child, left
        child = forest.next_waiting[child]

    following = _NONE
    for member in range(start + 1, end):
        if following == _NONE or forest.positions[bags.vertices[member]] < following:
            following = forest.positions[bags.vertices[member]]
    bags.offsets[new_bag + 1] = end
    return fullest if most_left == end - start else new_bag, following


@step
def _add_if_left(forest: Forest, bags: Bags, end: int, position: int, vertex: int) -> int:
    if forest.positions[vertex] < position or forest.marks[vertex] == position:
        return end
    forest.marks[vertex] = position
    bags.vertices[end] = vertex
    return end + 1


@step
def _adopt_waiting(forest: Forest, position: int, parent: int) -> None:
    child = forest.first_waiting[position]
    while child != _NONE:
        if child != parent:
            forest.parents[child] = parent
        child = forest.next_waiting[child]
