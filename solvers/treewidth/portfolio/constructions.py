"""The ways in which `auto` makes an order from nothing. Each suits other graphs, and varies from one try to the next.

Costs are rough nanoseconds, fitted to timings of the kernels. They only decide how the time is shared.
"""

import random
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from solvers.budget import Budget
from solvers.compiler.arrays import Int32Array
from solvers.contract import Skipped
from solvers.graph import Graph
from solvers.kernels.forests import postorder
from solvers.kernels.randomness import random_state
from solvers.treewidth.elimination.greedy import greedy_order
from solvers.treewidth.metis_nd import metis_order
from solvers.treewidth.orders.by_degree import order_by_degree
from solvers.treewidth.orders.dissection import cutting_for, dissect
from solvers.treewidth.orders.elimination_tree import EliminationTree
from solvers.treewidth.orders.sweep import end_to_end_heights, sweep_order

# Sweeps take these in turn. Smoothing evens out a sweep's front, and no one amount suits all graphs.
_SMOOTHINGS = (20, 0, 100, 5, 40)


class Try(NamedTuple):
    """`best` is the best tree so far of any construction, and `to_beat` the least width that this one has made."""

    graph: Graph
    number: int
    best: EliminationTree
    to_beat: int

    @property
    def size(self) -> int:
        return self.graph.vertex_count + self.graph.edge_count


class Made(NamedTuple):
    """An order that is None or incomplete is a failed try. `work` is given where it is known better than the cost."""

    order: Int32Array | None
    work: float | None = None


class Construction(NamedTuple):
    make: Callable[[Try, int, Budget], Made]
    cost: Callable[[Try], float]


def _by_degree(attempt: Try, seed: int, budget: Budget) -> Made:
    return Made(order_by_degree(attempt.graph, random_state(seed), budget))


def _by_fill(attempt: Try, seed: int, budget: Budget) -> Made:
    return Made(greedy_order(attempt.graph, True, seed, budget))


def _by_sweep(attempt: Try, seed: int, budget: Budget) -> Made:
    graph, state = attempt.graph.adjacency, random_state(seed)
    heights = end_to_end_heights(graph, _smoothing(attempt), state, budget)
    return Made(sweep_order(graph, heights, 2 ** random.Random(seed).uniform(-3, 3 if attempt.number else 0), state))


def _smoothing(attempt: Try) -> int:
    return _SMOOTHINGS[attempt.number % len(_SMOOTHINGS)]


def _by_metis(attempt: Try, seed: int, budget: Budget) -> Made:
    imbalance = random.Random(seed).randrange(100, 550) if attempt.number else 200
    try:
        return Made(metis_order(attempt.graph, seed, budget, ufactor=imbalance, nseps=_separators(attempt)))
    except Skipped:
        return Made(None)


def _separators(attempt: Try) -> int:
    return min(1 + attempt.number, 5)


def _by_flows(attempt: Try, seed: int, budget: Budget) -> Made:
    order, cutting = postorder(attempt.best.order, attempt.best.parents), cutting_for(attempt.number + 2)
    to_beat = min(attempt.to_beat, attempt.best.width * 5 // 4 + 2)
    is_done, work = dissect(attempt.graph.adjacency, order, cutting, to_beat, random_state(seed), budget)
    return Made(order if is_done else None, work)


# Each has an estimate of its next run in steps, so that the cheap ones get their turns first.
CONSTRUCTIONS = (
    Construction(_by_degree, lambda attempt: 700 * attempt.size),
    Construction(_by_sweep, lambda attempt: (300 + 4 * _smoothing(attempt)) * attempt.size),
    Construction(_by_metis, lambda attempt: (800 + 900 * _separators(attempt)) * attempt.size),
    Construction(_by_fill, lambda attempt: 3000 * attempt.size + np.square(attempt.best.widths, dtype=float).sum()),
    Construction(
        _by_flows,
        lambda attempt: cutting_for(attempt.number + 2).pairs * (800 + 4 * attempt.best.width) * attempt.size,
    ),
)
