"""Greedy contraction: each step merges, of the pairs it looks at, the one that leaves the lowest red degrees.

A pair is a pivot and a vertex within distance two of it. Pivots are tried in order of red degree, until `effort` arcs
have been scanned, so on a small graph every such pair is compared. The partners of a pivot are ranked by counting
shared neighbours, and those that could be best are then priced exactly.
"""

from collections.abc import Iterator
from typing import Annotated, NamedTuple

import numpy as np
from pydantic import Field

from solvers.budget import Budget, expired
from solvers.compiler.arrays import Int32Array, Int64Array
from solvers.compiler.decorators import kernel, step
from solvers.contract import Parameters, Progress, Searched, solver
from solvers.instance import Instance
from solvers.kernels.heap import Heap, discard, heap_size, new_heap, pop_least, set_key
from solvers.kernels.randomness import RandomState, random_permutation, random_state
from solvers.twinwidth.balanced import finished
from solvers.twinwidth.model.trigraph import (
    BLACK,
    RED,
    UNMARKED,
    ContractionSequence,
    Trigraph,
    arcs_of,
    colour_of,
    contract,
    head_of,
    mark_neighbours,
    new_trigraph,
)

_NO_COST = 2**62  # This is above the cost of any pair.


class GreedyParameters(Parameters):
    effort: Annotated[int, Searched(1, 100_000, log=True)] = Field(default=1000, ge=1, le=10**12)
    """How many arcs a step scans before it settles for the best pair so far."""


class PairSearch(NamedTuple):
    """The heap holds the vertices that still have edges. `overlaps` is all zero between pivots."""

    trigraph: Trigraph
    effort: int
    pivots: Heap
    ranks: Int32Array
    tried: Int32Array
    partners: Int64Array
    overlaps: Int64Array


class Choice(NamedTuple):
    """The cost is the largest red degree that the contraction raises or makes, and then the merged vertex's own."""

    cost: int
    pivot: int
    partner: int


@solver("twinwidth", "greedy")
def greedy(
    instance: Instance, parameters: GreedyParameters, seed: int, budget: Budget
) -> Iterator[Progress[ContractionSequence]]:
    """Contracts the nearby pair that leaves the lowest red degrees, again and again."""
    trigraph = new_trigraph(instance.graph.adjacency)
    _contract_all(trigraph, parameters.effort, random_state(seed), budget)
    yield finished(trigraph)


@kernel
def _contract_all(trigraph: Trigraph, effort: int, random: RandomState, budget: Budget) -> None:
    count = len(trigraph.degrees)
    if expired(budget):
        return
    ranks, tried, partners = random_permutation(random, count), np.empty(count, np.int32), np.empty(count, np.int64)
    search = PairSearch(trigraph, effort, new_heap(count), ranks, tried, partners, np.zeros(count, np.int64))
    for vertex in range(count):
        if vertex % 1024 == 0 and expired(budget):
            return
        _schedule(search, vertex)

    while heap_size(search.pivots) and not expired(budget):
        choice = _choose_pair(search, budget)
        contract(trigraph, choice.pivot, choice.partner)
        _schedule(search, choice.pivot)
        _schedule(search, choice.partner)
        for arc in arcs_of(trigraph, choice.pivot):
            _schedule(search, head_of(trigraph, arc))


@step
def _schedule(search: PairSearch, vertex: int) -> None:
    trigraph = search.trigraph
    if trigraph.degrees[vertex]:
        tie = np.int64(trigraph.degrees[vertex]) << 32 | search.ranks[vertex]
        set_key(search.pivots, vertex, trigraph.red_degrees[vertex], tie)
    else:
        discard(search.pivots, vertex)


