"""Gets a solver's compiled code ready before its clock starts."""

from functools import cache

import numpy as np

from solvers.budget import Budget
from solvers.compiling import watch_compiler
from solvers.decomposing import DecompositionParameters, decomposition_for
from solvers.graph import Graph
from solvers.instance import FREE, Instance
from solvers.registry import Variant

_REHEARSAL_S = 0.25


@cache
def warm_up(variant: Variant) -> None:
    """Solve a small instance until a pass compiles nothing: compiling eats the budget, which can cut a pass short."""
    compiled = True
    while compiled:
        with watch_compiler() as has_compiled:
            rehearse(variant, Budget.start(_REHEARSAL_S))
            compiled = has_compiled()


def rehearse(variant: Variant, budget: Budget) -> None:
    for _ in variant.run(_sample(variant), 1, budget):
        pass


@cache
def _sample(variant: Variant) -> Instance:
    """A prism with a tail. No simple bound is tight on it, so a solver that stops at a proof gets to all its parts."""
    edges = [(0, 1), (1, 2), (2, 0), (3, 4), (4, 5), (5, 3), (0, 3), (1, 4), (2, 5), (5, 6), (6, 7), (7, 8), (8, 9)]
    instance = Instance(Graph(10, edges), np.array([1, *[FREE] * 8, 2]))
    if isinstance(variant.parameters, DecompositionParameters):
        return instance.with_decomposition(decomposition_for(instance, variant.parameters, Budget.start(_REHEARSAL_S)))
    return instance
