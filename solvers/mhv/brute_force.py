"""Tries all k^f colourings of the f free vertices, keeping the count of happy vertices up to date as it goes.

Each colouring costs about one vertex's degree. Stopped early, it has the best colouring so far and no proof.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from solvers.budget import Budget, expired
from solvers.compiler.arrays import Int32Array, Int64Array
from solvers.compiler.decorators import kernel, step
from solvers.contract import Progress, solver
from solvers.graph import Adjacency, arcs, degree
from solvers.instance import FREE, Instance
from solvers.mhv.model.precoloured import Colouring, allows, precoloured
from solvers.mhv.reduction.parts import MhvParameters, reducible

_IMPROVED, _EXHAUSTED, _STOPPED = range(3)  # Why `_turn_until_better` returned.
_ARCS_BETWEEN_CLOCK_READS = 1 << 14  # Beside this much work, reading the clock costs next to nothing.


class Odometer(NamedTuple):
    """Its digits are the free vertices. `conflicts[v]` counts v's neighbours of another colour, and an unmet demand."""

    graph: Adjacency
    demands: Int32Array
    colour_count: int
    free: Int64Array
    colours: Int32Array
    conflicts: Int64Array


@solver("mhv", "brute-force")
@reducible(anytime=True)
def brute_force(
    instance: Instance, parameters: MhvParameters, seed: int, budget: Budget
) -> Iterator[Progress[Colouring]]:
    """Every colouring in turn: exact, for some twenty free vertices."""
    problem = precoloured(instance)
    colours = np.maximum(problem.fixed, 0)
    conflicts = _count_conflicts(problem.graph, problem.demands, colours)
    odometer = Odometer(
        problem.graph, problem.demands, len(problem.palette), np.flatnonzero(problem.fixed == FREE), colours, conflicts
    )
    best = int(np.count_nonzero(conflicts == 0))
    outcome = _IMPROVED
    while outcome == _IMPROVED:
        yield Progress(problem.palette[colours], best)
        outcome, best = _turn_until_better(odometer, best, budget)
    if outcome == _EXHAUSTED:
        yield Progress(bound=best)


@kernel
def _count_conflicts(graph: Adjacency, demands: Int32Array, colours: Int32Array) -> Int64Array:
    conflicts = np.zeros(len(colours), np.int64)
    for vertex in range(len(colours)):
        conflicts[vertex] = not allows(demands[vertex], colours[vertex])
        for arc in arcs(graph, vertex):
            conflicts[vertex] += colours[graph.neighbours[arc]] != colours[vertex]
    return conflicts


@kernel
def _turn_until_better(odometer: Odometer, best: int, budget: Budget) -> tuple[int, int]:
    """Go on from a colouring that has `best` happy vertices. Return why it stopped, and the best count now."""
    happy = best
    work = _ARCS_BETWEEN_CLOCK_READS
    while happy <= best:
        if work >= _ARCS_BETWEEN_CLOCK_READS:
            if expired(budget):
                return _STOPPED, best
            work = 0
        carry, digit = True, 0
        while carry:
            if digit == len(odometer.free):
                return _EXHAUSTED, best
            vertex = odometer.free[digit]
            carry = odometer.colours[vertex] + 1 == odometer.colour_count
            happy += _recolour(odometer, vertex, 0 if carry else odometer.colours[vertex] + 1)
            work += 1 + degree(odometer.graph, vertex)
            digit += 1
    return _IMPROVED, happy


@step
def _recolour(odometer: Odometer, vertex: int, colour: int) -> int:
    """Return the change in the number of happy vertices."""
    colours, conflicts = odometer.colours, odometer.conflicts
    gained = -(conflicts[vertex] == 0)
    for arc in arcs(odometer.graph, vertex):
        neighbour = odometer.graph.neighbours[arc]
        change = (colours[neighbour] == colours[vertex]) - (colours[neighbour] == colour)
        gained += (conflicts[neighbour] + change == 0) - (conflicts[neighbour] == 0)
        conflicts[neighbour] += change
        conflicts[vertex] += change
    conflicts[vertex] += allows(odometer.demands[vertex], colours[vertex]) - allows(odometer.demands[vertex], colour)
    colours[vertex] = colour
    return gained + (conflicts[vertex] == 0)
