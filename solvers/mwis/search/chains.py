"""Iterated local search by chains of moves, for sparse graphs.

A chain forces a random vertex in and throws its neighbours out. It goes on with whichever vertex near those gains the
most, and never throws out one that it took. Then it is undone from a log, back to its best point. That covers the usual
swaps of one vertex for two, and alternating paths. A chain that loses is kept only with a chance that falls to none.
"""

import numpy as np

from solvers.budget import Budget, expired
from solvers.compiler.arrays import BoolArray, Int64Array
from solvers.compiler.decorators import kernel, step
from solvers.graph import Adjacency, arcs, degree
from solvers.kernels.forests import NONE
from solvers.kernels.randomness import RandomState, random_below

_LONGEST, _PATIENCE = 200, 12  # A chain's most moves, in all and past a peak. Longer ones find more, but cost more.


@kernel
def follow_chains(
    graph: Adjacency,
    weights: Int64Array,
    start: BoolArray,
    heat: float,
    most_work: int,
    random: RandomState,
    budget: Budget,
) -> tuple[BoolArray, int]:
    """Return the last set and the work done. `heat` is the usual loss at the start. The graph must have a vertex."""
    count = len(weights)
    chosen, blocked = np.zeros(count, np.bool_), np.zeros(count, np.int64)
    # In chain c, a vertex has the mark 2c while it is a candidate, and 2c + 1 once it may not be taken.
    marks, candidates, log = np.zeros(count, np.int64), np.empty(count + 1, np.int32), np.empty(count, np.int32)
    for vertex in range(count):
        if start[vertex]:
            _flip(graph, weights, chosen, blocked, vertex)
    work, chain, first = count + len(graph.neighbours) // 8, 0, random_below(random, count)
    most_work += work
    while work < most_work and not (chain % 16 == 0 and expired(budget)):
        # In the order of the numbers, so that what it reads is in the cache.
        chain, first = chain + 1, (first + 1 + random_below(random, 3)) % count
        taken, work = NONE if chosen[first] else first, work + 3
        warmth = heat * max(1 - 1.2 * work / most_work, 0.0)  # The last sixth of the work accepts no loss.
        best_gain = int(warmth * np.log((1 + random_below(random, 2**20)) / 2**20))
        gain = logged = kept = size = length = last_rise = 0
        peak, patience = -(2**62), 1 + random_below(random, _PATIENCE)
        while taken != NONE and length < min(_LONGEST, last_rise + patience + 1):
            for arc in arcs(graph, taken):
                other = graph.neighbours[arc]
                marks[other] = 2 * chain + 1
                if chosen[other]:
                    gain += _flip(graph, weights, chosen, blocked, other)
                    log[logged], logged, work = other, logged + 1, work + 10 + degree(graph, other)
                    for onward in arcs(graph, other):
                        candidates[size] = near = graph.neighbours[onward]
                        size, marks[near] = size + (marks[near] < 2 * chain), max(marks[near], 2 * chain)
            gain += _flip(graph, weights, chosen, blocked, taken)
            log[logged], logged, length, marks[taken] = taken, logged + 1, length + 1, 2 * chain + 1
            if gain > peak:
                peak, last_rise = gain, length
            if gain >= best_gain:
                best_gain, kept = gain, logged
            work += 10 + degree(graph, taken) + size // 2
            taken, most, left, ties = NONE, -(2**62), 0, 0
            for near in candidates[:size]:
                if marks[near] == 2 * chain:
                    candidates[left], left, rise = near, left + 1, weights[near] - blocked[near]
                    if rise >= most:
                        most, ties = rise, 1 + ties * (rise == most)
                        taken = near if ties == 1 or random_below(random, ties) == 0 else taken
            size = left
        for vertex in log[kept:logged]:
            _flip(graph, weights, chosen, blocked, vertex)
    return chosen, work


@step
def _flip(graph: Adjacency, weights: Int64Array, chosen: BoolArray, blocked: Int64Array, vertex: int) -> int:
    """Take the vertex in or out, and return the change in weight. `blocked[v]` weighs v's chosen neighbours."""
    change = -weights[vertex] if chosen[vertex] else weights[vertex]
    chosen[vertex] = not chosen[vertex]
    for arc in arcs(graph, vertex):
        blocked[graph.neighbours[arc]] += change
    return change
