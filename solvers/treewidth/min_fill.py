"""The minimum fill heuristic (Tinney and Walker 1967), with exact fills, and ties by degree and then at random."""

from collections.abc import Iterator

from solvers.budget import Budget
from solvers.contract import Progress, solver
from solvers.decomposition import TreeDecomposition
from solvers.instance import Instance
from solvers.treewidth.elimination.greedy import greedy_order
from solvers.treewidth.orders.heuristics import OrderParameters


@solver("treewidth", "min-fill")
def min_fill(
    instance: Instance, parameters: OrderParameters, seed: int, budget: Budget
) -> Iterator[Progress[TreeDecomposition]]:
    """Eliminates a vertex whose neighbours lack the fewest edges, again and again."""
    graph = instance.graph
    yield parameters.answer(graph, greedy_order(graph, True, seed, budget, parameters.first_vertex(graph)), budget)
