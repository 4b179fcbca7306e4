"""The tasks on the core: local search, branch and bound on the dense components, and HiGHS. Work is in steps.

Branch and bound gets most of the work while its end is in sight. HiGHS runs once, when local search has stalled, and
is given up unless its bound soon comes near the value.
"""

import math
from collections.abc import Iterator
from functools import partial
from random import Random

import numpy as np

from solvers.budget import now
from solvers.compiler.arrays import Int32Array, Int64Array
from solvers.contract import Progress
from solvers.instance import Instance
from solvers.kernels.randomness import random_state
from solvers.kernels.subgraphs import OUTSIDE, sort_by_component
from solvers.mwis.bounds.branch_and_bound import BranchAndBound, suits_branching
from solvers.mwis.bounds.cliques import partition_costs
from solvers.mwis.greedy import greedy_set
from solvers.mwis.mip import fits_highs, solve_program
from solvers.mwis.reduction.core import part_of
from solvers.mwis.search.chains import follow_chains
from solvers.mwis.search.crossover import crossed
from solvers.mwis.search.incumbent import BestSet
from solvers.runtime.pacing import Pace
from solvers.runtime.scheduler import Task, take_turns

# A round's heat, as a share of the mean weight. No one heat suits all graphs, so rounds draw theirs from this range.
_COOLEST, _HOTTEST = 0.12, 1.5
# The first round is short, since it is only there to improve on the greedy set soon.
_FIRST_WORK_PER_VERTEX = 300
# Later rounds take about this share of all before them, so they grow longer and yet many heats are tried.
_ROUND_SHARE = 0.12
# Local search has stalled after this much work without a gain: a quarter of a second for 1,000 vertices.
_STALLED_PER_VERTEX = 50_000
# It gives up after about half a second a vertex, so that a run without a time limit ends.
_PATIENCE_PER_VERTEX = 10**8
# Beside local search, branch and bound gets nearly all the work while it may finish, and otherwise a little.
_HOPEFUL_WEIGHT, _BRANCHING_WEIGHT = 25, 0.08
# Its end is in sight if that is about a minute away, or more in a run that has already lasted long.
_IN_SIGHT = 10**10
# HiGHS is unlikely to close a wider gap than this between its bound and the value.
_NEAR = 0.03
# It needs some time to start and to solve its first relaxation before its bound says anything.
_LEAST_TRIAL_S = 0.7


