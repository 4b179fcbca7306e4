"""Contracts the cheapest known pair, again and again, and raises the limit only when it finds no pair that keeps it."""

from typing import NamedTuple

import numpy as np

from solvers.budget import Budget, expired
from solvers.compiler.arrays import BoolArray, Int32Array, Int64Array
from solvers.compiler.decorators import kernel, step
from solvers.kernels.heap import Heap, discard, heap_size, least, new_heap, set_key
from solvers.kernels.randomness import random_below
from solvers.twinwidth.clustering.hubs import merge_masks
from solvers.twinwidth.clustering.partners import Finder, cheapest_partner, price_of_pair
from solvers.twinwidth.clustering.prices import NO_PRICE, level_of
from solvers.twinwidth.clustering.throttle import Throttle, effort_at, is_overrun
from solvers.twinwidth.model.matrix import follow_contraction
from solvers.twinwidth.model.trigraph import arcs_of, contract, contractions_made, head_of

_STEPS_PER_CONTRACTED_ARC = 10  # A rough cost in steps, by which work is counted without a clock.
_STEPS_BETWEEN_LOOKS_AT_THE_CLOCK = 20_000  # This is about a tenth of a millisecond.
_LIMIT, _STALE, _EARNED, _ALLOWED, _BEST_PRICE, _BEST_VERTEX, _OVERDRAWN, _FAILURES = range(8)  # See `counters`.
_NONE = -1  # The absence of a vertex.
_FREE_FAILURES = 4  # A few searches that find no pair are normal, and do not count towards raising the limit.
_FAILURES_IN_A_HURRY = 16  # The larger this is, the fewer failed searches make a hurried stage raise the limit.
_MOST_SAVED = 16  # Unused steps are saved from at most this many contractions, so that the effort stays even.
_FIRST_SEARCHES_SHARE = 0.35  # The throttle takes the first search of every vertex to be this share of a stage's work.


class Goal(NamedTuple):
    """A stage makes so many `contractions`, unless the limit would reach `too_wide`.

    A search may scan `steps_each` arcs, which the throttle can lower to `least_steps`. A contraction earns half as many
    for choosing the next. Keeping the limit may take a third of the stage's steps on top, less each time that it rises.
    """

    contractions: int
    limit: int
    too_wide: int
    steps_each: int
    least_steps: int
    is_hurried: bool


class PairAgenda(NamedTuple):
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
def contract_stage(finder: Finder, goal: Goal, throttle: Throttle, budget: Budget) -> int:
    """Return the limit at the end of the stage. A hurried stage makes one pass, and takes any pair within the limit."""
    trigraph, counters = finder.trigraph, np.zeros(8, np.int64)
    count = len(trigraph.starts)
    numbers = np.empty((3, count), np.int32)
    agenda = PairAgenda(new_heap(count), numbers[0], numbers[1], numbers[2], np.zeros(count, np.bool_), counters)
    counters[_LIMIT], counters[_BEST_PRICE], searched, next_look = goal.limit, NO_PRICE, 0, 0
    while contractions_made(trigraph) < goal.contractions and counters[_LIMIT] < goal.too_wide:
        if finder.steps[0] >= next_look:
            if expired(budget) or (is_overrun(throttle) and not goal.is_hurried):
                break
            next_look = finder.steps[0] + _STEPS_BETWEEN_LOOKS_AT_THE_CLOCK
            _set_effort(finder, agenda, goal, throttle, searched)
        if goal.is_hurried:
            vertex, is_chosen = (counters[_BEST_VERTEX], True) if _has_pair(agenda) else (searched, False)
            searched += not is_chosen
        elif searched < count:
            vertex, is_chosen, searched = searched, False, searched + 1
            counters[_ALLOWED] = finder.steps[0] + counters[_EARNED]
        else:
            vertex, is_chosen = _choose(finder, agenda, goal)
        if is_chosen:
            _contract_with_partner(finder, agenda, vertex)
        if vertex != _NONE and not (goal.is_hurried and is_chosen):
            _search(finder, agenda, vertex)
            if goal.is_hurried and trigraph.degrees[vertex]:
                _weigh_failure(agenda)
        if searched == count and (not _has_pair(agenda) if goal.is_hurried else not heap_size(agenda.heap)):
            break
    return int(counters[_LIMIT])


@step
def _set_effort(finder: Finder, agenda: PairAgenda, goal: Goal, throttle: Throttle, searched: int) -> None:
    progress = _FIRST_SEARCHES_SHARE * searched / len(agenda.partners)
    progress += (1 - _FIRST_SEARCHES_SHARE) * contractions_made(finder.trigraph) / goal.contractions
    steps_each = max(int(goal.steps_each * effort_at(throttle, progress, finder.steps[0])), goal.least_steps)
    finder.reach[0], agenda.counters[_EARNED] = steps_each, steps_each // 2


