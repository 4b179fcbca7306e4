"""Our best for MWIS. After the greedy set, reductions leave a core, and the dynamic program solves those of its
components where its count of sets says that there is time. The `portfolio` has the rest.
"""

import math
from collections.abc import Iterable, Iterator
from contextlib import suppress

import numpy as np

from solvers.budget import Budget
from solvers.compiler.arrays import BoolArray, Int32Array, Int64Array
from solvers.contract import Progress, Skipped, solver
from solvers.graph import Graph
from solvers.instance import Instance
from solvers.kernels.forests import NONE
from solvers.kernels.nice_decompositions import root_decomposition
from solvers.kernels.randomness import RandomState, random_state
from solvers.kernels.subgraphs import OUTSIDE, sort_by_component
from solvers.mwis.bounds.branch_and_bound import BranchAndBound
from solvers.mwis.bounds.cliques import covering_cliques
from solvers.mwis.dp.program import Program
from solvers.mwis.greedy import greedy_set
from solvers.mwis.reduction.core import Core, part_of
from solvers.mwis.reduction.rules import Reduced
from solvers.mwis.search.incumbent import BestSet
from solvers.mwis.search.portfolio import Portfolio
from solvers.runtime.pacing import Pace, PacedParameters
from solvers.treewidth.amd import amd_order
from solvers.treewidth.elimination.greedy import greedy_order
from solvers.treewidth.orders.bags import decomposition_from_order
from solvers.treewidth.orders.elimination_tree import elimination_tree

# Components of up to this many vertices are solved as one, because a call for each would cost more than its tables.
_SMALL = 30
# A graph that looked too wide is looked at again only if folding has shrunk it to this share.
_MUCH_SMALLER = 0.7
# Visiting a set in the dynamic program takes about as long as scanning this many edges.
_STEPS_PER_VISIT = 5
# Under a second's worth, since the quick tries come before any local search.
_QUICK_VISITS = 3e7
# With larger bags on average, merely listing them and counting their sets takes too long.
_MOST_MEAN_BAG = 1000
# With this share of all edges, a bag holds most of the graph, and branching does better.
_DENSE = 0.25


def _rehearse(instance: Instance, budget: Budget) -> None:
    """A small graph is solved before most parts have had their turn."""
    cycle = Instance(Graph(5, [(vertex, (vertex + 1) % 5) for vertex in range(5)]))
    list(auto(cycle, PacedParameters(), 1, budget))
    list(Portfolio(cycle, 1, Pace(budget, 10_000)).run(False))
    BranchAndBound(cycle).advance(0, 1, budget)
    Core(cycle).fold(budget)
    covering_cliques(cycle.graph.adjacency, budget)
    _solve_components(Core(cycle), False, random_state(1), Pace(budget, None))
    part_of(cycle, np.arange(5, dtype=np.int32), np.full(5, OUTSIDE, np.int32))


@solver("mwis", "auto", rehearsal=_rehearse, library=("highspy", "scipy"), plans_by_clock=True)
def auto(instance: Instance, parameters: PacedParameters, seed: int, budget: Budget) -> Iterator[Progress[Int64Array]]:
    """Reductions, the dynamic program where it has time, and local search, branch and bound and HiGHS elsewhere."""
    random, pace = random_state(seed), Pace(budget, parameters.steps)
    best, core = BestSet(instance.weights), Core(instance)
    yield from best.take(greedy_set(instance.graph.adjacency, instance.weights, random, budget))
    core.reduce(pace.budget_for(0.15))
    # Folding mostly helps the dynamic program, but can also widen a graph.
    is_narrow, unfolded = _solve_components(core, True, random, pace), core.instance
    core.fold(pace.budget_for(0.35))
    if core.instance.graph.vertex_count < (1 if is_narrow else _MUCH_SMALLER) * unfolded.graph.vertex_count:
        is_narrow = _solve_components(core, True, random, pace)

    def take(found: Iterable[Progress[Int64Array]]) -> Iterator[Progress[Int64Array]]:
        for progress in found:
            whole = None
            if progress.solution is not None:
                chosen = np.zeros(core.instance.graph.vertex_count, bool)
                chosen[progress.solution] = True
                whole = core.lifted(chosen)
            yield from best.take(whole, None if progress.bound is None else core.gain + progress.bound)
            if best.is_proved:
                return

    portfolio = Portfolio(core.instance, seed, pace)
    if is_narrow:
        # So that there is a good set even if the dynamic program is stopped.
        yield from take(portfolio.open())
        if not best.is_proved:
            _solve_components(core, False, random, pace)
        if core.instance is not portfolio.instance:
            portfolio = Portfolio(core.instance, seed, pace)
    if not best.is_proved and not budget.spent():
        yield from take(portfolio.run(parameters.steps is None))


