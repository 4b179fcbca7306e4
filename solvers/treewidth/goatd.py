"""A peer: goatd, entered like our own solvers. Its time includes converting the graph and the answer."""

import itertools
import math
from collections.abc import Iterator

import numpy as np

from solvers.budget import Budget
from solvers.contract import Parameters, Progress, solver
from solvers.decomposition import TreeDecomposition
from solvers.graph import Graph
from solvers.instance import Instance
from solvers.kernels.subgraphs import sort_by_component
from solvers.libraries.foreign_calls import how_to_install, in_a_thread, library

# goatd stops at twice the time that it is given, and then takes a moment to finish.
_GOATD_SHARE = 0.45


@solver("treewidth", "goatd", library="goatd", optional=True, plans_by_clock=True)
def goatd(
    instance: Instance, parameters: Parameters, seed: int, budget: Budget
) -> Iterator[Progress[TreeDecomposition]]:
    """A peer: goatd's portfolio, from the extra `peers`."""
    peer = library("goatd", how_to_install("peers"))

    def decompose() -> TreeDecomposition:
        graph = peer.Graph(instance.graph.vertex_count, list(map(tuple, instance.graph.edges().tolist())))
        seconds = _GOATD_SHARE * budget.seconds_left()
        milliseconds = None if seconds > 1e9 else math.ceil(1000 * seconds) or 1
        found = peer.decompose(graph, seed=seed % 2**64, budget_ms=milliseconds)
        # It has a tree for each component.
        bags, edges = found.bags, found.edges
        by_tree = np.arange(len(bags), dtype=np.int32)
        roots = by_tree[sort_by_component(Graph(len(bags), edges).adjacency, by_tree[:0], by_tree)[:-1]]
        return TreeDecomposition.from_bags(bags, [*edges, *itertools.pairwise(roots)])

    if decomposition := in_a_thread(decompose, budget):
        yield Progress(decomposition, decomposition.width)
