"""The minimum degree heuristic (Markowitz 1957; Tinney and Walker 1967), with exact degrees and ties at random."""

from collections.abc import Iterator

from solvers.budget import Budget
from solvers.contract import Progress, solver
from solvers.decomposition import TreeDecomposition
from solvers.instance import Instance
from solvers.treewidth.elimination.greedy import greedy_order
from solvers.treewidth.orders.heuristics import OrderParameters


@solver("treewidth", "min-degree")
def min_degree(
    instance: Instance, parameters: OrderParameters, seed: int, budget: Budget
) -> Iterator[Progress[TreeDecomposition]]:
    """Eliminates a vertex of least degree, again and again."""
    graph = instance.graph
    yield parameters.answer(graph, greedy_order(graph, False, seed, budget, parameters.first_vertex(graph)), budget)
