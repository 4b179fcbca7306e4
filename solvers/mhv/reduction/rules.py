"""Safe reductions: what is left has an optimum that is the instance's, less a known number of happy vertices.

- A vertex with two precolours around it is doomed, and the edges that only doomed vertices care about are dropped.
- If a set of free vertices is best given colour a when all other colours are taken for one, then some optimum gives
  it colour a. That is the isolating cut of Dahlhaus et al. (1994); the exchange argument holds for hypergraphs too.
  Fixing the largest such set dooms more vertices, so the cuts are repeated.
- What is left falls into parts that share no wish.
"""

import itertools
from dataclasses import dataclass

import numpy as np

from solvers.budget import Budget, expired
from solvers.compiler.arrays import Int32Array, Int64Array
from solvers.compiler.decorators import kernel
from solvers.graph import Adjacency, Graph, arcs
from solvers.instance import FREE
from solvers.kernels.subgraphs import sort_by_component
from solvers.mhv.model.colour_switch import choose, new_move, set_roles
from solvers.mhv.model.precoloured import MIXED, Part, Precoloured, allows, combine
from solvers.mhv.model.wishes import wishes_of


@dataclass(frozen=True)
class ReducedParts:
    """`colours` is right outside the parts, where `happy` vertices are happy. It and the parts' colours are positions
    in the problem's palette. `groups` are the vertices of each part, the smallest first.
    """

    problem: Precoloured
    colours: Int32Array
    happy: int
    groups: list[Int32Array]
    positions: Int64Array

    def part(self, group: Int32Array) -> Part:
        graph = Graph(len(group), _edges_among(self.problem.graph, group, self.positions))
        return Part(graph, self.problem.fixed[group], self.problem.demands[group])


def reduce(problem: Precoloured, budget: Budget) -> ReducedParts:
    """If the budget runs out, fewer vertices are fixed."""
    return split(fix_isolated(problem, budget))


@kernel
def fix_isolated(problem: Precoloured, budget: Budget) -> Precoloured:
    wishes, fixed = wishes_of(problem), problem.fixed.copy()
    move = new_move(len(fixed))
    move.largest[0] = True
    # Rounds go on while they fix one vertex in a thousand, or else a long chain of them would take quadratic time.
    fixed_in_round = len(fixed)
    while fixed_in_round > len(fixed) // 1000 and not expired(budget):
        fixed_in_round = 0
        for colour in range(len(problem.palette)):
            for vertex in range(len(fixed)):
                demand = wishes.demands[vertex]
                set_roles(move, vertex, fixed[vertex] == FREE, allows(demand, colour), demand not in (colour, MIXED))
            if expired(budget) or choose(wishes, move, budget) == 0:
                continue
            for vertex in range(len(fixed)):
                if move.switches[vertex]:
                    fixed[vertex] = colour
                    fixed_in_round += 1
                    for arc in arcs(wishes.of_vertex, vertex):
                        wish = wishes.of_vertex.neighbours[arc]
                        wishes.demands[wish] = combine(wishes.demands[wish], colour)
    return Precoloured(problem.graph, fixed, wishes.demands, problem.palette)


def split(problem: Precoloured) -> ReducedParts:
    is_free, is_hopeful = problem.fixed == FREE, problem.demands != MIXED
    tails = np.repeat(np.arange(len(is_free)), np.diff(problem.graph.offsets))
    edges = np.column_stack((tails, problem.graph.neighbours))
    # An edge matters if one end is free and the other could be happy. A precolour acts through the demands.
    relevant = Graph(len(is_free), edges[is_hopeful[edges[:, 0]] & is_free[edges[:, 1]]])
    alone, order = relevant.degrees() == 0, np.arange(len(is_free), dtype=np.int32)
    starts = sort_by_component(relevant.adjacency, order[alone], order)
    order = order[: starts[-1]]
    colours = np.where(is_free, np.maximum(problem.demands, 0), problem.fixed)

    groups = sorted((order[start:end] for start, end in itertools.pairwise(starts)), key=len)
    positions = np.zeros(len(is_free), np.int64)
    positions[order] = np.arange(len(order)) - np.repeat(starts[:-1], np.diff(starts))
    happy = int(np.count_nonzero(alone & is_hopeful))
    return ReducedParts(problem._replace(graph=relevant.adjacency), colours, happy, groups, positions)


@kernel
def _edges_among(graph: Adjacency, vertices: Int32Array, positions: Int64Array) -> Int32Array:
    arc_count = 0
    for vertex in vertices:
        arc_count += len(arcs(graph, vertex))
    edges = np.empty((arc_count // 2, 2), np.int32)
    count = 0
    for vertex in vertices:
        for arc in arcs(graph, vertex):
            if graph.neighbours[arc] > vertex:
                edges[count, 0], edges[count, 1] = positions[vertex], positions[graph.neighbours[arc]]
                count += 1
    return edges
