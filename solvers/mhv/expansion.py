"""Iterated local search by graph-cut expansion moves (Boykov, Veksler and Zabih 2001).

It descends from the best single colour. Each later round grants some wishes by force, from a few to nearly all,
descends again, and keeps the patches of the result that are no worse. With two colours the number of happy vertices
is supermodular, so the first descent ends at an optimum.
"""

from collections.abc import Iterator
from typing import Annotated

from pydantic import Field

from solvers.budget import Budget
from solvers.contract import Progress, Searched, Steps, solver
from solvers.instance import Instance
from solvers.kernels.randomness import random_state
from solvers.mhv.greedy import best_single_colour
from solvers.mhv.model.precoloured import Colouring, precoloured
from solvers.mhv.reduction.parts import MhvParameters, reducible
from solvers.mhv.search.local_search import descend, improve, new_local_search


class ExpansionParameters(MhvParameters):
    patience: Annotated[int, Searched(1, 100_000, log=True)] = Field(default=2000, ge=0, le=10**15)
    """It stops after this many rounds in a row without a gain. With 0 it makes the first descent alone."""
    steps: Steps = None


@solver("mhv", "expansion")
@reducible(anytime=True)
def expansion(
    instance: Instance, parameters: ExpansionParameters, seed: int, budget: Budget
) -> Iterator[Progress[Colouring]]:
    """Lets any set of vertices switch to one colour, by a minimum cut, and shakes when stuck. Exact for two colours."""
    problem = precoloured(instance)
    start, happy_at_start = best_single_colour(problem)
    yield Progress(problem.palette[start], happy_at_start)

    search = new_local_search(problem, random_state(seed))
    search.colours[:] = start
    happy, finished = descend(search, False, budget)
    best = search.colours.copy()
    if happy > happy_at_start:
        yield Progress(problem.palette[best], happy)
    if len(problem.palette) <= 2:
        if finished:
            yield Progress(bound=happy)
        return
    rounds_left = parameters.steps or 2**62
    while not budget.spent():
        gain, rounds = improve(search, best, min(parameters.patience, rounds_left), budget)
        if not gain:
            return
        happy, rounds_left = happy + gain, rounds_left - rounds
        yield Progress(problem.palette[best], happy)
