"""The minimum degree heuristic (Markowitz 1957; Tinney and Walker 1967), with exact degrees and ties at random."""

from collections.abc import Iterator

from solvers.budget import Budget
from solvers.contract import Parameters, Progress, solver
from solvers.decomposition import TreeDecomposition
from solvers.instance import Instance
from solvers.treewidth.elimination.engine import greedy_decomposition


@solver("treewidth", "min-degree")
def min_degree(
    instance: Instance, parameters: Parameters, seed: int, budget: Budget
) -> Iterator[Progress[TreeDecomposition]]:
    """Eliminates a vertex of least degree, again and again."""
    yield greedy_decomposition(instance.graph, by_fill=False, seed=seed, budget=budget)
