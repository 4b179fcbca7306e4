"""Our best for treewidth. Quick orders give a first answer, and contraction a first lower bound. Safe reductions
leave a core, and all work goes to whichever of its components is the widest: see `portfolio`.

It ends when the width meets the bound, or when that component has long stopped improving for its size and the exact
searches are out of memory.
"""

import heapq
from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from solvers.budget import Budget
from solvers.compiler.arrays import Int32Array
from solvers.contract import Progress, Skipped, solver
from solvers.decomposition import TreeDecomposition
from solvers.graph import Graph
from solvers.instance import Instance
from solvers.kernels.numbering import with_near_numbers
from solvers.kernels.randomness import random_state
from solvers.kernels.subgraphs import OUTSIDE, induced_graph, sort_by_component
from solvers.runtime.incumbent import Incumbent
from solvers.runtime.pacing import Pace, PacedParameters
from solvers.runtime.scheduler import Task, take_turns
from solvers.treewidth.bounds.contraction_degeneracy import contraction_bound
from solvers.treewidth.bounds.reductions import reduce_graph
from solvers.treewidth.elimination.greedy import eliminate_low_degrees
from solvers.treewidth.exact.driver import rehearse_proofs
from solvers.treewidth.orders.bags import decomposition_from_order
from solvers.treewidth.orders.elimination_tree import elimination_tree
from solvers.treewidth.portfolio.opening import first_orders
from solvers.treewidth.portfolio.tasks import Portfolio


def _rehearse(instance: Instance, budget: Budget) -> None:
    """A small graph is proved before most tasks have had their turn."""
    cycle = Graph(5, [(vertex, (vertex + 1) % 5) for vertex in range(5)])
    contraction_bound(5, cycle.edges(), 1, random_state(1), budget)
    reduce_graph(5, cycle.edges(), 0, budget)
    order = np.arange(5, dtype=np.int32)
    list(_improve(cycle, order[:0], order, 0, 1, Incumbent(False, 5, 0), Pace(budget, None)))
    eliminate_low_degrees(cycle.adjacency, cycle.edges(), 2, budget)
    induced_graph(cycle, order, np.full(5, OUTSIDE, np.int32))
    Portfolio(cycle, order, 1, budget).rehearse()
    rehearse_proofs(instance, budget)


@solver("treewidth", "auto", rehearsal=_rehearse, library="pymetis")
def auto(
    instance: Instance, parameters: PacedParameters, seed: int, budget: Budget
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
    offered, core, pace = best.value, Graph(graph.vertex_count, reduced.edges), Pace(budget, parameters.steps)
    for order, width, bound in _improve(core, reduced.eliminated, first, reduced.bound, seed, best, pace):
        yield from best.offer(bound=bound)
        if width < offered:
            offered = width
            with suppress(Skipped):
                yield from offer(order, budget)


def _improve(
    core: Graph, eliminated: Int32Array, first: Int32Array, bound: int, seed: int, best: Incumbent, pace: Pace
) -> Iterator[tuple[Int32Array, int, int]]:
    """Yield the whole order, a width that it does not exceed, and the bound: at first, and after each turn."""
    tree = elimination_tree(core.adjacency, first)
    vertices = np.arange(core.vertex_count, dtype=np.int32)
    starts = sort_by_component(core.adjacency, eliminated, vertices)
    order = np.concatenate((eliminated, vertices[: starts[-1]]))
    runs, local = order[len(eliminated) :], np.full(core.vertex_count, OUTSIDE, np.int32)
    parts = np.repeat(np.arange(len(starts) - 1), np.diff(starts))
    runs[:] = runs[np.lexsort((tree.positions[runs], parts))]

    widths = np.maximum.reduceat(tree.widths[runs], starts[:-1]).tolist() if len(runs) else []
    widest_first = sorted((-width, part) for part, width in enumerate(widths)) or [(-bound, 0)]
    portfolios: dict[int, Portfolio] = {}

    def tasks() -> list[Task[None]]:
        negated_width, part = widest_first[0]
        if -negated_width <= bound:
            return []
        if part not in portfolios:
            members = vertices[starts[part] : starts[part + 1]]
            own_order = np.argsort(tree.positions[members]).astype(np.int32)
            portfolios[part] = Portfolio(induced_graph(core, members, local), own_order, seed, pace.budget)
        return portfolios[part].tasks(bound)

    yield order, max(-widest_first[0][0], bound), bound
    for _ in take_turns(tasks, best, pace, steps_each=1):
        negated_width, part = widest_first[0]
        portfolio, run = portfolios[part], slice(starts[part], starts[part + 1])
        bound = max(bound, portfolio.bound)
        if portfolio.best.width < -negated_width:
            runs[run] = vertices[run][portfolio.best.tree.order]
            heapq.heapreplace(widest_first, (-portfolio.best.width, part))
        yield order, max(-widest_first[0][0], bound), max(bound, portfolio.routed_bound)
