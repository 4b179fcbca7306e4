"""Puts a separator on top, and goes on with the components that it leaves (section 3)."""

from typing import NamedTuple

import numpy as np

from solvers.budget import Budget, expired
from solvers.compiler.arrays import Int32Array
from solvers.compiler.decorators import kernel
from solvers.graph import Adjacency
from solvers.kernels.randomness import RandomState
from solvers.kernels.subgraphs import OUTSIDE, induced, sort_by_component
from solvers.treedepth.strategies.communities import community_separator
from solvers.treedepth.strategies.greedy_separator import Sweeping, greedy_separator

FIRST_SWEEPING = Sweeping(least_share=0.45, sweeps=3, most_small=12)  # Later forests draw these at random.
_MOST_RESTARTS = 8  # Without a cap, the many small components of a large graph would take most of the restarts.


class Plan(NamedTuple):
    """A component of c vertices gets `restarts` / √c further tries, and takes the smallest separator."""

    by_communities: bool
    sweeping: Sweeping
    restarts: int


@kernel
def separate(
    graph: Adjacency, order: Int32Array, plan: Plan, to_beat: int, random: RandomState, budget: Budget
) -> None:
    """Dissect an order in place. Each component is a run that keeps its sequence, so the order is always an answer.

    Components that are too small to matter are left alone, and the work ends once `to_beat` is out of reach.
    """
    local = np.full(len(order), OUTSIDE, np.int32)
    cells, deepest = [(0, len(order), -1)], 0
    while cells and deepest < to_beat and not expired(budget):
        start, end, above = cells.pop()
        if above + end - start <= deepest:
            continue
        inner = induced(graph, order[start:end], local)
        if above < 0:
            separator = np.empty(0, np.int32)
        elif len(inner.neighbours) == (end - start) * (end - start - 1):
            deepest = above + end - start
            continue
        else:
            separator = _separator(inner, plan, random, budget)
        above = max(above, 0) + len(separator)
        deepest = max(deepest, above)
        ends = sort_by_component(inner, separator, order[start:end])
        first = len(cells)
        for part in range(len(ends) - 1):
            cells.append((start + ends[part], start + ends[part + 1], above))
        # The largest goes first: it sets the depth that the others may have.
        for index in range(first, len(cells)):
            if cells[index][1] - cells[index][0] > cells[-1][1] - cells[-1][0]:
                cells[index], cells[-1] = cells[-1], cells[index]


@kernel
def _separator(cell: Adjacency, plan: Plan, random: RandomState, budget: Budget) -> Int32Array:
    """Return the smallest separator that the strategy finds, or else the vertex that is on top already."""
    count = len(cell.offsets) - 1
    best, best_largest = np.full(1, count - 1, np.int32), 0
    for _ in range(1 + min(int(plan.restarts / np.sqrt(count)), _MOST_RESTARTS)):
        if plan.by_communities:
            separator = community_separator(cell, random, budget)
        else:
            separator = greedy_separator(cell, plan.sweeping, random, budget)
        if len(separator) and (best_largest == 0 or len(separator) <= len(best)):
            starts, largest = sort_by_component(cell, separator, np.empty(count, np.int32)), 1
            for part in range(len(starts) - 1):
                largest = max(largest, starts[part + 1] - starts[part])
            if best_largest == 0 or (len(separator), largest) < (len(best), best_largest):
                best, best_largest = separator, largest
    return best
