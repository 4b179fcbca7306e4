"""Descent by expansion moves, and the two operators that carry it on from a local optimum."""

from typing import NamedTuple

import numpy as np

from solvers.budget import Budget, expired
from solvers.compiler.arrays import BoolArray, Int32Array
from solvers.compiler.decorators import kernel, step
from solvers.graph import arcs, degree
from solvers.kernels.bags import copy_into
from solvers.kernels.randomness import RandomState, random_below, random_permutation
from solvers.mhv.model.colour_switch import Move, choose, new_move, set_roles
from solvers.mhv.model.precoloured import MIXED, Precoloured, allows
from solvers.mhv.model.wishes import Wishes, outcome, wishes_of


class LocalSearch(NamedTuple):
    """`colours` is the colouring being worked on, and `outcomes` the outcome of each wish under it."""

    wishes: Wishes
    colour_count: int
    random: RandomState
    move: Move
    colours: Int32Array
    outcomes: Int32Array


@kernel
def new_local_search(problem: Precoloured, random: RandomState) -> LocalSearch:
    count = len(problem.fixed)
    colours, outcomes = np.empty(count, np.int32), np.empty(count, np.int32)
    return LocalSearch(wishes_of(problem), len(problem.palette), random, new_move(count), colours, outcomes)


@kernel
def descend(search: LocalSearch, sideways: bool, budget: Budget) -> tuple[int, bool]:
    """Expand colour after colour until none gains. Return the number of happy vertices, and whether it finished.

    With `sideways`, a move also switches the vertices that make no difference, which walks across plateaus.
    """
    happy = _assess(search)
    order = random_permutation(search.random, search.colour_count)
    turn = fruitless = 0
    while fruitless < len(order):
        before = happy
        if _expand(search, order[turn % len(order)], sideways, budget):
            happy = _assess(search)
        if expired(budget):
            return happy, False
        # A colour that has just gained cannot gain again until another has.
        fruitless = 1 if happy > before else fruitless + 1
        turn += 1
    return happy, True


@step
def _assess(search: LocalSearch) -> int:
    happy = 0
    for wish in range(len(search.colours)):
        search.outcomes[wish] = outcome(search.wishes, wish, search.colours)
        happy += search.outcomes[wish] != MIXED
    return happy


@step
def _expand(search: LocalSearch, colour: int, largest: bool, budget: Budget) -> bool:
    """Return whether any vertex switched."""
    wishes, move = search.wishes, search.move
    move.largest[0] = largest
    for vertex in range(len(search.colours)):
        movable = search.colours[vertex] != colour and degree(wishes.of_vertex, vertex) > 0
        at_stake = search.outcomes[vertex] != colour and degree(wishes.members, vertex) > 0
        is_gain, is_loss = allows(wishes.demands[vertex], colour), search.outcomes[vertex] != MIXED
        set_roles(move, vertex, movable, at_stake and is_gain, at_stake and is_loss)
    if choose(wishes, move, budget) == 0:
        return False
    for vertex in range(len(search.colours)):
        if move.switches[vertex]:
            search.colours[vertex] = colour
    return True


@kernel
def fuse(search: LocalSearch, best: Int32Array) -> int:
    """Take into `best` each patch in which the working colouring differs from it and is no worse. Return the gain.

    Differing vertices are in one patch if they share a wish, so patches can be judged one by one.
    """
    wishes = search.wishes
    patch = np.empty(len(best), np.int32)
    in_a_patch, judged = np.zeros(len(best), np.bool_), np.zeros(len(best), np.bool_)
    total = 0
    for start in range(len(best)):
        if best[start] == search.colours[start] or in_a_patch[start]:
            continue
        patch[0], in_a_patch[start] = start, True
        done, size, gain = 0, 1, 0
        while done < size:
            for arc in arcs(wishes.of_vertex, patch[done]):
                wish = wishes.of_vertex.neighbours[arc]
                if not judged[wish]:
                    judged[wish] = True
                    gain += (outcome(wishes, wish, search.colours) != MIXED) - (outcome(wishes, wish, best) != MIXED)
                    size = _extend_patch(search, best, wish, in_a_patch, patch, size)
            done += 1
        if gain >= 0:
            total += gain
            for index in range(size):
                best[patch[index]] = search.colours[patch[index]]
    return total


@step
def _extend_patch(
    search: LocalSearch, best: Int32Array, wish: int, in_a_patch: BoolArray, patch: Int32Array, size: int
) -> int:
    for arc in arcs(search.wishes.members, wish):
        member = search.wishes.members.neighbours[arc]
        if best[member] != search.colours[member] and not in_a_patch[member]:
            in_a_patch[member], patch[size] = True, member
            size += 1
    return size


@kernel
def shake(search: LocalSearch, best: Int32Array, grants: int) -> None:
    """Work on a copy of `best` in which `grants` wishes, drawn at random, are granted by force."""
    wishes = search.wishes
    copy_into(best, search.colours)
    for _ in range(grants):
        wish = random_below(search.random, len(best))
        colour = wishes.demands[wish]
        if colour < 0:
            colour = random_below(search.random, search.colour_count)
        for arc in arcs(wishes.members, wish):
            search.colours[wishes.members.neighbours[arc]] = colour


@kernel
def improve(search: LocalSearch, best: Int32Array, rounds: int, budget: Budget) -> tuple[int, int]:
    """Shake, descend and fuse, until `best` gains or the rounds are used up. Return the gain and the rounds."""
    for done in range(rounds):
        # From a few wishes to more than all of them, which is a restart.
        shake(search, best, 1 + (4 * len(best) >> random_below(search.random, 8)))
        descend(search, random_below(search.random, 2) == 0, budget)
        gain = fuse(search, best)
        if gain or expired(budget):
            return gain, done + 1
    return 0, rounds
