"""Finds a vertex its cheapest partner within distance two.

What the pair shares is counted for all partners at once, along paths of two edges or in the matrix. That gives
estimates, and the best few of those are priced exactly.
"""

from typing import NamedTuple

import numpy as np

from solvers.compiler.arrays import Int32Array, Int64Array
from solvers.compiler.decorators import step
from solvers.kernels.bits import bit_length, popcount
from solvers.kernels.randomness import RandomState, random_below
from solvers.twinwidth.clustering.hubs import Hubs, hub_tolls, hubs_of, shared_hubs
from solvers.twinwidth.clustering.prices import (
    NO_PRICE,
    UNIT,
    Strategy,
    as_pivot,
    exact_price,
    fare_between,
    price_of,
    relief_of,
    toll_at,
)
from solvers.twinwidth.model.matrix import ALL, BLACK_ONLY, Matrix
from solvers.twinwidth.model.trigraph import BLACK, Trigraph, arcs_of, colour_of, head_of, unmark_neighbours

WORDS_PER_STEP = 6  # A step is about the time that it takes to follow an arc, in which this many words can be compared.
_ARC, _SAVING = 2, 1 << 30  # These units put two sums in one integer. Its lowest bit marks a partner as listed.
_HUB_SHARE = 32  # A search spends one part in this many of its reach on samples of the hubs' lists.
_MOST_PRICED = 12  # A longer shortlist makes up for worse estimates, but each entry costs a scan of its arcs.
_LEAST_WHOLE_LISTS = 4  # A sample of fewer lists says too little about a partner.
_STEPS_PER_SEARCH, _STEPS_PER_PARTNER, _STEPS_PER_PRICED_ARC = 100, 2, 3  # These are rough costs.


class Finder(NamedTuple):
    """`shared[v]` has _ARC for each of the pair's arcs that would not be a red edge of the merged vertex, and _SAVING
    for each unit of cost that sharing saves besides. It is 0 only if v is not listed, as all are between searches.

    A search scans about `reach[0]` arcs at most.
    """

    trigraph: Trigraph
    matrix: Matrix
    hubs: Hubs
    strategy: Strategy
    random: RandomState
    reach: Int64Array
    shared: Int64Array
    partners: Int32Array
    estimates: Int64Array
    shortlist: Int32Array
    steps: Int64Array