def _solve_components(core: Core, is_quick: bool, random: RandomState, pace: Pace) -> bool:
    """Take those that the dynamic program solves out of the core. Return whether a narrow one is left."""
    instance, count, is_any_narrow = core.instance, core.instance.graph.vertex_count, False
    left, solved, local = instance.weights.copy(), np.zeros(count, bool), np.full(count, OUTSIDE, np.int32)
    for vertices in _components(instance.graph):
        if pace.steps_left(0.6) == 0:
            break
        part = instance if len(vertices) == count else part_of(instance, vertices, local)
        if (order := _narrow_order(part.graph, is_quick, random, pace.budget_for(0.25 if is_quick else 0.4))) is None:
            continue
        if (chosen := _by_decomposition(part, order, _QUICK_VISITS if is_quick else math.inf, pace)) is None:
            is_any_narrow = True
        else:
            solved[vertices], left[vertices] = chosen, 0
    core.keep(Reduced(left, np.flatnonzero(solved).astype(np.int32), int(instance.weights[solved].sum())))
    return is_any_narrow


def _components(graph: Graph) -> Iterator[Int32Array]:
    """Yield all small components together, and then each of the others, the smallest first."""
    vertices = np.arange(graph.vertex_count, dtype=np.int32)
    starts = sort_by_component(graph.adjacency, vertices[:0], vertices)
    sizes = np.diff(starts)
    if (sizes <= _SMALL).any():
        yield np.sort(vertices[np.repeat(sizes <= _SMALL, sizes)])
    for index in sorted(np.flatnonzero(sizes > _SMALL), key=sizes.__getitem__):
        yield vertices[starts[index] : starts[index + 1]]


def _narrow_order(graph: Graph, is_quick: bool, random: RandomState, budget: Budget) -> Int32Array | None:
    """Return None for a wide graph. A quick order is by `amd`, and a slow one by `min-fill`, mostly narrower."""
    count = graph.vertex_count
    if count > _SMALL and 2 * graph.edge_count > _DENSE * count**2:
        return None
    if len(order := amd_order(graph.adjacency, NONE, random, budget)) < count:
        return None
    widths = elimination_tree(graph.adjacency, order).widths.astype(float)
    # Where so much is filled in, some bag has a large sparse part. Where a bag is half the graph, branching wins.
    if widths.sum() > 50 * graph.edge_count or widths.mean() > _MOST_MEAN_BAG or widths.max() > max(count / 2, _SMALL):
        return None
    order = order if is_quick else greedy_order(graph, True, 1, budget, NONE)
    return order if len(order) == count else None


def _by_decomposition(instance: Instance, order: Int32Array, most_visits: float, pace: Pace) -> BoolArray | None:
    budget, most_visits = pace.budget_for(0.9), min(most_visits, pace.steps_left(0.6) / _STEPS_PER_VISIT)
    rooted = root_decomposition(instance.graph, decomposition_from_order(instance.graph, order, budget), budget)
    with suppress(Skipped):
        if not budget.spent():
            program = Program(instance, rooted, True, budget, most_visits=most_visits)
            found = program.run()
            pace.spend(_STEPS_PER_VISIT * program.visits)
            return found and found[1]
    return None