class Portfolio:
    def __init__(self, instance: Instance, seed: int, pace: Pace) -> None:
        self.instance, self._seed, self._pace = instance, seed, pace
        self._chance, self._random, self._best = Random(seed), random_state(seed), BestSet(instance.weights)
        self._searched = self._branched = self._last_gain = 0
        self._is_open = self._may_use_highs = False
        self._local = np.full(len(instance.weights), OUTSIDE, np.int32)
        self._branching: BranchAndBound | None = None
        self._dense: list[tuple[Int32Array, int]] = []
        """The components that are left for branch and bound, the smallest last, each with a bound."""
        self._bound, self._heat = 0, _COOLEST * float(instance.weights.sum()) / max(len(instance.weights), 1)
        """The heat is that of the last round that gained."""

    def open(self) -> Iterator[Progress[Int64Array]]:
        """Yield the greedy set, a first bound and the result of a short search."""
        instance, best, self._is_open = self.instance, self._best, True
        yield from best.take(greedy_set(instance.graph.adjacency, instance.weights, self._random, self._pace.budget))
        self._take_stock()
        yield from best.take(bound=self._bound)
        self._pace.rest()
        if not best.is_proved:
            yield from self._search()

    def run(self, may_use_highs: bool) -> Iterator[Progress[Int64Array]]:
        """Open it, unless that has been done, and then let its tasks take turns."""
        self._may_use_highs, started = may_use_highs, now()
        self._pace.rest()
        if not self._is_open:
            yield from self.open()
        for news in take_turns(partial(self._tasks, started), self._best, self._pace):
            yield from news

    def _tasks(self, started: float) -> Iterator[Task[Iterator[Progress[Int64Array]]]]:
        count, in_vain, is_hopeful = len(self._local), self._searched - self._last_gain, self._is_hopeful()
        is_stalled = in_vain > _STALLED_PER_VERTEX * count and in_vain > self._last_gain / 2
        if self._may_use_highs and not is_hopeful and (is_stalled or self._pace.steps_left(0.3) == 0):
            yield Task(partial(self._ask_highs, now() - started, is_stalled), self._searched)
        elif is_hopeful or in_vain <= _PATIENCE_PER_VERTEX * count:
            yield Task(self._search, self._searched)
        else:
            return
        if self._dense:
            yield Task(self._branch, self._branched, _HOPEFUL_WEIGHT if is_hopeful else _BRANCHING_WEIGHT)

    def _take_stock(self) -> None:
        vertices = np.arange(len(self._local), dtype=np.int32)
        starts = sort_by_component(self.instance.graph.adjacency, vertices[:0], vertices)
        degrees, weights = self.instance.graph.degrees(), self.instance.weights
        costs = partition_costs(self.instance.graph.adjacency, weights, np.lexsort((degrees, -weights)))
        self._bound = int(costs.sum())
        for index in np.argsort(-np.diff(starts), kind="stable"):
            members = vertices[starts[index] : starts[index + 1]]
            if self._pace.budget.spent():
                return
            if suits_branching(degrees[members], self._pace.budget):
                self._dense.append((members, int(costs[members].sum())))

    def _is_hopeful(self) -> bool:
        if not self._dense or self._branching is None:
            return bool(self._dense)
        in_sight = min(3 * self._pace.steps_left(), _IN_SIGHT + 20 * self._pace.spent)
        return self._branching.work_left(self._weight_in(self._dense[-1][0])) < in_sight

    def _weight_in(self, members: Int32Array) -> int:
        return int(self.instance.weights[members][self._best.chosen[members]].sum())

    def _search(self) -> Iterator[Progress[Int64Array]]:
        graph, weights, best = self.instance.graph.adjacency, self.instance.weights, self._best
        work = _FIRST_WORK_PER_VERTEX * len(weights) + _ROUND_SHARE * self._searched * 4 ** self._chance.uniform(-2, 1)
        heat, before = _COOLEST * (_HOTTEST / _COOLEST) ** self._chance.random() * weights.mean(), best.value
        if self._chance.random() < 0.5 or not self._searched:
            heat = self._heat * self._chance.uniform(0.85, 1.25)
        work = min(work, 0.7 * self._pace.steps_left() + len(weights))
        found, work = follow_chains(graph, weights, best.chosen, heat, int(work), self._random, self._pace.budget)
        self._pace.spend(work)
        self._searched += work
        yield from best.take(crossed(graph, weights, best.chosen, found))
        if best.value > before:
            self._last_gain, self._heat = self._searched, heat

    def _branch(self) -> Iterator[Progress[Int64Array]]:
        (members, before), chosen = self._dense.pop(), None
        self._branching = self._branching or BranchAndBound(part_of(self.instance, members, self._local))
        work = int(min(100_000 + self._branched / 8, 3e7, self._pace.steps_left()))
        found, bound, work = self._branching.advance(self._weight_in(members), work, self._pace.budget)
        self._pace.spend(work)
        self._branched += work
        if found is not None:
            chosen = self._best.chosen.copy()
            chosen[members] = found
        self._bound -= before - min(bound, before)
        yield from self._best.take(chosen, self._bound)
        if min(bound, before) > self._weight_in(members):
            self._dense.append((members, min(bound, before)))
        else:
            self._branching = None

    def _ask_highs(self, seconds_so_far: float, is_stalled: bool) -> Iterator[Progress[Int64Array]]:
        """Without a time limit, HiGHS is given up only if branch and bound still has work to do."""
        self._may_use_highs = False
        best, budget = self._best, self._pace.budget.share(0.9 if is_stalled else 0.15)
        is_last_resort = math.isinf(budget.deadline) and not self._dense
        trial_end = now() + max(
            seconds_so_far, _LEAST_TRIAL_S, 0 if math.isinf(budget.deadline) else budget.seconds_left() / 10
        )

        def gives_up() -> bool:
            return not is_last_resort and now() > trial_end and best.bound > (1 + _NEAR) * best.value

        if fits_highs(self.instance, budget):
            for chosen, bound in solve_program(self.instance, best.chosen, self._seed, budget, gives_up):
                yield from best.take(chosen, bound)
            self._pace.rest()