@step
def _choose(finder: Finder, agenda: PairAgenda, goal: Goal) -> tuple[int, bool]:
    """Return the vertex to search next and whether to contract it first, or _NONE if the limit rose instead."""
    counters, vertex, key = agenda.counters, least(agenda.heap), agenda.heap.keys[0]
    spare, is_stuck = counters[_ALLOWED] - finder.steps[0], level_of(key) > counters[_LIMIT]
    if spare <= 0 and not _has_pair(agenda) and _exceeds_overdraft(finder, agenda, goal):
        counters[_LIMIT], counters[_OVERDRAWN], counters[_FAILURES] = counters[_LIMIT] + 1, 0, _FREE_FAILURES
        return _NONE, False
    if counters[_STALE] and (spare > 0 or is_stuck):
        counters[_STALE] -= 1
        agenda.is_stale[agenda.stale[counters[_STALE]]] = False
        return agenda.stale[counters[_STALE]], False
    if _current_price(finder, agenda, vertex) <= key:
        counters[_LIMIT] = max(counters[_LIMIT], level_of(key))
        return _NONE if is_stuck else vertex, not is_stuck
    if spare > 0:
        return vertex, False
    if _has_pair(agenda):
        return counters[_BEST_VERTEX], True
    # The top of the heap can be all vertices that have grown too large, while small ones abound.
    return _some_small_vertex(finder, agenda) if counters[_FAILURES] & 1 else vertex, False


@step
def _has_pair(agenda: PairAgenda) -> bool:
    return level_of(agenda.counters[_BEST_PRICE]) <= agenda.counters[_LIMIT]


@step
def _weigh_failure(agenda: PairAgenda) -> None:
    """In a hurry, the limit rises while most searches find no pair."""
    counters = agenda.counters
    counters[_OVERDRAWN] = max(counters[_OVERDRAWN] + (-2 if _has_pair(agenda) else 1), 0)
    if counters[_OVERDRAWN] > len(agenda.partners) // (_FAILURES_IN_A_HURRY * (counters[_LIMIT] + 1)):
        counters[_LIMIT], counters[_OVERDRAWN] = counters[_LIMIT] + 1, 0


@step
def _exceeds_overdraft(finder: Finder, agenda: PairAgenda, goal: Goal) -> bool:
    """Count a search that found no pair with no steps to spare, and tell whether the limit should now rise."""
    counters = agenda.counters
    counters[_FAILURES] += 1
    if counters[_FAILURES] > _FREE_FAILURES:
        counters[_OVERDRAWN] += finder.steps[0] - counters[_ALLOWED]
    counters[_ALLOWED] = finder.steps[0]
    overdraft = 2 * counters[_EARNED] * goal.contractions // 3 // (1 + counters[_LIMIT] - goal.limit)
    return bool(counters[_OVERDRAWN] > overdraft and counters[_FAILURES] > 2 * _FREE_FAILURES)


@step
def _some_small_vertex(finder: Finder, agenda: PairAgenda) -> int:
    smallest = least(agenda.heap)
    for _ in range(8):
        vertex = agenda.heap.items[random_below(finder.random, heap_size(agenda.heap))]
        if finder.trigraph.degrees[vertex] < finder.trigraph.degrees[smallest]:
            smallest = vertex
    return smallest


@step
def _search(finder: Finder, agenda: PairAgenda, vertex: int) -> None:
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
def _current_price(finder: Finder, agenda: PairAgenda, vertex: int) -> int:
    """Price the heap's top vertex with its partner again. Return NO_PRICE if either has lost its edges."""
    if agenda.searched_at[vertex] == contractions_made(finder.trigraph):
        return agenda.heap.keys[0]
    if not (finder.trigraph.degrees[vertex] and finder.trigraph.degrees[agenda.partners[vertex]]):
        return NO_PRICE
    return price_of_pair(finder, agenda.counters[_LIMIT], vertex, agenda.partners[vertex])


@step
def _contract_with_partner(finder: Finder, agenda: PairAgenda, vertex: int) -> None:
    trigraph, partner, counters = finder.trigraph, agenda.partners[vertex], agenda.counters
    finder.steps[0] += _STEPS_PER_CONTRACTED_ARC * (trigraph.degrees[vertex] + trigraph.degrees[partner])
    # A pair that gains a common neighbour has a vertex on each side, so the smaller side is enough.
    side = vertex if trigraph.degrees[vertex] < trigraph.degrees[partner] else partner
    for arc in arcs_of(trigraph, side):
        head = head_of(trigraph, arc)
        # Searching a hub again for each of its neighbours would be quadratic.
        if not agenda.is_stale[head] and trigraph.degrees[head] <= 4 * (trigraph.degrees[side] + counters[_LIMIT]):
            agenda.is_stale[head], agenda.stale[counters[_STALE]] = True, head
            counters[_STALE] += 1
    contract(trigraph, vertex, partner)
    follow_contraction(finder.matrix, trigraph, vertex, partner)
    merge_masks(finder.hubs, vertex, partner)
    discard(agenda.heap, partner)
    counters[_LIMIT] = max(counters[_LIMIT], trigraph.peaks[contractions_made(trigraph) - 1])
    spare = min(max(counters[_ALLOWED] - finder.steps[0], 0), _MOST_SAVED * counters[_EARNED])
    counters[_ALLOWED] = finder.steps[0] + spare + counters[_EARNED]
    counters[_BEST_PRICE], counters[_BEST_VERTEX], counters[_FAILURES] = NO_PRICE, _NONE, 0
