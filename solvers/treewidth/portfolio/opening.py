"""The first orders of `auto`. On a large graph the portfolio is slow to start, and no single method is safe."""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from solvers.budget import Budget
from solvers.compiler.arrays import Int32Array
from solvers.contract import Skipped
from solvers.graph import Graph
from solvers.kernels.randomness import random_state
from solvers.treewidth.metis_nd import metis_order
from solvers.treewidth.orders.by_degree import order_by_degree
from solvers.treewidth.orders.elimination_tree import elimination_tree
from solvers.treewidth.orders.sweep import end_to_end_heights, sweep_order

# With fewer vertices and edges, the portfolio tries every construction within a fraction of a second anyway.
_LARGE = 20_000
# The only sweep of the opening takes a middling smoothing and pull from among those that the portfolio tries first.
_SMOOTHING, _PULL = 20, 0.4
# Up to this width the bags are cheap to list, and the graph is so like a tree that a dissection can wait.
_WIDE = 64


def first_orders(graph: Graph, seed: int, budget: Budget) -> Iterator[tuple[Int32Array, bool]]:
    """Yield ever narrower orders, of which the first is incomplete if time ran out.
    With each comes whether it is a draft, which is likely to be beaten and not worth a fine decomposition.

    A sweep takes linear time whatever the graph, and is the best of the three on expanders and grids. Minimum degree
    suits graphs that are like trees, and nested dissection irregular meshes.
    """
    if graph.vertex_count + graph.edge_count < _LARGE:
        yield order_by_degree(graph, random_state(seed), budget), False
        return
    width = graph.vertex_count
    for method in (_by_sweep, _by_degree, _by_dissection):
        if method is _by_dissection and width <= _WIDE:
            return
        order = method(graph, seed, budget)
        if len(order) == graph.vertex_count and (found := elimination_tree(graph.adjacency, order).width) < width:
            width = found
            yield order, method is _by_sweep and width > _WIDE
        if budget.spent():
            break
    if width == graph.vertex_count:
        yield order, False


def _by_sweep(graph: Graph, seed: int, budget: Budget) -> Int32Array:
    random = random_state(seed)
    if budget.spent():
        return np.empty(0, np.int32)
    return sweep_order(graph.adjacency, end_to_end_heights(graph.adjacency, _SMOOTHING, random, budget), _PULL, random)


def _by_degree(graph: Graph, seed: int, budget: Budget) -> Int32Array:
    return order_by_degree(graph, random_state(seed), budget)


def _by_dissection(graph: Graph, seed: int, budget: Budget) -> Int32Array:
    with suppress(Skipped):
        if (order := metis_order(graph, seed, budget)) is not None:
            return order
    return np.empty(0, np.int32)
