"""What the ordering heuristics of INDDGO (Groër, Sullivan and Weerapurage, table 1) have in common."""

from typing import Self

from pydantic import Field

from solvers.budget import Budget
from solvers.compiler.arrays import Int32Array
from solvers.contract import Parameters, Progress, Skipped
from solvers.decomposition import TreeDecomposition
from solvers.graph import Graph
from solvers.kernels.forests import NONE
from solvers.treewidth.orders.bags import Build, decomposition_from_order


class OrderParameters(Parameters):
    start: int | None = Field(default=None, ge=1)
    """The vertex to take first, counted from 1."""
    build: Build = "gavril"
    """A bag for each maximal clique, or for each vertex."""

    def for_rehearsal(self) -> Self:
        return self.model_copy(update={"start": None})

    def first_vertex(self, graph: Graph) -> int:
        """Counted from 0, or NONE."""
        if self.start is not None and self.start > graph.vertex_count:
            raise Skipped(f"there is no vertex {self.start} to start at: the graph has {graph.vertex_count}")
        return NONE if self.start is None else self.start - 1

    def answer(self, graph: Graph, order: Int32Array, budget: Budget) -> Progress[TreeDecomposition]:
        decomposition = decomposition_from_order(graph, order, budget, self.build)
        return Progress(decomposition, decomposition.width)
