"""Multilevel nested dissection by METIS (Karypis and Kumar 1998), through pymetis."""

from collections.abc import Iterator

import numpy as np

from solvers.budget import Budget
from solvers.compiler.arrays import Int32Array
from solvers.contract import Progress, solver
from solvers.decomposition import TreeDecomposition
from solvers.graph import Graph
from solvers.instance import Instance
from solvers.kernels.forests import NONE
from solvers.libraries.foreign_calls import in_a_process, library
from solvers.treewidth.orders.heuristics import OrderParameters

# METIS cannot be stopped. Up to this many vertices and edges it is done in about a twentieth of a second.
_MOST_IN_PROCESS = 40_000


@solver("treewidth", "metis-nd", library="pymetis")
def metis_nd(
    instance: Instance, parameters: OrderParameters, seed: int, budget: Budget
) -> Iterator[Progress[TreeDecomposition]]:
    """Nested dissection by METIS."""
    first = parameters.first_vertex(instance.graph)
    order = metis_order(instance.graph, seed, budget)
    if order is not None:
        if first != NONE:
            order = np.insert(order[order != first], 0, first)
        yield parameters.answer(instance.graph, order, budget)


def metis_order(graph: Graph, seed: int, budget: Budget, **options: int) -> Int32Array | None:
    """Return METIS's order, or None if the budget runs out first."""
    pymetis = library("pymetis", "it has no wheel for this system, so `pip install pymetis` needs a C++ compiler")
    if graph.edge_count == 0:
        # METIS dies on a graph without vertices.
        return np.arange(graph.vertex_count, dtype=np.int32)

    def dissect() -> Int32Array:
        adjacency = pymetis.CSRAdjacency(*(array.astype(pymetis.zero_copy_dtype()) for array in graph.adjacency))
        # It seeds C's generator, for which 0 and 1 are the same.
        settings = pymetis.Options(seed=1 + seed % (2**31 - 1), **options)
        return np.array(pymetis.nested_dissection(adjacency, options=settings)[0], np.int32)

    return dissect() if graph.vertex_count + graph.edge_count <= _MOST_IN_PROCESS else in_a_process(dissect, budget)
