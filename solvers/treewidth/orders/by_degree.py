"""A minimum degree order that is quick on every kind of graph.

`amd` scans a vertex's list whenever a neighbour goes, which is quadratic where many small vertices hang on large ones.
Explicit elimination does not mind that, but is quadratic in the degree of the vertex that goes. So each takes its part.
"""

import math

import numpy as np

from solvers.budget import Budget
from solvers.compiler.arrays import Int32Array
from solvers.graph import Graph
from solvers.kernels.forests import NONE
from solvers.kernels.randomness import RandomState
from solvers.treewidth.amd import amd_order
from solvers.treewidth.elimination.greedy import eliminate_low_degrees

_LONG_LIST = 64  # While the lists that `amd` scans are shorter than this on average, it is quick enough alone.


def order_by_degree(graph: Graph, random: RandomState, budget: Budget) -> Int32Array:
    """Return the vertices in the order of their elimination, as far as the budget went."""
    mean_scan = np.square(graph.degrees(), dtype=float).sum() / max(2 * graph.edge_count, 1)
    most_degree = math.isqrt(int(mean_scan))
    if mean_scan < _LONG_LIST or graph.degrees().min() > most_degree:
        return amd_order(graph.adjacency, NONE, random, budget)
    start, edges = eliminate_low_degrees(graph.adjacency, graph.edges(), most_degree, budget)
    if budget.spent():
        return start
    left = np.delete(np.arange(graph.vertex_count, dtype=np.int32), start)
    rest = Graph(len(left), np.searchsorted(left, edges))
    return np.concatenate((start, left[amd_order(rest.adjacency, NONE, random, budget)]))
