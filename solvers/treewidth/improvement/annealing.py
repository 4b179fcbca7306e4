"""Simulated annealing on elimination trees.

A move lifts or lowers one vertex by a series of rotations, for as long as a random allowance pays for the bags that
grow. Single rotations would make a random walk of it, and take the square of the time to go as far.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvers.budget import Budget, expired
from solvers.compiler.arrays import Int32Array, Int64Array, WordArray
from solvers.compiler.decorators import kernel, step
from solvers.kernels.randomness import RandomState, random_below
from solvers.treewidth.improvement.rotations import (
    FIRST_CHILD,
    NEXT,
    PARENT,
    WIDTH,
    RotationTree,
    is_in_a_run,
    new_tree,
    rotate,
    rotate_in_a_run,
    try_rotation,
    write_order,
)

_STAGES = 100  # The temperature falls in this many steps, each of which computes the table of costs again.
_LAST_TEMPERATURE, _LAST_SCALE = 0.3, 0.02  # At the end, wide bags seldom grow, and narrower ones cost little.
_LEAST_COST = 0.003  # Even a small bag costs a little, so that bags do not grow for free.
_CURRENT, _BEST = range(2)  # The indices into `Annealer.widths`.


class Cooling(NamedTuple):
    """One more vertex costs 1 in a bag of the best width so far, and e times less for each `scale` of that width by
    which the bag is smaller. The temperature and the scale fall geometrically from these values.
    """

    rotations: int
    temperature: float
    scale: float


class Annealer(NamedTuple):
    """`counts[w]` vertices of the tree have the width w, which costs `costs[w]` in units of the temperature."""

    tree: RotationTree
    costs: NDArray[np.float64]
    counts: Int64Array
    widths: Int64Array
    best_order: Int32Array


@kernel
def anneal(rows: WordArray, cooling: Cooling, random: RandomState, budget: Budget) -> Int32Array:
    """Return an order of a region's rows that is no wider than the order in which they stand."""
    columns = 64 * rows.shape[1] + 1
    counts, widths = np.zeros(columns, np.int64), np.zeros(2, np.int64)
    state = Annealer(new_tree(rows), np.zeros(columns), counts, widths, np.empty(len(rows), np.int32))
    for vertex in range(len(rows)):
        counts[state.tree.nodes[vertex, WIDTH]] += 1
        widths[_CURRENT] = widths[_BEST] = max(widths[_BEST], state.tree.nodes[vertex, WIDTH])
    write_order(state.tree, state.best_order)

    done = 0
    for stage in range(1, _STAGES + 1):
        temperature = cooling.temperature * (_LAST_TEMPERATURE / cooling.temperature) ** (stage / _STAGES)
        scale = (widths[_BEST] + 1) * cooling.scale * (_LAST_SCALE / cooling.scale) ** (stage / _STAGES)
        for width in range(1, columns):
            cost = _LEAST_COST + math.exp(min((width - widths[_BEST]) / scale, 30.0))
            state.costs[width] = state.costs[width - 1] + cost / temperature
        while done < cooling.rotations * stage // _STAGES and not expired(budget):
            done += _wander(state, min(cooling.rotations // _STAGES + 1, 4096), random)
    if widths[_CURRENT] == widths[_BEST]:
        write_order(state.tree, state.best_order)
    return state.best_order


@step
def _wander(state: Annealer, rotations: int, random: RandomState) -> int:
    """Make moves until at least `rotations` rotations have been tried, and return their number."""
    tree, tried = state.tree, 0
    while tried < rotations:
        vertex, lifting = random_below(random, len(tree.rows)), random_below(random, 2) == 0
        allowance = -math.log((random_below(random, 2**30) + 1) / 2**30)
        for _ in range(1 + random_below(random, 2 * state.widths[_BEST] + 1)):
            tried += 1
            rising = vertex if lifting else _widest_child(tree, vertex)
            if rising == tree.nobody or tree.nodes[rising, PARENT] == tree.nobody:
                break
            if is_in_a_run(tree, rising):
                rotate_in_a_run(tree, rising)
                continue
            old, new = tree.nodes[rising, WIDTH], try_rotation(tree, rising)
            allowance -= max(state.costs[new] - state.costs[old], 0.0)
            if allowance < 0:
                break
            rotate(tree, rising, new)
            _note_change(state, old, new)
    return tried


@step
def _widest_child(tree: RotationTree, vertex: int) -> int:
    widest = child = tree.nodes[vertex, FIRST_CHILD]
    while child != tree.nobody:
        if tree.nodes[child, WIDTH] > tree.nodes[widest, WIDTH]:
            widest = child
        child = tree.nodes[child, NEXT]
    return widest


@step
def _note_change(state: Annealer, old: int, new: int) -> None:
    state.counts[old] -= 1
    state.counts[new] += 1
    widths = state.widths
    widths[_CURRENT] = max(widths[_CURRENT], new)
    while state.counts[widths[_CURRENT]] == 0:
        widths[_CURRENT] -= 1
    if widths[_CURRENT] < widths[_BEST]:
        widths[_BEST] = widths[_CURRENT]
        write_order(state.tree, state.best_order)