@step
def _choose_pair(search: PairSearch, budget: Budget) -> Choice:
    best = Choice(_NO_COST, -1, -1)
    tried = scanned = 0
    while heap_size(search.pivots) and scanned < search.effort and best.cost > 0:
        search.tried[tried] = pop_least(search.pivots)
        best, arc_count = _try_pivot(search, search.tried[tried], best)
        scanned += arc_count
        tried += 1
        if tried % 16 == 0 and expired(budget):
            break
    for pivot in search.tried[:tried]:
        _schedule(search, pivot)
    return best


@step
def _try_pivot(search: PairSearch, pivot: int, best: Choice) -> tuple[Choice, int]:
    """Return the better of `best` and the pivot's best pair, and the number of arcs scanned."""
    trigraph = search.trigraph
    count, scanned = _count_overlaps(search, pivot)
    partners = search.partners[:count]
    # The most promising partner goes first, so that its price rules out most of the others.
    for index in range(count):
        if _estimate(search, pivot, partners[index]) < _estimate(search, pivot, partners[0]):
            partners[0], partners[index] = partners[index], partners[0]

    priced = 0
    for partner in partners:
        estimate = _estimate(search, pivot, partner)
        if estimate << 32 | estimate < best.cost and priced <= max(scanned, search.effort):
            merged, risen = _red_degrees_after(trigraph, pivot, partner)
            priced += trigraph.degrees[pivot] + trigraph.degrees[partner]
            if max(merged, risen) << 32 | merged < best.cost:
                best = Choice(max(merged, risen) << 32 | merged, pivot, partner)
        search.overlaps[partner] = 0
    return best, scanned + priced


@step
def _count_overlaps(search: PairSearch, pivot: int) -> tuple[int, int]:
    """List the partners, each with how many of the pair's arcs would not be red edges of the merged vertex.

    Of a hub's arcs only `effort` are scanned, which can make an overlap too small. Return the numbers of partners
    and of arcs scanned.
    """
    trigraph = search.trigraph
    count = scanned = 0
    for arc in arcs_of(trigraph, pivot):
        neighbour = head_of(trigraph, arc)
        count = _add_overlap(search, count, neighbour, 2)
        length = min(trigraph.degrees[neighbour], search.effort)
        scanned += length
        for onward in range(trigraph.starts[neighbour], trigraph.starts[neighbour] + length):
            if head_of(trigraph, onward) != pivot:
                stays_black = colour_of(trigraph, arc) == BLACK and colour_of(trigraph, onward) == BLACK
                count = _add_overlap(search, count, head_of(trigraph, onward), 1 + stays_black)
    return count, scanned


@step
def _add_overlap(search: PairSearch, count: int, partner: int, overlap: int) -> int:
    search.partners[count] = partner
    count += search.overlaps[partner] == 0
    search.overlaps[partner] += overlap
    return count


@step
def _estimate(search: PairSearch, pivot: int, partner: int) -> int:
    """Return the red degree that the merged vertex would have."""
    return search.trigraph.degrees[pivot] + search.trigraph.degrees[partner] - search.overlaps[partner]


@step
def _red_degrees_after(trigraph: Trigraph, vertex: int, other: int) -> tuple[int, int]:
    """Return the red degree that the merged vertex would have, and the largest red degree among those that rise."""
    marks = trigraph.marks
    mark_neighbours(trigraph, vertex)
    marks[other] = UNMARKED
    merged = risen = 0
    for arc in arcs_of(trigraph, other):
        head, colour = head_of(trigraph, arc), colour_of(trigraph, arc)
        if head != vertex:
            merged += colour == RED or marks[head] != BLACK
            if colour == BLACK and marks[head] == UNMARKED:
                risen = max(risen, trigraph.red_degrees[head] + 1)
            marks[head] = UNMARKED
    for arc in arcs_of(trigraph, vertex):
        head = head_of(trigraph, arc)
        merged += marks[head] != UNMARKED
        if marks[head] == BLACK:
            risen = max(risen, trigraph.red_degrees[head] + 1)
        marks[head] = UNMARKED
    return merged, risen
