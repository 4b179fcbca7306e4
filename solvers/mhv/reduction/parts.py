"""The parameter `reduce`, which puts the reductions in front of any MHV solver and runs it on each part in turn."""

import functools
from collections.abc import Callable, Iterator
from typing import TypeVar

import numpy as np

from solvers.budget import Budget
from solvers.contract import Parameters, Progress, SolverFunction
from solvers.instance import Instance
from solvers.mhv.model.precoloured import MIXED, Colouring, precoloured
from solvers.mhv.reduction.rules import reduce
from solvers.runtime.dp_parameters import DecompositionParameters


class MhvParameters(Parameters):
    reduce: bool = False
    """Apply the safe reductions first, and solve the parts that are left one by one."""


class DpParameters(MhvParameters, DecompositionParameters):
    def decomposer(self) -> str | None:
        """With `reduce`, the parts are other graphs, which are decomposed on the solver's own clock."""
        return None if self.reduce else self.decomposition


_Parameters = TypeVar("_Parameters", bound=MhvParameters)


def reducible(
    anytime: bool,
) -> Callable[[SolverFunction[_Parameters, Colouring]], SolverFunction[_Parameters, Colouring]]:
    """Make a solver obey `reduce`. An `anytime` one would spend all its time on the first part, so it gets shares."""

    def wrap(function: SolverFunction[_Parameters, Colouring]) -> SolverFunction[_Parameters, Colouring]:
        @functools.wraps(function)
        def run(
            instance: Instance, parameters: _Parameters, seed: int, budget: Budget
        ) -> Iterator[Progress[Colouring]]:
            if not parameters.reduce:
                return function(instance, parameters, seed, budget)
            return by_parts(instance, lambda part, share: function(part, parameters, seed, share), budget, anytime)

        return run

    return wrap


def by_parts(
    instance: Instance,
    solve: Callable[[Instance, Budget], Iterator[Progress[Colouring]]],
    budget: Budget,
    anytime: bool,
) -> Iterator[Progress[Colouring]]:
    """Solve the parts in turn. The largest comes last, and each of its solutions completes one of the whole."""
    problem = precoloured(instance)
    reduced = reduce(problem, budget.share(0.5))
    colours, happy, bound = reduced.colours, reduced.happy, reduced.happy
    if not reduced.groups:
        yield Progress(problem.palette[colours], happy, bound)
    # By square roots, so that a small part which is hard still gets time enough to matter.
    claims = np.sqrt([len(group) for group in reduced.groups])
    for group, share in zip(reduced.groups, claims / np.cumsum(claims[::-1])[::-1], strict=True):
        part, is_last = reduced.part(group), group is reduced.groups[-1]
        hopeful = int(np.count_nonzero(part.demands != MIXED))
        part_happy, part_bound = None, hopeful
        for found in solve(part, budget.share(float(share)) if anytime else budget):
            part_bound = part_bound if found.bound is None else found.bound
            if found.solution is not None and found.value is not None:
                colours[group], part_happy = found.solution, found.value
                if is_last:
                    yield Progress(problem.palette[colours], happy + part_happy, bound + part_bound)
            elif is_last:
                yield Progress(bound=bound + part_bound)
        if part_happy is None or budget.spent():
            return
        happy, bound = happy + part_happy, bound + part_bound
