"""Our best for MHV. After a first answer it reduces the instance, and takes each part through stages of rising cost:

1. a descent by expansion moves;
2. the linear relaxation, whose bound most often meets the best colouring within a hundred iterations, and whose
   solutions guide the local search;
3. the exact dynamic program, if its tables are small;
4. more local search, by rounding, shaking and annealing, the longer the wider the gap;
5. HiGHS, on the grants that the relaxation has not ruled out.

With `steps`, each part gets that many turns, and HiGHS is left out because its work cannot be counted.
"""

import math
from collections.abc import Callable, Generator, Iterator
from contextlib import suppress
from functools import partial

import numpy as np

from solvers.budget import Budget
from solvers.contract import Progress, Skipped, Steps, solver
from solvers.instance import Instance
from solvers.mhv.bounds.integer_program import fits_highs, solve_integer_program
from solvers.mhv.bounds.relaxation import (
    Relaxation,
    bound_of,
    count_shares,
    fits_budget,
    grants_of,
    iterate,
    narrowed,
    new_relaxation,
    rounded,
)
from solvers.mhv.exact_dp import exact_dp
from solvers.mhv.model.precoloured import Colouring
from solvers.mhv.reduction.parts import DpParameters, MhvParameters, by_parts
from solvers.mhv.search.annealing import anneal
from solvers.mhv.search.incumbent import BestColouring
from solvers.mhv.search.local_search import improve
from solvers.runtime.pacing import Pace
from solvers.runtime.scheduler import Task, take_turns
from solvers.treewidth.min_degree import min_degree
from solvers.treewidth.orders.heuristics import OrderParameters

# The relaxation's batches double, so that an early proof is seen early, and narrowing between them stays cheap.
_ITERATIONS = (25, 25, 50, 100, 200, 400, 800)
# Even the first batch is followed by one round of local search.
_ITERATIONS_PER_ROUND = _ITERATIONS[0]
# The dynamic program's time follows the size of its tables, and it is only meant to take the easy parts.
_MOST_TABLE_BYTES = 64.0 * 2**20
# HiGHS can close a gap of one or two, so it is asked soon. A wider gap is more likely to yield to local search.
_ROUNDS_PER_SQUARED_GAP = 20
# In happy vertices: annealing accepts the loss of one between once in 2,000 and once in 30 times at first.
_STARTING_TEMPERATURES = (0.13, 0.3)
# It then accepts such a loss once in 20,000 times, so little is left to do.
_COLDEST = 0.1
# More sweeps cool more gently, but leave fewer rounds.
_SWEEPS = 200

_Turn = Generator[Progress[Colouring], None, bool]
"""A stage's turn yields its news, and returns whether the stage wants another."""


class AutoParameters(MhvParameters):
    reduce: bool = True
    """Apply the safe reductions first, and solve the parts that are left one by one."""
    steps: Steps = None


def _rehearse(instance: Instance, budget: Budget) -> None:
    """A small instance is proved before the later stages begin."""
    stages = _Stages(instance, BestColouring(instance, 1), 1, None, budget)
    stages.search_once()
    list(stages.tabulate())


@solver("mhv", "auto", rehearsal=_rehearse, library="highspy")
def auto(instance: Instance, parameters: AutoParameters, seed: int, budget: Budget) -> Iterator[Progress[Colouring]]:
    """Reductions, expansion moves, a linear-programming bound, and exact methods for what those leave open."""
    if not parameters.reduce:
        yield from _solve_part(instance, seed, parameters.steps, budget)
        return
    whole = BestColouring(instance, seed)
    yield from whole.news()
    whole.absorb(whole.colours, budget)
    yield from whole.news()
    if whole.gap and not budget.spent():
        found = by_parts(instance, lambda part, share: _solve_part(part, seed, parameters.steps, share), budget, True)
        yield from whole.follow(map(whole.renumbered, found))


