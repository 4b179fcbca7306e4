"""Our best for treewidth. Quick orders give a first answer, and contraction a first lower bound. Safe reductions
leave a core, and all work goes to whichever of its components is the widest: see `portfolio`.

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
from solvers.kernels.numbering import with_near_numbers
from solvers.kernels.randomness import random_state
from solvers.kernels.subgraphs import OUTSIDE, induced_graph, sort_by_component
from solvers.runtime.incumbent import Incumbent
from solvers.treewidth.bounds.contraction_degeneracy import contraction_bound
from solvers.treewidth.bounds.reductions import reduce_graph
from solvers.treewidth.elimination.greedy import eliminate_low_degrees
from solvers.treewidth.exact.driver import rehearse_proofs
from solvers.treewidth.orders.bags import decomposition_from_order
from solvers.treewidth.orders.elimination_tree import elimination_tree
from solvers.treewidth.portfolio.opening import first_orders
from solvers.treewidth.portfolio.scheduler import Portfolio


class AutoParameters(Parameters):
    steps: Steps = None
    """Stop after this many jobs, which makes runs repeatable."""


def _rehearse(instance: Instance, budget: Budget) -> None:
    """A small graph is proved before most jobs have had their turn."""
    cycle = Graph(5, [(vertex, (vertex + 1) % 5) for vertex in range(5)])
    contraction_bound(5, cycle.edges(), 1, random_state(1), budget)
    reduce_graph(5, cycle.edges(), 0, budget)
    list(_improve(cycle, np.empty(0, np.int32), np.arange(5, dtype=np.int32), 0, 1, budget))
    eliminate_low_degrees(cycle.adjacency, cycle.edges(), 2, budget)
    induced_graph(cycle, np.arange(5, dtype=np.int32), np.full(5, OUTSIDE, np.int32))
    Portfolio(cycle, np.arange(5, dtype=np.int32), 1).rehearse(budget)
    rehearse_proofs(instance, budget)


@solver("treewidth", "auto", rehearsal=_rehearse, library="pymetis")
def auto(
    instance: Instance, parameters: AutoParameters, seed: int, budget: Budget
) -> Iterator[Progress[TreeDecomposition]]:
    """Reductions, constructions and annealing, with PID and RTW raising the bound until they meet."""
    graph, names = with_near_numbers(instance.graph, budget)
    best, first = Incumbent(False, graph.vertex_count, -1), np.empty(0, np.int32)
    least_bound = min(graph.vertex_count, 1 + bool(graph.edge_count)) - 1

    def offer(order: Int32Array, clock: Budget) -> Iterator[Progress[TreeDecomposition]]:
        tree = decomposition_from_order(instance.graph, names[order], clock, may_widen=True)
        return best.offer(tree, tree.width, least_bound)

    for first, is_draft in first_orders(graph, seed, budget):
        yield from offer(first, budget._replace(deadline=0.0) if is_draft else budget)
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
    offered = best.value
    states = _improve(Graph(graph.vertex_count, reduced.edges), reduced.eliminated, first, reduced.bound, seed, budget)
    for order, width, bound in itertools.islice(states, parameters.steps and parameters.steps + 1):
        yield from best.offer(bound=bound)
        if width < offered:
            offered = width
            with suppress(Skipped):
                yield from offer(order, budget)
        if best.is_proved:
            return


def _improve(
    core: Graph, eliminated: Int32Array, first: Int32Array, bound: int, seed: int, budget: Budget
) -> Iterator[tuple[Int32Array, int, int]]:
    """Before each job: the whole order, which jobs change, a width that it does not exceed, and the bound."""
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
    routed = 0
    while True:
        width = max(-widest_first[0][0], bound) if widest_first else bound
        yield order, width, max(bound, routed)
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
        bound, routed = max(bound, portfolio.bound), max(routed, portfolio.routed_bound)
        if portfolio.best.width < width:
            runs[starts[part] : starts[part + 1]] = members[portfolio.best.tree.order]
            heapq.heapreplace(widest_first, (-portfolio.best.width, part))