def new_finder(trigraph: Trigraph, matrix: Matrix, strategy: Strategy, reach: int, random: RandomState) -> Finder:
    count = len(trigraph.starts)
    return Finder(
        trigraph,
        matrix,
        hubs_of(trigraph, reach // 8),
        strategy,
        random,
        reach=np.array([reach], np.int64),
        shared=np.zeros(count, np.int64),
        partners=np.empty(count + 1, np.int32),
        estimates=np.empty(_MOST_PRICED, np.int64),
        shortlist=np.empty(_MOST_PRICED, np.int32),
        steps=np.zeros(1, np.int64),
    )


@step
def cheapest_partner(finder: Finder, limit: int, vertex: int) -> tuple[int, int]:
    """Return the price and the partner. The vertex must have an edge."""
    trigraph = finder.trigraph
    pivot, paths, hub_count = as_pivot(trigraph, finder.strategy, limit, vertex), 0, 0
    for arc in arcs_of(trigraph, vertex):
        is_hub = finder.hubs.is_hub[head_of(trigraph, arc)]
        paths += 0 if is_hub else trigraph.degrees[head_of(trigraph, arc)]
        hub_count += is_hub
    matrix_steps = finder.matrix.shape[1] * finder.matrix.shape[2] // WORDS_PER_STEP
    if 0 < matrix_steps < min(paths, 2 * finder.reach[0]):
        count, tolls, are_bounds, uses_masks = _compare_rows(finder, vertex), 0, not pivot.tolls, False
        finder.steps[0] += matrix_steps
    else:
        longest = paths if paths <= finder.reach[0] else finder.reach[0] // trigraph.degrees[vertex] + 2
        count, tolls = _follow_paths(finder, limit, vertex, longest, _stride(finder, vertex, longest, paths))
        if hub_count:
            count = _sample_around_hubs(finder, vertex, count, finder.reach[0] // (_HUB_SHARE * hub_count) + 2)
        are_bounds, uses_masks = paths <= finder.reach[0] and not hub_count, len(finder.hubs.vertices) > 0
    _make_shortlist(finder, limit, vertex, tolls, count, uses_masks)
    finder.steps[0] += _STEPS_PER_SEARCH + _STEPS_PER_PARTNER * (1 + uses_masks) * count + 8 * trigraph.degrees[vertex]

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
def _stride(finder: Finder, vertex: int, longest: int, paths: int) -> int:
    """Return s such that one in s of the neighbours' long lists can be scanned whole, or 0 if that is too few lists.

    All partners are then judged by the same neighbours, so that a near twin stands out. Pieces of all lists would
    drown it in noise.
    """
    trigraph, long_lists, long_paths = finder.trigraph, 0, 0
    if longest >= paths:
        return 0
    for arc in arcs_of(trigraph, vertex):
        neighbour = head_of(trigraph, arc)
        if trigraph.degrees[neighbour] > longest and not finder.hubs.is_hub[neighbour]:
            long_lists, long_paths = long_lists + 1, long_paths + trigraph.degrees[neighbour]
    stride = long_paths // max(finder.reach[0] - paths + long_paths, 1) + 1
    return stride if long_lists >= _LEAST_WHOLE_LISTS * stride else 0


@step
def _follow_paths(finder: Finder, limit: int, vertex: int, longest: int, stride: int) -> tuple[int, int]:
    """List the partners and what they share, except hubs. Return their number and the tolls on the vertex's side."""
    trigraph, strategy, count, tolls = finder.trigraph, finder.strategy, 0, 0
    wait = random_below(finder.random, stride) if stride else 0
    for arc in arcs_of(trigraph, vertex):
        neighbour = head_of(trigraph, arc)
        toll = 0 if finder.hubs.is_hub[neighbour] else toll_at(trigraph, strategy, limit, neighbour)
        if colour_of(trigraph, arc) == BLACK:
            count, tolls = _share(finder, count, neighbour, 2 * _ARC + _SAVING * toll), tolls + toll
            by_black, by_red = 2 * _ARC + _SAVING * (toll - int(UNIT * strategy.black)), _ARC + _SAVING * toll
        else:
            count = _share(finder, count, neighbour, 2 * _ARC)
            by_black, by_red = _ARC, _ARC + _SAVING * int(strategy.refund * toll)
        if not finder.hubs.is_hub[neighbour]:
            length = longest
            if stride and trigraph.degrees[neighbour] > longest:
                length, wait = (0, wait - 1) if wait else (trigraph.degrees[neighbour], stride - 1)
                by_black, by_red = stride * by_black, stride * by_red
            first, last = _stretch(finder, neighbour, length)
            for code in trigraph.codes[first:last]:
                count = _share(finder, count, code >> 1, by_red if code & 1 else by_black)
    return count, tolls


@step
def _sample_around_hubs(finder: Finder, vertex: int, count: int, longest: int) -> int:
    trigraph = finder.trigraph
    for arc in arcs_of(trigraph, vertex):
        if finder.hubs.is_hub[head_of(trigraph, arc)]:
            first, last = _stretch(finder, head_of(trigraph, arc), longest)
            for code in trigraph.codes[first:last]:
                count = _share(finder, count, code >> 1, finder.shared[code >> 1] == 0)
    return count


@step
def _stretch(finder: Finder, vertex: int, longest: int) -> tuple[int, int]:
    """Return the range of the vertex's arcs, or of a random run of them if there are more than `longest`."""
    first, degree = finder.trigraph.starts[vertex], finder.trigraph.degrees[vertex]
    if degree > longest:
        first += random_below(finder.random, degree - longest + 1)
    finder.steps[0] += min(degree, longest)
    return first, first + min(degree, longest)


@step
def _share(finder: Finder, count: int, partner: int, amount: int) -> int:
    # Unsigned indices spare the test for negative ones, in the hottest loop of all.
    before = finder.shared[np.uint64(partner)]
    finder.shared[np.uint64(partner)], finder.partners[np.uint64(count)] = before + amount, partner
    return count + (before == 0)


@step
def _compare_rows(finder: Finder, vertex: int) -> int:
    """List the partners and what they share, as `_follow_paths` does, but from the matrix and without the tolls."""
    matrix, shared = finder.matrix, finder.shared
    for layer in (ALL, BLACK_ONLY):
        amount = _ARC - _SAVING * int(UNIT * finder.strategy.black)
        for word in range(matrix.shape[1]):
            words, own = matrix[layer, word], matrix[layer, word, vertex]
            if own and layer == ALL:
                for partner in range(len(words)):
                    shared[partner] += _ARC * popcount(words[partner] & own)
            elif own:
                for partner in range(len(words)):
                    shared[partner] += amount * popcount(words[partner] & own)
    for arc in arcs_of(finder.trigraph, vertex):
        shared[head_of(finder.trigraph, arc)] += 2 * _ARC
    count = 0
    for partner in range(len(shared)):
        finder.partners[count] = partner
        count += shared[partner] != 0
    return count


@step
def _make_shortlist(finder: Finder, limit: int, vertex: int, tolls: int, count: int, uses_masks: bool) -> None:
    """List the partners with the lowest estimates, in order. An estimate lacks the tolls on the partner's side."""
    trigraph, strategy, estimates, shortlist = finder.trigraph, finder.strategy, finder.estimates, finder.shortlist
    for index in range(len(estimates)):
        estimates[index] = NO_PRICE
    length = min(max(bit_length(finder.reach[0]) - 4, 2), len(estimates))
    own_cost = tolls - relief_of(trigraph, strategy, vertex)
    for partner in finder.partners[:count]:
        shared, finder.shared[partner] = finder.shared[partner], 0
        reds = trigraph.degrees[vertex] + trigraph.degrees[partner] - (shared & (_SAVING - 1)) // _ARC
        cost = own_cost - shared // _SAVING - relief_of(trigraph, strategy, partner)
        cost += fare_between(strategy, vertex, partner)
        if uses_masks:
            hub_arcs, hub_cost = shared_hubs(finder.hubs, strategy, vertex, partner)
            reds, cost = reds - hub_arcs, cost + hub_cost
        estimate, place = price_of(max(reds, limit), cost + UNIT * reds), length - 1
        if uses_masks and estimate < estimates[place]:
            hub_cost, overflows = hub_tolls(finder.hubs, trigraph, strategy, limit, vertex, partner)
            estimate = price_of(max(reds, limit + overflows), cost + hub_cost + UNIT * reds)
        if estimate < estimates[place] and partner != vertex:
            while place and estimate < estimates[place - 1]:
                estimates[place], shortlist[place] = estimates[place - 1], shortlist[place - 1]
                place -= 1
            estimates[place], shortlist[place] = estimate, partner
