"""How a dynamic program says which tree decomposition it wants, and gets it."""

from typing import Annotated

from pydantic import Field, field_validator

from solvers.budget import Budget
from solvers.contract import Parameters, Searched, Skipped
from solvers.decomposition import TreeDecomposition
from solvers.instance import Instance
from solvers.registry import solve, variant

Capacity = Annotated[int, Searched(1, 2048, log=True), Field(ge=1)]
"""The type of the parameter `W`."""
DECOMPOSITION_SEED = 1
"""Not the run's seed: every variant and every seed is to get the same decomposition."""


class DecompositionParameters(Parameters):
    """The harness gives a solver with these parameters an instance that has its decomposition, made off its clock."""

    decomposition: str = "min-fill"
    """The treewidth solver that decomposes the graph, unless a decomposition is given."""

    @field_validator("decomposition")
    @classmethod
    def _canonical(cls, spec: str) -> str:
        return variant("treewidth", spec).spec

    def decomposer(self) -> str | None:
        return self.decomposition


def decomposition_for(instance: Instance, parameters: DecompositionParameters, budget: Budget) -> TreeDecomposition:
    """The instance's own decomposition, or else one made in at most half of the budget."""
    if instance.decomposition is not None:
        return instance.decomposition
    made = solve("treewidth", instance, parameters.decomposition, DECOMPOSITION_SEED, budget.share(0.5))
    if made.solution is None:
        raise Skipped(f"{parameters.decomposition} found no decomposition in time")
    return made.solution
