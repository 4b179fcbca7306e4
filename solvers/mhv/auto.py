"""The best of the constructive heuristics and of the tuple DP at ever larger W."""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from solvers.budget import Budget
from solvers.contract import Parameters, Progress, solver
from solvers.instance import Instance
from solvers.mhv.greedy import greedy
from solvers.mhv.growth import growth
from solvers.mhv.precoloured import MIXED, Colouring, precoloured
from solvers.mhv.tuple_dp.solver import TupleDpParameters, tuple_dp
from solvers.treewidth.min_fill import min_fill

_CAPACITIES = (8, 64, 512, 4096, 32768)


@solver("mhv", "auto")
def auto(instance: Instance, parameters: Parameters, seed: int, budget: Budget) -> Iterator[Progress[Colouring]]:
    """greedy, growth, and then tuple-dp with ever larger W, until one is proved optimal."""
    # No colouring makes a vertex happy that has two precolours around it.
    bound = int(np.count_nonzero(precoloured(instance).demands != MIXED))
    best = -1
    for found in _attempts(instance, seed, budget):
        bound = bound if found.bound is None else found.bound
        if found.value is not None and found.value > best:
            best = found.value
            yield Progress(found.solution, best, bound)
        elif best == bound:
            yield Progress(bound=bound)
        if best == bound:
            return


def _attempts(instance: Instance, seed: int, budget: Budget) -> Iterator[Progress[Colouring]]:
    yield from greedy(instance, Parameters(), seed, budget)
    yield from growth(instance, Parameters(), seed, budget)
    # The answers so far stand, whatever becomes of the dynamic program.
    with suppress(MemoryError):
        if instance.decomposition is None:
            (made,) = min_fill(instance, Parameters(), seed, budget.share(0.5))
            instance = instance.with_decomposition(made.solution)
        for capacity in _CAPACITIES:
            if budget.spent():
                return
            yield from tuple_dp(instance, TupleDpParameters(W=capacity), seed, budget)
