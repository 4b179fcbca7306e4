"""One round of the main loop: sample pairs (section 4), price them, and contract the best (section 5)."""

from typing import NamedTuple

import numpy as np

from solvers.budget import Budget, expired
from solvers.compiler.arrays import BoolArray, Int32Array, Int64Array
from solvers.compiler.decorators import kernel, step
from solvers.kernels.randomness import RandomState, random_below
from solvers.twinwidth.model.matrix import Matrix, follow_contraction
from solvers.twinwidth.model.sequences import with_edges
from solvers.twinwidth.model.trigraph import Trigraph, arcs_of, contract, head_of
from solvers.twinwidth.sampling.costs import Census, cost_by_lists, costs_by_matrix, least_cost

_UNPRICED = 2**63 - 1  # This is above every real cost.
_STEPS_PER_PAIR, _STEPS_PER_PRICED_ARC, _STEPS_PER_CONTRACTED_ARC = 40, 2, 8  # These are rough costs.
_LEAST_GAP = 16  # Pairs whose degrees are this close are always priced, so that the gap seldom has to double.


class Sampler(NamedTuple):
    """The first `live_count[0]` of `live` are the vertices with edges, and `places` says where each is."""

    trigraph: Trigraph
    matrix: Matrix
    census: Census
    live: Int32Array
    places: Int32Array
    live_count: Int64Array
    is_merged: BoolArray
    random: RandomState
    steps: Int64Array


def new_state(trigraph: Trigraph, matrix: Matrix, random: RandomState) -> Sampler:
    live, places = with_edges(trigraph), np.cumsum(trigraph.degrees > 0, dtype=np.int32) - 1
    counts = np.bincount(trigraph.red_degrees, minlength=len(places) + 1).astype(np.int32)
    census = Census(counts, np.array([trigraph.red_degrees.max(initial=0)], np.int64))
    count, is_merged = np.array([len(live)], np.int64), np.zeros(len(places), np.bool_)
    return Sampler(trigraph, matrix, census, live, places, count, is_merged, random, np.zeros(1, np.int64))


