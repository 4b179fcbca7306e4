"""Greedy-MHV (Zhang and Li 2015): give every free vertex the one colour that makes the most vertices happy.

A 1/k-approximation. It takes O(n + m), not O(km): one pass finds the only colour in which each vertex can be happy.
"""

from collections.abc import Iterator

import numpy as np

from solvers.budget import Budget
from solvers.compiler.arrays import Int32Array
from solvers.compiler.decorators import kernel
from solvers.contract import Progress, solver
from solvers.graph import arcs
from solvers.instance import FREE, Instance
from solvers.mhv.model.precoloured import MIXED, NO_COLOUR, Colouring, Precoloured, precoloured
from solvers.mhv.reduction.parts import MhvParameters, reducible


@solver("mhv", "greedy")
@reducible(anytime=False)
def greedy(instance: Instance, parameters: MhvParameters, seed: int, budget: Budget) -> Iterator[Progress[Colouring]]:
    """The best single colour for all free vertices."""
    problem = precoloured(instance)
    colours, happy = best_single_colour(problem)
    yield Progress(problem.palette[colours], happy)


def best_single_colour(problem: Precoloured) -> tuple[Int32Array, int]:
    colour, happy = _best_colour(problem)
    return np.where(problem.fixed == FREE, np.int32(colour), problem.fixed), happy


@kernel
def _best_colour(problem: Precoloured) -> tuple[int, int]:
    happy_with = np.zeros(len(problem.palette), np.int64)
    happy_with_any = 0
    for vertex in range(len(problem.fixed)):
        demand = problem.demands[vertex]
        if demand == MIXED:
            continue
        touches_free = problem.fixed[vertex] == FREE
        if not touches_free:
            for arc in arcs(problem.graph, vertex):
                touches_free |= problem.fixed[problem.graph.neighbours[arc]] == FREE
        if demand == NO_COLOUR or not touches_free:
            happy_with_any += 1
        else:
            happy_with[demand] += 1
    best = int(np.argmax(happy_with))
    return best, happy_with_any + happy_with[best]
