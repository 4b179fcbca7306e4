"""Simulated annealing on the set of granted wishes: a move grants one wish, and revokes those that stand in its way."""

import math
from typing import NamedTuple

import numpy as np

from solvers.budget import Budget, expired
from solvers.compiler.arrays import BoolArray, Int32Array
from solvers.compiler.decorators import kernel, step
from solvers.graph import arcs, degree
from solvers.kernels.randomness import RandomState, random_below
from solvers.mhv.model.precoloured import MIXED, NO_COLOUR
from solvers.mhv.model.wishes import Wishes, outcome

_DIE = 1 << 30  # A chance is compared with a random integer below this.


class Annealing(NamedTuple):
    """`holds[v]` counts the wishes marked granted that have v as a member. Each of them is truly granted."""

    wishes: Wishes
    colours: Int32Array
    granted: BoolArray
    holds: Int32Array
    in_the_way: Int32Array


@kernel
def anneal(
    wishes: Wishes,
    colours: Int32Array,
    hottest: float,
    coldest: float,
    sweeps: int,
    random: RandomState,
    budget: Budget,
) -> None:
    """Cool evenly, trying about one move for each wish in a sweep."""
    count = len(colours)
    state = Annealing(wishes, colours, np.zeros(count, np.bool_), np.zeros(count, np.int32), np.empty(64, np.int32))
    for wish in range(count):
        if outcome(wishes, wish, colours) != MIXED:
            _mark(state, wish, 1)
    for sweep in range(sweeps):
        if expired(budget):
            return
        temperature = hottest + (coldest - hottest) * sweep / sweeps
        _sweep(state, math.exp(-1 / temperature), random)


@step
def _sweep(state: Annealing, odds: float, random: RandomState) -> None:
    """A move that loses d wishes more than it grants is made with probability odds^d."""
    wishes = state.wishes
    for wish in range(len(state.colours)):
        size = degree(wishes.members, wish)
        if state.granted[wish] or size == 0:
            continue
        colour = wishes.demands[wish]
        if colour == NO_COLOUR:
            colour = state.colours[wishes.members.neighbours[wishes.members.offsets[wish] + random_below(random, size)]]
        affordable, draw, chance = 1, random_below(random, _DIE), odds * _DIE
        while draw < chance and affordable < len(state.in_the_way):
            affordable, chance = affordable + 1, chance * odds
        count = _list_in_the_way(state, wish, colour, affordable)
        if count <= affordable:
            for other in state.in_the_way[:count]:
                _mark(state, other, -1)
            for arc in arcs(wishes.members, wish):
                state.colours[wishes.members.neighbours[arc]] = colour
            _mark(state, wish, 1)


@step
def _list_in_the_way(state: Annealing, wish: int, colour: int, most: int) -> int:
    """Return how many granted wishes the move would revoke, but give up once that is more than `most`."""
    wishes = state.wishes
    count = 0
    for arc in arcs(wishes.members, wish):
        member = wishes.members.neighbours[arc]
        if state.colours[member] == colour or state.holds[member] == 0:
            continue
        if state.holds[member] > most:
            return most + 1
        for onward in arcs(wishes.of_vertex, member):
            other = wishes.of_vertex.neighbours[onward]
            is_new = state.granted[other]
            for index in range(count):
                is_new &= state.in_the_way[index] != other
            if is_new:
                if count == most:
                    return most + 1
                state.in_the_way[count] = other
                count += 1
    return count


@step
def _mark(state: Annealing, wish: int, change: int) -> None:
    state.granted[wish] = change > 0
    for arc in arcs(state.wishes.members, wish):
        state.holds[state.wishes.members.neighbours[arc]] += change
