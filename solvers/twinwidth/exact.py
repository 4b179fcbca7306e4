"""Branch and bound on each component that is left after the reductions: see `small_graphs.branch_and_bound`.

It asks in turn for a sequence below the best and for a refutation of the bound, with ever more steps for each.
"""

from collections.abc import Iterator

from solvers.budget import Budget
from solvers.contract import Progress, solver
from solvers.graph import Graph
from solvers.instance import Instance
from solvers.kernels.randomness import random_state
from solvers.runtime.pacing import Pace, PacedParameters
from solvers.runtime.scheduler import Task
from solvers.twinwidth.model.sequences import Contractions, measured
from solvers.twinwidth.model.trigraph import ContractionSequence, new_trigraph
from solvers.twinwidth.portfolio.components import solve_by_components
from solvers.twinwidth.small_graphs.branch_and_bound import decide
from solvers.twinwidth.small_graphs.states import MOST_VERTICES, state_of

_FIRST_STEPS, _GROWTH = 100_000, 4  # A search starts over with more steps. Fourfold growth wastes only a third.


def _rehearse(instance: Instance, budget: Budget) -> None:
    measured(instance.graph, instance.graph.edges()[:0], budget)


@solver("twinwidth", "exact", rehearsal=_rehearse, plans_by_clock=True)
def exact(
    instance: Instance, parameters: PacedParameters, seed: int, budget: Budget
) -> Iterator[Progress[ContractionSequence]]:
    """Branch and bound, for small graphs."""
    pace = Pace(budget, parameters.steps)
    return solve_by_components(
        instance.graph, lambda graph, first: _Search(graph, first, pace), random_state(seed), pace
    )


class _Search:
    def __init__(self, graph: Graph, first: Contractions, pace: Pace) -> None:
        self.best, self._graph, self._pace = first, graph, pace
        self._steps, self._is_bounds_turn = _FIRST_STEPS, False

    def tasks(self, bound: int) -> list[Task[int]]:
        return [Task(lambda: self._decide(bound))] if self._graph.vertex_count <= MOST_VERTICES else []

    def _decide(self, bound: int) -> int:
        limit, budget = bound if self._is_bounds_turn else self.best.width - 1, self._pace.budget
        state = state_of(new_trigraph(self._graph.adjacency))
        verdict = decide(state, limit, min(self._steps, self._pace.most_steps()), budget)
        self._pace.spend(verdict.steps)
        if verdict.sequence is not None:
            self.best = measured(self._graph, verdict.sequence, budget) or self.best
        elif not verdict.is_refuted:
            self._steps *= _GROWTH if limit == bound else 1
            self._is_bounds_turn = limit != bound
        return limit + 1 if verdict.is_refuted else bound
