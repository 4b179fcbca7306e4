"""The best of several greedy eliminations, with the degeneracy as a lower bound."""

from collections.abc import Iterator

import numpy as np

from solvers.budget import Budget
from solvers.compiling import kernel
from solvers.contract import Parameters, Progress, solver
from solvers.decomposition import TreeDecomposition
from solvers.graph import Adjacency, arcs, degree
from solvers.instance import Instance
from solvers.kernels.heap import heap_size, in_heap, new_heap, pop_least, set_key
from solvers.treewidth.elimination.engine import greedy_decomposition

_ATTEMPTS = 16


@solver("treewidth", "auto")
def auto(
    instance: Instance, parameters: Parameters, seed: int, budget: Budget
) -> Iterator[Progress[TreeDecomposition]]:
    """min-degree, and then min-fill with other ties each time, until the width meets a lower bound."""
    bound = degeneracy(instance.graph.adjacency)
    width = instance.graph.vertex_count
    for attempt in range(_ATTEMPTS):
        found = greedy_decomposition(
            instance.graph, by_fill=attempt > 0, seed=seed * _ATTEMPTS + attempt, budget=budget
        )
        if found.value is not None and found.value < width:
            width = found.value
            yield Progress(found.solution, width, bound)
        if width == bound or budget.spent():
            return


@kernel
def degeneracy(graph: Adjacency) -> int:
    """The largest least degree of a subgraph: a graph of treewidth w has a vertex of degree at most w."""
    degrees = np.empty(len(graph.offsets) - 1, np.int64)
    heap = new_heap(len(degrees))
    for vertex in range(len(degrees)):
        degrees[vertex] = degree(graph, vertex)
        set_key(heap, vertex, degrees[vertex], 0)
    largest = -1
    while heap_size(heap):
        vertex = pop_least(heap)
        largest = max(largest, degrees[vertex])
        for arc in arcs(graph, vertex):
            neighbour = graph.neighbours[arc]
            if in_heap(heap, neighbour):
                degrees[neighbour] -= 1
                set_key(heap, neighbour, degrees[neighbour], 0)
    return largest
