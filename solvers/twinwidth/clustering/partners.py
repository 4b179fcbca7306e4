"""Finds a vertex its cheapest partner within distance two.

What the pair shares is counted for all partners at once, along paths of two edges or in the matrix. That gives
estimates, and the best few of those are priced exactly.
"""

from typing import NamedTuple

import numpy as np

from solvers.arrays import Int32Array, Int64Array
from solvers.compiling import step
from solvers.kernels.bits import popcount
from solvers.kernels.randomness import RandomState, random_below
from solvers.twinwidth.clustering.prices import (
    NO_PRICE,
    UNIT,
    Pivot,
    Strategy,
    as_pivot,
    exact_price,
    fare_between,
    price_of,
    relief_of,
    toll_at,
)
from solvers.twinwidth.matrix import ALL, BLACK_ONLY, Matrix
from solvers.twinwidth.trigraph import BLACK, Trigraph, arcs_of, colour_of, head_of, unmark_neighbours

WORDS_PER_STEP = 6
"""A step is about the time that it takes to follow an arc."""
_SAVING = 1 << 28
_MOST_PRICED = 12
_STEPS_PER_SEARCH, _STEPS_PER_PARTNER, _STEPS_PER_PRICED_ARC = 100, 2, 3


class Finder(NamedTuple):
    """`shared[v]` counts the pair's arcs that would not be red edges of the merged vertex, plus _SAVING for each unit
    of cost that sharing saves besides. It is all zero between searches. A search scans about `reach` arcs at most.
    """

    trigraph: Trigraph
    matrix: Matrix
    strategy: Strategy
    reach: int
    random: RandomState
    shared: Int64Array
    partners: Int32Array
    estimates: Int64Array
    shortlist: Int32Array
    steps: Int64Array


def new_finder(trigraph: Trigraph, matrix: Matrix, strategy: Strategy, reach: int, random: RandomState) -> Finder:
    count, priced = len(trigraph.starts), min(max(reach.bit_length() - 2, 2), _MOST_PRICED)
    shared, partners = np.zeros(count, np.int64), np.empty(count + 1, np.int32)
    estimates, shortlist = np.empty(priced, np.int64), np.empty(priced, np.int32)
    return Finder(
        trigraph, matrix, strategy, reach, random, shared, partners, estimates, shortlist, np.zeros(1, np.int64)
    )


@step
def cheapest_partner(finder: Finder, limit: int, vertex: int) -> tuple[int, int]:
    """The price and the partner. The vertex has an edge."""
    trigraph = finder.trigraph
    pivot, paths = as_pivot(trigraph, finder.strategy, limit, vertex), 0
    for arc in arcs_of(trigraph, vertex):
        paths += trigraph.degrees[head_of(trigraph, arc)]
    matrix_steps = finder.matrix.shape[1] * finder.matrix.shape[2] // WORDS_PER_STEP
    if 0 < matrix_steps < min(paths, 2 * finder.reach):
        count, are_bounds = _compare_rows(finder, vertex), not pivot.tolls
        finder.steps[0] += matrix_steps
        _make_shortlist(finder, limit, Pivot(vertex, 0, 0), count)
    else:
        longest = paths if paths <= finder.reach else finder.reach // trigraph.degrees[vertex] + 2
        count, are_bounds = _follow_paths(finder, limit, vertex, longest), paths <= finder.reach
        _make_shortlist(finder, limit, pivot, count)
    finder.steps[0] += _STEPS_PER_SEARCH + _STEPS_PER_PARTNER * count + 8 * trigraph.degrees[vertex]

    best, best_partner = NO_PRICE, -1
    for index in range(len(finder.shortlist)):
        price, partner = finder.estimates[index], finder.shortlist[index]
        if price == NO_PRICE or (are_bounds and price >= best):
            break
        # A hub is no match for it, whatever the exact price.
        if trigraph.degrees[partner] <= 4 * (trigraph.degrees[vertex] + limit + 1):
            price = exact_price(trigraph, finder.strategy, limit, pivot, partner)
            finder.steps[0] += _STEPS_PER_PRICED_ARC * trigraph.degrees[partner]
        price += random_below(finder.random, 1 + int(UNIT * finder.strategy.noise))
        if price < best:
            best, best_partner = price, partner
    unmark_neighbours(trigraph, vertex)
    return best, best_partner


