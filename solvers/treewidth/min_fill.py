"""The minimum fill heuristic (Tinney and Walker 1967), with exact fills, and ties by degree and then at random."""

from collections.abc import Iterator

from solvers.budget import Budget
from solvers.contract import Parameters, Progress, solver
from solvers.decomposition import TreeDecomposition
from solvers.instance import Instance
from solvers.treewidth.elimination.engine import greedy_decomposition


@solver("treewidth", "min-fill")
def min_fill(
    instance: Instance, parameters: Parameters, seed: int, budget: Budget
) -> Iterator[Progress[TreeDecomposition]]:
    """Eliminates a vertex whose neighbours lack the fewest edges, again and again."""
    yield greedy_decomposition(instance.graph, by_fill=True, seed=seed, budget=budget)
