"""A graph whose edges can be contracted, each in time linear in the degree of the end that goes."""

from typing import NamedTuple

import numpy as np

from solvers.budget import Budget, expired
from solvers.compiler.arrays import Int32Array
from solvers.compiler.decorators import kernel, step
from solvers.kernels.edge_set import EdgeSet, contains_edge, insert_edge, new_edge_set, remove_edge
from solvers.kernels.forests import NONE


class Minor(NamedTuple):
    """Arcs 2i and 2i + 1 are the two directions of an edge. A vertex's arcs form a doubly linked list.

    `preceding` has a spare last entry, which takes the writes to NONE.
    """

    heads: Int32Array
    following: Int32Array
    preceding: Int32Array
    first_arcs: Int32Array
    degrees: Int32Array
    edges: EdgeSet


@kernel
def new_minor(vertex_count: int, edges: Int32Array, budget: Budget) -> Minor:
    """Build the graph. If the budget runs out, it has only some of the edges."""
    links = np.empty((3, 2 * len(edges) + 1), np.int32)
    first_arcs, degrees = np.full(vertex_count, NONE, np.int32), np.zeros(vertex_count, np.int32)
    minor = Minor(links[0], links[1], links[2], first_arcs, degrees, new_edge_set(len(edges)))
    for edge in range(len(edges)):
        if edge % 4096 == 0 and expired(budget):
            break
        insert_edge(minor.edges, edges[edge, 0], edges[edge, 1])
        for side in range(2):
            _link(minor, edges[edge, side], 2 * edge + side)
            minor.heads[2 * edge + side] = edges[edge, 1 - side]
    return minor


@step
def list_neighbours(minor: Minor, vertex: int, neighbours: Int32Array) -> int:
    arc = minor.first_arcs[vertex]
    for index in range(minor.degrees[vertex]):
        neighbours[index], arc = minor.heads[arc], minor.following[arc]
    return minor.degrees[vertex]


@step
def contract(minor: Minor, vertex: int, into: int) -> None:
    """Contract the vertex into its neighbour `into`, which takes over its edges."""
    while minor.first_arcs[vertex] != NONE:
        arc = minor.first_arcs[vertex]
        other = minor.heads[arc]
        _unlink(minor, vertex, arc)
        remove_edge(minor.edges, vertex, other)
        if other == into or contains_edge(minor.edges, into, other):
            _unlink(minor, other, arc ^ 1)
        else:
            insert_edge(minor.edges, into, other)
            _link(minor, into, arc)
            minor.heads[arc ^ 1] = into


@step
def _link(minor: Minor, vertex: int, arc: int) -> None:
    minor.following[arc], minor.preceding[arc] = minor.first_arcs[vertex], NONE
    minor.preceding[minor.following[arc]] = minor.first_arcs[vertex] = arc
    minor.degrees[vertex] += 1


@step
def _unlink(minor: Minor, vertex: int, arc: int) -> None:
    preceding, following = minor.preceding[arc], minor.following[arc]
    minor.preceding[following] = preceding
    if preceding == NONE:
        minor.first_arcs[vertex] = following
    else:
        minor.following[preceding] = following
    minor.degrees[vertex] -= 1