def play_round(state: Sampler, sample_size: int, min_pairs: int, budget: Budget) -> int:
    """Return the steps taken."""
    pairs, count = _sample(state, sample_size), int(state.live_count[0])
    min_pairs = min(min_pairs, sample_size)
    state.steps[0] = _STEPS_PER_PAIR * sample_size
    if state.matrix.size:
        reddest = state.live[np.argsort(-state.trigraph.red_degrees[state.live[:count]], kind="stable")]
        costs = costs_by_matrix(state.trigraph, state.matrix, reddest, pairs)
        state.steps[0] += state.matrix.shape[1] * (sample_size // 2 + count)
    else:
        costs, gap = np.full(sample_size, _UNPRICED), max(int(state.census.highest[0]), _LEAST_GAP)
        while _price_within(state, pairs, costs, gap, budget) < min_pairs and gap < count and not budget.spent():
            gap *= 2
    worst_accepted = np.partition(costs, min_pairs - 1)[min_pairs - 1]
    selected = np.flatnonzero(costs <= worst_accepted)
    selected = selected[np.argsort(costs[selected], kind="stable")]
    _contract_selected(state, pairs[selected], min_pairs, worst_accepted, budget)
    return int(state.steps[0])


@kernel
def _sample(state: Sampler, size: int) -> Int32Array:
    """Draw pairs of a vertex and a first or second neighbour, or with the matrix, of any two vertices."""
    pairs, count = np.empty((size, 2), np.int32), state.live_count[0]
    for index in range(size):
        place = random_below(state.random, count)
        vertex = state.live[place]
        if state.matrix.shape[1]:
            other = state.live[(place + 1 + random_below(state.random, count - 1)) % count]
        else:
            other = _random_neighbour(state, vertex)
            if random_below(state.random, 2):
                second = _random_neighbour(state, other)
                other = other if second == vertex else second
        pairs[index, 0], pairs[index, 1] = vertex, other
    return pairs


@step
def _random_neighbour(state: Sampler, vertex: int) -> int:
    trigraph = state.trigraph
    return head_of(trigraph, trigraph.starts[vertex] + random_below(state.random, trigraph.degrees[vertex]))


@kernel
def _price_within(state: Sampler, pairs: Int32Array, costs: Int64Array, gap: int, budget: Budget) -> int:
    """Price the pairs whose degrees differ by at most `gap`. Return how many are cheaper than any unpriced one."""
    degrees, cheaper = state.trigraph.degrees, 0
    for index in range(len(pairs)):
        vertex, other = pairs[index, 0], pairs[index, 1]
        if costs[index] == _UNPRICED and abs(degrees[vertex] - degrees[other]) <= gap:
            costs[index] = cost_by_lists(state.trigraph, state.census, vertex, other)
            state.steps[0] += _STEPS_PER_PRICED_ARC * (degrees[vertex] + degrees[other])
        cheaper += costs[index] < least_cost(state.census, gap + 1)
        if index % 64 == 0 and expired(budget):
            break
    return cheaper


@kernel
def _contract_selected(state: Sampler, pairs: Int32Array, min_pairs: int, worst_accepted: int, budget: Budget) -> None:
    """Contract `min_pairs` of the pairs, and then those that still tie with the worst of these.

    A pair with a vertex that has been merged since it was priced must always tie.
    """
    trigraph, is_merged, made = state.trigraph, state.is_merged, 0
    for index in range(len(pairs)):
        vertex, other = pairs[index, 0], pairs[index, 1]
        if expired(budget):
            break
        if trigraph.degrees[vertex] and trigraph.degrees[other]:
            arc_count = trigraph.degrees[vertex] + trigraph.degrees[other]
            state.steps[0] += _STEPS_PER_PRICED_ARC * arc_count
            is_as_priced = made < min_pairs and not is_merged[vertex] and not is_merged[other]
            if is_as_priced or cost_by_lists(trigraph, state.census, vertex, other) <= worst_accepted:
                _contract(state, vertex, other)
                state.steps[0] += _STEPS_PER_CONTRACTED_ARC * arc_count
                made, is_merged[vertex] = made + 1, True
    for index in range(len(pairs)):
        is_merged[pairs[index, 0]] = False


@step
def _contract(state: Sampler, kept: int, dropped: int) -> None:
    trigraph, (counts, highest) = state.trigraph, state.census
    # Each neighbour leaves the census once, and comes back with its new red degree.
    for vertex in (kept, dropped):
        _leave_census(state, vertex)
        for arc in arcs_of(trigraph, vertex):
            _leave_census(state, head_of(trigraph, arc))
    contract(trigraph, kept, dropped)
    follow_contraction(state.matrix, trigraph, kept, dropped)
    for arc in arcs_of(trigraph, kept):
        _enter_census(state, head_of(trigraph, arc))
    _enter_census(state, kept)
    _enter_census(state, dropped)
    for vertex in (kept, dropped):
        if not trigraph.degrees[vertex]:
            state.live_count[0] -= 1
            last = state.live[state.live_count[0]]
            state.live[state.places[vertex]], state.places[last] = last, state.places[vertex]
    while highest[0] and not counts[highest[0]]:
        highest[0] -= 1


@step
def _leave_census(state: Sampler, vertex: int) -> None:
    """Take the vertex out of the census, unless it is out already. While it is out, its place is negative."""
    if state.places[vertex] >= 0:
        state.places[vertex] = ~state.places[vertex]
        state.census.counts[state.trigraph.red_degrees[vertex]] -= 1


@step
def _enter_census(state: Sampler, vertex: int) -> None:
    state.places[vertex] = ~state.places[vertex]
    state.census.counts[state.trigraph.red_degrees[vertex]] += 1
    state.census.highest[0] = max(state.census.highest[0], state.trigraph.red_degrees[vertex])
