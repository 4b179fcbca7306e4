"""Our best for treewidth. `amd` gives a first answer, and contraction a first lower bound. Safe reductions then leave
a core, and all work goes to whichever of its components is the widest: see `portfolio`.

It ends when the width meets the bound, or when that component has long stopped improving for its size and the exact
searches are out of memory.
"""

import heapq
import itertools
from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from solvers.budget import Budget
from solvers.compiler.arrays import Int32Array
from solvers.contract import Parameters, Progress, Skipped, Steps, solver
from solvers.decomposition import TreeDecomposition
from solvers.graph import Graph
from solvers.instance import Instance
from solvers.kernels.forests import NONE
from solvers.kernels.randomness import random_state
from solvers.kernels.subgraphs import OUTSIDE, induced_graph, sort_by_component
from solvers.runtime.incumbent import Incumbent
from solvers.treewidth.amd import amd_order
from solvers.treewidth.bounds.contraction_degeneracy import contraction_bound
from solvers.treewidth.bounds.reductions import reduce_graph
from solvers.treewidth.exact.driver import rehearse_proofs
from solvers.treewidth.orders.bags import decomposition_from_order
from solvers.treewidth.orders.elimination_tree import elimination_tree
from solvers.treewidth.portfolio.scheduler import Portfolio


class AutoParameters(Parameters):
    steps: Steps = None
    """Stop after this many jobs, which makes runs repeatable."""


def _rehearse(instance: Instance, budget: Budget) -> None:
    """A small graph is proved before most jobs have had their turn."""
    cycle = Graph(5, [(vertex, (vertex + 1) % 5) for vertex in range(5)])
    contraction_bound(5, cycle.edges(), 1, random_state(1), budget)
    reduce_graph(5, cycle.edges(), 0, budget)
    list(_improve(cycle, np.empty(0, np.int32), 0, 1, budget))
    Portfolio(cycle, np.arange(5, dtype=np.int32), 1).rehearse(budget)
    rehearse_proofs(instance, budget)


@solver("treewidth", "auto", rehearsal=_rehearse, library="pymetis")
def auto(
    instance: Instance, parameters: AutoParameters, seed: int, budget: Budget
) -> Iterator[Progress[TreeDecomposition]]:
    """Reductions, constructions and annealing, with PID and RTW raising the bound until they meet."""
    graph = instance.graph
    order = amd_order(graph.adjacency, NONE, random_state(seed), budget)
    tree, best = decomposition_from_order(graph, order, budget), Incumbent(False, graph.vertex_count, -1)
    yield from best.offer(tree, tree.width, min(graph.vertex_count, 1 + bool(graph.edge_count)) - 1)
    if best.is_proved or budget.spent():
        return

    edges = graph.edges()
    bound = contraction_bound(graph.vertex_count, edges, 1, random_state(seed), budget)
    yield from best.offer(bound=bound)
    if best.is_proved or budget.spent():
        return
    reduced = reduce_graph(graph.vertex_count, edges, bound, budget)
    if budget.spent():
        return
    states = _improve(Graph(graph.vertex_count, reduced.edges), reduced.eliminated, reduced.bound, seed, budget)
    for order, width, bound in itertools.islice(states, parameters.steps and parameters.steps + 1):
        yield from best.offer(bound=bound)
        if width < best.value:
            with suppress(Skipped):
                tree = decomposition_from_order(graph, order, budget)
                yield from best.offer(tree, tree.width)
        if best.is_proved:
            return


def _improve(
    core: Graph, eliminated: Int32Array, bound: int, seed: int, budget: Budget
) -> Iterator[tuple[Int32Array, int, int]]:
    """Before each job: the whole order, which jobs change, a width that it does not exceed, and the bound."""
    first = amd_order(core.adjacency, NONE, random_state(seed), budget)
    if budget.spent():
        return
    tree = elimination_tree(core.adjacency, first)
    vertices = np.arange(core.vertex_count, dtype=np.int32)
    starts = sort_by_component(core.adjacency, eliminated, vertices)
    order = np.concatenate((eliminated, vertices[: starts[-1]]))
    runs, local = order[len(eliminated) :], np.full(core.vertex_count, OUTSIDE, np.int32)
    parts = np.repeat(np.arange(len(starts) - 1), np.diff(starts))
    runs[:] = runs[np.lexsort((tree.positions[runs], parts))]

    widths = np.maximum.reduceat(tree.widths[runs], starts[:-1]).tolist() if len(runs) else []
    widest_first = sorted((-width, part) for part, width in enumerate(widths))
    portfolios: dict[int, Portfolio] = {}
    while True:
        width = max(-widest_first[0][0], bound) if widest_first else bound
        yield order, width, bound
        if width == bound or budget.spent():
            return
        part = widest_first[0][1]
        members = vertices[starts[part] : starts[part + 1]]
        if part not in portfolios:
            own_order = np.argsort(tree.positions[members]).astype(np.int32)
            portfolios[part] = Portfolio(induced_graph(core, members, local), own_order, seed)
        portfolio = portfolios[part]
        if portfolio.is_stuck:
            return
        portfolio.bound = bound
        portfolio.advance(budget)
        bound = max(bound, portfolio.bound)
        if portfolio.best.width < width:
            runs[starts[part] : starts[part + 1]] = members[portfolio.best.tree.order]
            heapq.heapreplace(widest_first, (-portfolio.best.width, part))
