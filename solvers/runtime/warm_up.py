"""Gets a solver's compiled code ready before its clock starts."""

from contextlib import suppress
from functools import cache

from solvers.budget import Budget
from solvers.compiler.decorators import watch_compiler
from solvers.contract import Skipped
from solvers.graph import Graph
from solvers.instance import FREE, Instance
from solvers.registry import Variant
from solvers.registry import variant as variant_named
from solvers.runtime.dp_parameters import DecompositionParameters, decomposition_for

_REHEARSAL_S = 0.25  # Ample for ten vertices, and it ends the solvers that would use any limit.


@cache
def warm_up(variant: Variant) -> None:
    """Solve a small instance until a pass compiles nothing: compiling eats the budget, which can cut a pass short."""
    parameters = variant.parameters
    if isinstance(parameters, DecompositionParameters) and not parameters.decomposer():
        warm_up(variant_named("treewidth", parameters.decomposition))
    compiled = True
    while compiled:
        with watch_compiler() as has_compiled:
            rehearse(variant, Budget.start(_REHEARSAL_S))
            if variant.solver.rehearsal:
                variant.solver.rehearsal(_sample(variant), Budget.start(_REHEARSAL_S))
            compiled = has_compiled()


def rehearse(variant: Variant, budget: Budget) -> None:
    with suppress(Skipped):
        for _ in variant.solver.function(_sample(variant), variant.parameters.for_rehearsal(), 1, budget):
            pass


@cache
def _sample(variant: Variant) -> Instance:
    """Make a prism that touches three colours. No simple bound is tight on it, and no reduction solves it."""
    prism = [(0, 1), (1, 2), (2, 0), (3, 4), (4, 5), (5, 3), (0, 3), (1, 4), (2, 5)]
    instance = Instance(Graph(10, [*prism, (5, 6), (6, 7), (6, 8), (6, 9)]), [*[FREE] * 7, 1, 2, 3])
    if isinstance(variant.parameters, DecompositionParameters):
        return instance.with_decomposition(decomposition_for(instance, DecompositionParameters(), Budget.start()))
    return instance