@step
def price_of_pair(finder: Finder, limit: int, vertex: int, partner: int) -> int:
    trigraph = finder.trigraph
    price = exact_price(trigraph, finder.strategy, limit, as_pivot(trigraph, finder.strategy, limit, vertex), partner)
    unmark_neighbours(trigraph, vertex)
    finder.steps[0] += _STEPS_PER_PRICED_ARC * (trigraph.degrees[vertex] + trigraph.degrees[partner])
    return price


@step
def _follow_paths(finder: Finder, limit: int, vertex: int, longest: int) -> int:
    """List the partners and what they share. Of a long list, only a random stretch of `longest` arcs is scanned."""
    trigraph, strategy, count = finder.trigraph, finder.strategy, 0
    for arc in arcs_of(trigraph, vertex):
        neighbour = head_of(trigraph, arc)
        toll = toll_at(trigraph, strategy, limit, neighbour)
        if colour_of(trigraph, arc) == BLACK:
            count = _share(finder, count, neighbour, 2 + _SAVING * toll)
            by_black, by_red = 2 + _SAVING * (toll - int(UNIT * strategy.black)), 1 + _SAVING * toll
        else:
            count = _share(finder, count, neighbour, 2)
            by_black, by_red = 1, 1 + _SAVING * int(strategy.refund * toll)
        first, length = trigraph.starts[neighbour], min(trigraph.degrees[neighbour], longest)
        if length < trigraph.degrees[neighbour]:
            first += random_below(finder.random, trigraph.degrees[neighbour] - length + 1)
        for code in trigraph.codes[first : first + length]:
            count = _share(finder, count, code >> 1, by_red if code & 1 else by_black)
        finder.steps[0] += length
    return count


@step
def _share(finder: Finder, count: int, partner: int, amount: int) -> int:
    # Unsigned indices spare the test for negative ones, in the hottest loop of all.
    before = finder.shared[np.uint64(partner)]
    finder.shared[np.uint64(partner)], finder.partners[np.uint64(count)] = before + amount, partner
    return count + (before == 0)


@step
def _compare_rows(finder: Finder, vertex: int) -> int:
    """The same as `_follow_paths`, without the tolls."""
    matrix, shared = finder.matrix, finder.shared
    for layer in (ALL, BLACK_ONLY):
        amount = 1 if layer == ALL else 1 - _SAVING * int(UNIT * finder.strategy.black)
        for word in range(matrix.shape[1]):
            words, own = matrix[layer, word], matrix[layer, word, vertex]
            if own and layer == ALL:
                for partner in range(len(words)):
                    shared[partner] += popcount(words[partner] & own)
            elif own:
                for partner in range(len(words)):
                    shared[partner] += amount * popcount(words[partner] & own)
    for arc in arcs_of(finder.trigraph, vertex):
        shared[head_of(finder.trigraph, arc)] += 2
    count = 0
    for partner in range(len(shared)):
        finder.partners[count] = partner
        count += shared[partner] != 0
    return count


@step
def _make_shortlist(finder: Finder, limit: int, pivot: Pivot, count: int) -> None:
    """The partners with the lowest estimates, in order. An estimate lacks the tolls on the partner's side."""
    trigraph, estimates, shortlist = finder.trigraph, finder.estimates, finder.shortlist
    for index in range(len(estimates)):
        estimates[index] = NO_PRICE
    own_cost = pivot.tolls - relief_of(trigraph, finder.strategy, pivot.vertex)
    for partner in finder.partners[:count]:
        shared, finder.shared[partner] = finder.shared[partner], 0
        reds = trigraph.degrees[pivot.vertex] + trigraph.degrees[partner] - (shared & (_SAVING - 1))
        cost = own_cost + UNIT * reds - shared // _SAVING - relief_of(trigraph, finder.strategy, partner)
        cost += fare_between(finder.strategy, pivot.vertex, partner)
        estimate, place = price_of(max(reds, limit), cost), len(estimates) - 1
        if estimate < estimates[place] and partner != pivot.vertex:
            while place and estimate < estimates[place - 1]:
                estimates[place], shortlist[place] = estimates[place - 1], shortlist[place - 1]
                place -= 1
            estimates[place], shortlist[place] = estimate, partner
