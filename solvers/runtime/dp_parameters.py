"""How a dynamic program says which tree decomposition it wants, and gets it."""

from typing import Annotated

from pydantic import Field, field_validator

from solvers.budget import Budget
from solvers.contract import Parameters, Searched, Skipped
from solvers.decomposition import TreeDecomposition
from solvers.instance import Instance
from solvers.registry import solve, variant

Capacity = Annotated[int, Searched(1, 2048, log=True), Field(ge=1)]
"""This is the type of the parameter `W`."""
DECOMPOSITION_SEED = 1  # This is not the run's seed, so that every variant and seed gets the same decomposition.


class DecompositionParameters(Parameters):
    """The harness decomposes the instance for a solver with these parameters, before the solver's clock starts."""

    decomposition: str = "min-fill"
    """The treewidth solver that decomposes the graph, unless a decomposition is given."""

    @field_validator("decomposition")
    @classmethod
    def _canonical(cls, spec: str) -> str:
        return variant("treewidth", spec).spec

    def decomposer(self) -> str | None:
        return self.decomposition


def decomposition_for(instance: Instance, parameters: DecompositionParameters, budget: Budget) -> TreeDecomposition:
    """Return the instance's own decomposition, or else one made in at most half of the budget."""
    if instance.decomposition is not None:
        return instance.decomposition
    made = solve("treewidth", instance, parameters.decomposition, DECOMPOSITION_SEED, budget.share(0.5))
    if made.solution is None:
        raise Skipped(f"{parameters.decomposition} found no decomposition in time")
    return made.solution