def _solve_part(instance: Instance, seed: int, steps: int | None, budget: Budget) -> Iterator[Progress[Colouring]]:
    best = BestColouring(instance, seed)
    best.absorb(best.colours, budget)
    yield from best.news()
    stages = _Stages(instance, best, seed, steps, budget)
    for news in take_turns(stages.tasks, best.told, Pace(budget, steps), steps_each=1):
        yield from news


class _Stages:
    def __init__(self, instance: Instance, best: BestColouring, seed: int, steps: int | None, budget: Budget) -> None:
        self.instance, self.best, self.seed, self.budget = instance, best, seed, budget
        self.random = np.random.default_rng(seed % 2**64)
        self.relaxation: Relaxation | None = None
        self._batches = self._rounds = self._fruitless = 0
        self._left = [self.relax, self.tabulate, self.search, *([] if steps else [self.branch])]

    def tasks(self) -> list[Task[Iterator[Progress[Colouring]]]]:
        """Local search keeps up with the relaxation, which the dynamic program follows. HiGHS comes when all end."""
        relaxed = sum(_ITERATIONS[: self._batches]) / _ITERATIONS_PER_ROUND
        work = {self.relax: relaxed, self.tabulate: relaxed, self.search: self._rounds, self.branch: math.inf}
        return [Task(partial(self._take_turn, stage), work[stage]) for stage in self._left]

    def _take_turn(self, stage: Callable[[], _Turn]) -> Iterator[Progress[Colouring]]:
        # What has been found stands, whatever becomes of a stage.
        with suppress(MemoryError, Skipped):
            if (yield from stage()):
                return
        self._left.remove(stage)

    def relax(self) -> _Turn:
        best, target = self.best, 0
        if self.relaxation is None:
            wishes, colour_count = best.search.wishes, len(best.problem.palette)
            if not fits_budget(count_shares(wishes, colour_count) + len(best.colours) * colour_count, self.budget):
                return False
            self.relaxation = new_relaxation(grants_of(wishes, colour_count), best.colours)
        else:
            target = best.happy + 1
            self.relaxation = narrowed(self.relaxation, target)
        if self._batches == len(_ITERATIONS):
            return False
        # Half of what is left at most, so that the last iterate can still be used.
        iterate(self.relaxation, _ITERATIONS[self._batches], self.budget.share(0.5))
        self._batches += 1
        best.tighten(bound_of(self.relaxation), target)
        if best.gap and not self.budget.spent():
            self.search_once()
        yield from best.news()
        return True

    def tabulate(self) -> _Turn:
        (made,) = min_degree(self.instance, OrderParameters(), self.seed, self.budget.share(0.05))
        small = self.budget._replace(memory_bytes=min(self.budget.memory_bytes, _MOST_TABLE_BYTES))
        found = exact_dp(self.instance.with_decomposition(made.solution), DpParameters(), self.seed, small.share(0.5))
        yield from self.best.follow(map(self.best.renumbered, found))
        return False

    def search(self) -> _Turn:
        before = self.best.happy
        self.search_once()
        # Its patience starts to run only once the relaxation and the dynamic program are done.
        self._fruitless = 0 if self.best.happy > before or self.tabulate in self._left else self._fruitless + 1
        yield from self.best.news()
        return self._fruitless < _ROUNDS_PER_SQUARED_GAP * self.best.gap**2

    def branch(self) -> _Turn:
        if self.relaxation is not None:
            target = self.best.happy + 1
            grants = narrowed(self.relaxation, target).grants
            if fits_highs(len(grants.choices), self.budget):
                found = solve_integer_program(grants, self.best.colours, self.seed, self.budget)
                yield from self.best.follow(found, target)
        return False

    def search_once(self) -> None:
        best = self.best
        if self.relaxation is not None:
            best.absorb(rounded(self.relaxation, self.random), self.budget)
        best.happy += improve(best.search, best.colours, 2, self.budget)[0]
        if best.gap and not self.budget.spent():
            colours, hottest = best.colours.copy(), self.random.uniform(*_STARTING_TEMPERATURES)
            anneal(best.search.wishes, colours, hottest, _COLDEST, _SWEEPS, best.search.random, self.budget)
            best.absorb(colours, self.budget)
        self._rounds += 1
