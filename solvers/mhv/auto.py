"""Our best for MHV. After a first answer it reduces the instance, and takes each part through stages of rising cost:

1. a descent by expansion moves;
2. the linear relaxation, whose bound most often meets the best colouring within a hundred iterations, and whose
   solutions guide the local search;
3. the exact dynamic program, if its tables are small;
4. more local search, by rounding, shaking and annealing, the longer the wider the gap;
5. HiGHS, on the grants that the relaxation has not ruled out.

The stages count iterations and not seconds, so a run that the clock does not cut short is repeatable.
"""

import math
from collections.abc import Iterator
from contextlib import suppress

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
from solvers.treewidth.min_degree import min_degree
from solvers.treewidth.orders.heuristics import OrderParameters

_ITERATIONS = (25, 25, 50, 100, 200, 400, 800)
_MOST_TABLE_BYTES = 64.0 * 2**20
_ROUNDS_PER_SQUARED_GAP = 20
_STARTING_TEMPERATURES, _COLDEST, _SWEEPS = (0.13, 0.3), 0.1, 200


class AutoParameters(MhvParameters):
    reduce: bool = True
    """Apply the safe reductions first, and solve the parts that are left one by one."""
    steps: Steps = None
    """Stop a part after this many rounds of local search, and leave out HiGHS, which makes runs repeatable."""


def _rehearse(instance: Instance, budget: Budget) -> None:
    """A small instance is proved before the later stages begin."""
    stages = _Stages(instance, BestColouring(instance, 1), 1, None, budget)
    stages.search_once()
    list(stages.tabulate())


@solver("mhv", "auto", rehearsal=_rehearse)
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


def _solve_part(instance: Instance, seed: int, rounds: int | None, budget: Budget) -> Iterator[Progress[Colouring]]:
    best = BestColouring(instance, seed)
    best.absorb(best.colours, budget)
    yield from best.news()
    stages = _Stages(instance, best, seed, rounds, budget)
    for stage in (stages.relax, stages.tabulate, stages.search, stages.branch):
        # What has been found stands, whatever becomes of a stage.
        with suppress(MemoryError, Skipped):
            if stages.is_open():
                yield from stage()


class _Stages:
    def __init__(self, instance: Instance, best: BestColouring, seed: int, rounds: int | None, budget: Budget) -> None:
        self.instance, self.best, self.seed, self.budget = instance, best, seed, budget
        self.random = np.random.default_rng(seed % 2**64)
        self.rounds_left = rounds or math.inf
        self.relaxation: Relaxation | None = None

    def is_open(self) -> bool:
        return self.best.gap > 0 and self.rounds_left > 0 and not self.budget.spent()

    def relax(self) -> Iterator[Progress[Colouring]]:
        best = self.best
        wishes, colour_count = best.search.wishes, len(best.problem.palette)
        if not fits_budget(count_shares(wishes, colour_count) + len(best.colours) * colour_count, self.budget):
            return
        self.relaxation = new_relaxation(grants_of(wishes, colour_count), best.colours)
        target = 0
        for iterations in _ITERATIONS:
            # Half of what is left at most, so that the last iterate can still be used.
            iterate(self.relaxation, iterations, self.budget.share(0.5))
            best.tighten(bound_of(self.relaxation), target)
            for _ in range(iterations // 25):
                if self.is_open():
                    self.search_once()
                yield from best.news()
            if not self.is_open():
                return
            target = best.happy + 1
            self.relaxation = narrowed(self.relaxation, target)

    def tabulate(self) -> Iterator[Progress[Colouring]]:
        (made,) = min_degree(self.instance, OrderParameters(), self.seed, self.budget.share(0.05))
        small = self.budget._replace(memory_bytes=min(self.budget.memory_bytes, _MOST_TABLE_BYTES))
        steps = exact_dp(self.instance.with_decomposition(made.solution), DpParameters(), self.seed, small.share(0.5))
        yield from self.best.follow(map(self.best.renumbered, steps))

    def search(self) -> Iterator[Progress[Colouring]]:
        fruitless = 0
        while self.is_open() and fruitless < _ROUNDS_PER_SQUARED_GAP * self.best.gap**2:
            before = self.best.happy
            self.search_once()
            fruitless = 0 if self.best.happy > before else fruitless + 1
            yield from self.best.news()

    def branch(self) -> Iterator[Progress[Colouring]]:
        if self.relaxation is not None and self.rounds_left == math.inf:
            target = self.best.happy + 1
            grants = narrowed(self.relaxation, target).grants
            if fits_highs(len(grants.choices), self.budget):
                steps = solve_integer_program(grants, self.best.colours, self.seed, self.budget)
                yield from self.best.follow(steps, target)

    def search_once(self) -> None:
        best = self.best
        if self.relaxation is not None:
            best.absorb(rounded(self.relaxation, self.random), self.budget)
        best.happy += improve(best.search, best.colours, 2, self.budget)[0]
        if self.is_open():
            colours, hottest = best.colours.copy(), self.random.uniform(*_STARTING_TEMPERATURES)
            anneal(best.search.wishes, colours, hottest, _COLDEST, _SWEEPS, best.search.random, self.budget)
            best.absorb(colours, self.budget)
        self.rounds_left -= 1
