"""Contracts the cheapest known pair, again and again, and raises the limit only when it finds no pair that keeps it."""

from typing import NamedTuple

import numpy as np

from solvers.arrays import BoolArray, Int32Array, Int64Array
from solvers.budget import Budget, expired
from solvers.compiling import kernel, step
from solvers.kernels.heap import Heap, discard, heap_size, least, new_heap, set_key
from solvers.kernels.randomness import random_below
from solvers.twinwidth.clustering.partners import Finder, cheapest_partner, price_of_pair
from solvers.twinwidth.clustering.prices import NO_PRICE, level_of
from solvers.twinwidth.matrix import follow_contraction
from solvers.twinwidth.trigraph import arcs_of, contract, contractions_made, head_of

_STEPS_PER_CONTRACTED_ARC = 10
_STEPS_BETWEEN_LOOKS_AT_THE_CLOCK = 20_000
_LIMIT, _STALE, _ALLOWED, _BEST_PRICE, _BEST_VERTEX, _OVERDRAWN, _NEXT_LOOK = range(7)
_NONE = -1
_SLACK = 16


class Goal(NamedTuple):
    """Make that many contractions, unless the limit would reach `too_wide`.

    Each contraction earns `steps_each` for choosing the next. To keep the limit, `overdraft` more may be spent.
    """

    contractions: int
    limit: int
    too_wide: int
    steps_each: int
    overdraft: int


class Agenda(NamedTuple):
    """The heap has each vertex with an edge, at the price that it had with its partner when it was last searched.

    The `stale` ones have had a neighbour change since. They wait in a stack, and are searched again while there are
    steps to spare. The counters hold the cheapest of the searches since the last contraction.
    """

    heap: Heap
    partners: Int32Array
    searched_at: Int32Array
    stale: Int32Array
    is_stale: BoolArray
    counters: Int64Array


@kernel
def contract_stage(finder: Finder, goal: Goal, budget: Budget) -> int:
    """Returns the limit that it ended with."""
    trigraph, counters = finder.trigraph, np.zeros(7, np.int64)
    count = len(trigraph.starts)
    numbers = np.empty((3, count), np.int32)
    agenda = Agenda(new_heap(count), numbers[0], numbers[1], numbers[2], np.zeros(count, np.bool_), counters)
    counters[_LIMIT], counters[_BEST_PRICE], searched = goal.limit, NO_PRICE, 0
    while contractions_made(trigraph) < goal.contractions and counters[_LIMIT] < goal.too_wide:
        if _is_late(finder, agenda, budget) or (searched == count and not heap_size(agenda.heap)):
            break
        if searched < count:
            vertex, searched, counters[_ALLOWED] = searched, searched + 1, finder.steps[0] + goal.steps_each
        else:
            vertex, is_chosen = _choose(finder, agenda, goal)
            if is_chosen:
                _contract_with_partner(finder, agenda, goal, vertex)
        if vertex != _NONE:
            _search(finder, agenda, vertex)
    return counters[_LIMIT]


@step
def _choose(finder: Finder, agenda: Agenda, goal: Goal) -> tuple[int, bool]:
    """The vertex to search next, and whether to contract it with its partner first. NONE if the limit rose instead."""
    counters, vertex, key = agenda.counters, least(agenda.heap), agenda.heap.keys[0]
    spare, is_stuck = counters[_ALLOWED] - finder.steps[0], level_of(key) > counters[_LIMIT]
    if spare < -_SLACK * goal.steps_each and (is_stuck or level_of(counters[_BEST_PRICE]) > counters[_LIMIT]):
        counters[_OVERDRAWN] -= spare + _SLACK * goal.steps_each
        counters[_ALLOWED] = finder.steps[0] - _SLACK * goal.steps_each
        if counters[_OVERDRAWN] * (1 + counters[_LIMIT] - goal.limit) > goal.overdraft:
            counters[_LIMIT], counters[_OVERDRAWN] = counters[_LIMIT] + 1, 0
            return _NONE, False
    if counters[_STALE] and (spare > 0 or is_stuck):
        counters[_STALE] -= 1
        agenda.is_stale[agenda.stale[counters[_STALE]]] = False
        return agenda.stale[counters[_STALE]], False
    if _current_price(finder, agenda, vertex) <= key:
        if not is_stuck:
            return vertex, True
        counters[_LIMIT] = level_of(key)
        return _NONE, False
    if spare <= 0 and level_of(counters[_BEST_PRICE]) <= counters[_LIMIT]:
        return counters[_BEST_VERTEX], True
    return vertex, False


@step
def _is_late(finder: Finder, agenda: Agenda, budget: Budget) -> bool:
    if finder.steps[0] < agenda.counters[_NEXT_LOOK]:
        return False
    agenda.counters[_NEXT_LOOK] = finder.steps[0] + _STEPS_BETWEEN_LOOKS_AT_THE_CLOCK
    return expired(budget)


@step
def _search(finder: Finder, agenda: Agenda, vertex: int) -> None:
    counters = agenda.counters
    if not finder.trigraph.degrees[vertex]:
        discard(agenda.heap, vertex)
        return
    price, agenda.partners[vertex] = cheapest_partner(finder, counters[_LIMIT], vertex)
    moment = agenda.searched_at[vertex] = contractions_made(finder.trigraph)
    # Ties go to the latest, which keeps the work in one place.
    set_key(agenda.heap, vertex, price, random_below(finder.random, 1 << 30) - (moment << 30))
    if price < counters[_BEST_PRICE] or vertex == counters[_BEST_VERTEX]:
        counters[_BEST_PRICE], counters[_BEST_VERTEX] = price, vertex


@step
def _current_price(finder: Finder, agenda: Agenda, vertex: int) -> int:
    """Of the vertex at the top of the heap with its partner, or NO_PRICE if either has lost its edges."""
    if agenda.searched_at[vertex] == contractions_made(finder.trigraph):
        return agenda.heap.keys[0]
    if not (finder.trigraph.degrees[vertex] and finder.trigraph.degrees[agenda.partners[vertex]]):
        return NO_PRICE
    return price_of_pair(finder, agenda.counters[_LIMIT], vertex, agenda.partners[vertex])


@step
def _contract_with_partner(finder: Finder, agenda: Agenda, goal: Goal, vertex: int) -> None:
    trigraph, partner, counters = finder.trigraph, agenda.partners[vertex], agenda.counters
    finder.steps[0] += _STEPS_PER_CONTRACTED_ARC * (trigraph.degrees[vertex] + trigraph.degrees[partner])
    contract(trigraph, vertex, partner)
    follow_contraction(finder.matrix, trigraph, vertex, partner)
    discard(agenda.heap, partner)
    for arc in arcs_of(trigraph, vertex):
        head = head_of(trigraph, arc)
        # Searching a hub again for each of its neighbours would be quadratic.
        if not agenda.is_stale[head] and trigraph.degrees[head] <= 4 * (trigraph.degrees[vertex] + counters[_LIMIT]):
            agenda.is_stale[head], agenda.stale[counters[_STALE]] = True, head
            counters[_STALE] += 1
    counters[_LIMIT] = max(counters[_LIMIT], trigraph.peaks[contractions_made(trigraph) - 1])
    spare = min(max(counters[_ALLOWED] - finder.steps[0], 0), _SLACK * goal.steps_each)
    counters[_ALLOWED] = finder.steps[0] + spare + goal.steps_each
    counters[_BEST_PRICE], counters[_BEST_VERTEX] = NO_PRICE, _NONE
