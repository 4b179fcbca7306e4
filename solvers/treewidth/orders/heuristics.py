"""What the ordering heuristics of INDDGO (Groër, Sullivan and Weerapurage, table 1) have in common."""

from collections.abc import Callable, Iterator
from typing import Self

from pydantic import Field

from solvers.budget import Budget
from solvers.compiler.arrays import Int32Array
from solvers.contract import Parameters, Progress, Skipped, solver
from solvers.decomposition import TreeDecomposition
from solvers.graph import Adjacency, Graph
from solvers.instance import Instance
from solvers.kernels.forests import NONE
from solvers.kernels.randomness import RandomState, random_state
from solvers.treewidth.orders.bags import Build, decomposition_from_order

_Order = Callable[[Adjacency, int, RandomState, Budget], Int32Array]


class OrderParameters(Parameters):
    start: int | None = Field(default=None, ge=1)
    """The vertex to take first, counted from 1."""
    build: Build = "gavril"
    """A bag for each maximal clique, or for each vertex."""

    def for_rehearsal(self) -> Self:
        return self.model_copy(update={"start": None})

    def first_vertex(self, graph: Graph) -> int:
        """Return the vertex to start at, counted from 0, or NONE."""
        if self.start is not None and self.start > graph.vertex_count:
            raise Skipped(f"there is no vertex {self.start} to start at: the graph has {graph.vertex_count}")
        return NONE if self.start is None else self.start - 1

    def answer(self, graph: Graph, order: Int32Array, budget: Budget) -> Progress[TreeDecomposition]:
        decomposition = decomposition_from_order(graph, order, budget, self.build)
        metrics = {"bags": decomposition.bag_count, "bag_entries": len(decomposition.bags.vertices)}
        return Progress(decomposition, decomposition.width, metrics=metrics)


def ordering(name: str, summary: str, gives_start: bool = True) -> Callable[[_Order], _Order]:
    """Register as a solver a function that makes an order from a graph, a first vertex, a random state and a budget.

    With `gives_start`, a function that runs out of budget returns the start of its order, which is then completed.
    Without it, an incomplete order is thrown away.
    """

    def register(order_of: _Order) -> _Order:
        def run(
            instance: Instance, parameters: OrderParameters, seed: int, budget: Budget
        ) -> Iterator[Progress[TreeDecomposition]]:
            graph = instance.graph
            order = order_of(graph.adjacency, parameters.first_vertex(graph), random_state(seed), budget)
            if gives_start or len(order) == graph.vertex_count:
                yield parameters.answer(graph, order, budget)

        # A solver's fingerprint is that of its module.
        run.__module__, run.__doc__ = order_of.__module__, summary
        solver("treewidth", name)(run)
        return order_of

    return register
