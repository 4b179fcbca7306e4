"""Our best for MWIS. After the greedy set, local reductions and the linear relaxation, the dynamic program solves the
components where its count of sets says that there is time. Annealing and HiGHS share the rest: the more annealing
stalls, the more HiGHS gets.
"""

import itertools
from collections.abc import Iterator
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
from solvers.kernels.subgraphs import OUTSIDE, induced_graph, sort_by_component
from solvers.mwis.dp.program import Program
from solvers.mwis.greedy import greedy_set
from solvers.mwis.mip import fits_highs, solve_program
from solvers.mwis.reduction.relaxation import reduce_further
from solvers.mwis.reduction.rules import reduce_graph, restore
from solvers.mwis.search.annealing import anneal
from solvers.mwis.search.cliques import covering_cliques, partition_bound
from solvers.mwis.search.incumbent import BestSet
from solvers.runtime.pacing import Pace, PacedParameters
from solvers.treewidth.amd import amd_order
from solvers.treewidth.elimination.greedy import greedy_order
from solvers.treewidth.orders.bags import decomposition_from_order
from solvers.treewidth.orders.elimination_tree import elimination_tree

_SMALL = 30
_STEPS_PER_VISIT = 5
_QUICK_VISITS = 3e7
_MOST_MEAN_BAG = 1000
_FIRST_SWEEPS, _PATIENCE = 16, 4


def _rehearse(instance: Instance, budget: Budget) -> None:
    """A small graph is solved before most parts have had their turn."""
    cycle = Instance(Graph(5, [(vertex, (vertex + 1) % 5) for vertex in range(5)]))
    list(auto(cycle, PacedParameters(), 1, budget))
    list(_search(cycle, 1, Pace(budget, 1000), False))
    covering_cliques(cycle.graph.adjacency, budget)
    greedy_order(cycle.graph, True, 1, budget, NONE)


@solver("mwis", "auto", rehearsal=_rehearse, library="highspy", plans_by_clock=True)
def auto(instance: Instance, parameters: PacedParameters, seed: int, budget: Budget) -> Iterator[Progress[Int64Array]]:
    """Reductions, the dynamic program where it has time, and annealing and HiGHS elsewhere."""
    graph, random, pace = instance.graph, random_state(seed), Pace(budget, parameters.steps)
    best = BestSet(instance.weights)
    yield from best.take(greedy_set(graph.adjacency, instance.weights, random, budget))
    reduced = reduce_graph(graph.adjacency, instance.weights, pace.budget_for(0.3))
    reduced = reduce_further(graph, reduced, pace.budget_for(0.3))
    local = np.full(graph.vertex_count, OUTSIDE, np.int32)
    solved, is_open = np.zeros(graph.vertex_count, bool), reduced.weights > 0

    def part(vertices: Int32Array) -> Instance:
        return Instance(induced_graph(graph, vertices, local), weights=reduced.weights[vertices])

    for vertices in _components(graph, is_open):
        if pace.steps_left(0.6) > 0 and (chosen := _by_decomposition(part(vertices), random, pace)) is not None:
            solved[vertices], is_open[vertices] = chosen, False
    if budget.spent():
        return

    rest, certain = np.flatnonzero(is_open).astype(np.int32), reduced.gain + int(reduced.weights[solved].sum())
    for progress in _search(part(rest), seed, pace, parameters.steps is None):
        whole = None
        if progress.solution is not None:
            whole = solved.copy()
            whole[rest[progress.solution]] = True
            restore(graph.adjacency, reduced, whole)
        yield from best.take(whole, None if progress.bound is None else certain + progress.bound)
        if best.is_proved:
            return


def _components(graph: Graph, is_open: BoolArray) -> Iterator[Int32Array]:
    """The small ones as one, and then the others by size."""
    vertices = np.arange(graph.vertex_count, dtype=np.int32)
    starts = sort_by_component(graph.adjacency, vertices[~is_open], vertices)
    sizes = np.diff(starts)
    if (sizes <= _SMALL).any():
        yield np.sort(vertices[: starts[-1]][np.repeat(sizes <= _SMALL, sizes)])
    for index in sorted(np.flatnonzero(sizes > _SMALL), key=sizes.__getitem__):
        yield vertices[starts[index] : starts[index + 1]]


def _by_decomposition(instance: Instance, random: RandomState, pace: Pace) -> BoolArray | None:
    """By `amd` if that makes quick work of it, and else by `min-fill`, which is slower and mostly narrower."""
    graph = instance.graph
    for is_quick in (True, False):
        budget, most_visits = pace.budget_for(0.15), pace.steps_left(0.6) / _STEPS_PER_VISIT
        if is_quick:
            order, most_visits = amd_order(graph.adjacency, NONE, random, budget), min(most_visits, _QUICK_VISITS)
        else:
            order = greedy_order(graph, True, 1, budget, NONE)
        if len(order) < graph.vertex_count:
            return None
        widths = elimination_tree(graph.adjacency, order).widths.astype(float)
        # Where so much is filled in, some bag has a large sparse part.
        if widths.sum() > 50 * graph.edge_count or widths.mean() > _MOST_MEAN_BAG:
            return None
        budget = pace.budget_for(0.9)
        rooted = root_decomposition(graph, decomposition_from_order(graph, order, budget), budget)
        with suppress(Skipped):
            if not budget.spent():
                program = Program(instance, rooted, True, budget, most_visits=most_visits)
                found = program.run()
                pace.spend(_STEPS_PER_VISIT * program.visits)
                return found and found[1]
    return None


def _search(instance: Instance, seed: int, pace: Pace, may_use_highs: bool) -> Iterator[Progress[Int64Array]]:
    graph, weights, random, budget = instance.graph.adjacency, instance.weights, random_state(seed), pace.budget
    best = BestSet(weights)
    bound = partition_bound(graph, weights, np.lexsort((instance.graph.degrees(), -weights)))
    yield from best.take(greedy_set(graph, weights, random, budget), bound)
    sweeps, last_gain = _FIRST_SWEEPS, 0
    for turn in itertools.count():
        is_stalled = turn - last_gain > _PATIENCE and sweeps > 1000
        if may_use_highs and (is_stalled or pace.steps_left(0.25) == 0) and fits_highs(instance, budget):
            may_use_highs = False
            for chosen, bound_found in solve_program(
                instance, best.chosen, seed, budget.share(1 if is_stalled else 0.5)
            ):
                yield from best.take(chosen, bound_found)
            pace = Pace(budget, None)
        if best.is_proved or pace.steps_left() == 0 or turn - last_gain > 3 * _PATIENCE:
            return
        before = best.value
        found, steps = anneal(graph, weights, best.chosen, sweeps, random, budget)
        pace.spend(steps)
        yield from best.take(found)
        last_gain = turn if best.value > before else last_gain
        # The last run is to cool down just in time.
        affordable = sweeps * pace.steps_left() / steps
        sweeps = 2 * sweeps if affordable > 5 * sweeps else max(int(0.9 * affordable), _FIRST_SWEEPS)
