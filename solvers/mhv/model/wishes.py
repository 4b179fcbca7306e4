"""MHV as hypergraph multiway cut.

A vertex that can still be happy has a wish: that the free vertices of its closed neighbourhood, the wish's members,
all take one colour, and the demanded one if precolours lie around it. The happy vertices are the granted wishes.
"""

from typing import NamedTuple

import numpy as np

from solvers.compiler.arrays import BoolArray, Int32Array
from solvers.compiler.decorators import kernel, step
from solvers.graph import Adjacency, arcs
from solvers.instance import FREE
from solvers.mhv.model.precoloured import MIXED, Precoloured, combine


class Wishes(NamedTuple):
    """Wishes are numbered as their vertices. A doomed vertex's demand is MIXED, and its wish has no members.

    `members` lists the free vertices of each wish, and `of_vertex` the wishes of each free vertex.
    """

    members: Adjacency
    of_vertex: Adjacency
    demands: Int32Array


@kernel
def wishes_of(problem: Precoloured) -> Wishes:
    can_be_happy, is_free = np.empty(len(problem.fixed), np.bool_), np.empty(len(problem.fixed), np.bool_)
    for vertex in range(len(problem.fixed)):
        can_be_happy[vertex], is_free[vertex] = problem.demands[vertex] != MIXED, problem.fixed[vertex] == FREE
    members = _closed_neighbourhoods(problem.graph, can_be_happy, is_free)
    return Wishes(members, _closed_neighbourhoods(problem.graph, is_free, can_be_happy), problem.demands.copy())


@kernel
def _closed_neighbourhoods(graph: Adjacency, is_centre: BoolArray, is_listed: BoolArray) -> Adjacency:
    offsets, listed = np.zeros(len(is_centre) + 1, np.int64), np.empty(len(graph.neighbours) + len(is_centre), np.int32)
    count = 0
    for vertex in range(len(is_centre)):
        if is_centre[vertex]:
            listed[count] = vertex
            count += is_listed[vertex]
            for arc in arcs(graph, vertex):
                listed[count] = graph.neighbours[arc]
                count += is_listed[graph.neighbours[arc]]
        offsets[vertex + 1] = count
    return Adjacency(offsets, listed[:count])


@step
def outcome(wishes: Wishes, wish: int, colours: Int32Array) -> int:
    """Return the colour in which the wish is granted, or MIXED."""
    seen = wishes.demands[wish]
    for arc in arcs(wishes.members, wish):
        seen = combine(seen, colours[wishes.members.neighbours[arc]])
        if seen == MIXED:
            break
    return seen
