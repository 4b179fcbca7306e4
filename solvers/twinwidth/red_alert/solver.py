"""The schedule: figure 1 and section 6."""

import math
from collections.abc import Iterator
from typing import Literal

from solvers.budget import Budget
from solvers.contract import Progress, solver
from solvers.graph import Graph
from solvers.instance import Instance
from solvers.kernels.randomness import random_state
from solvers.pace import Pace, PacedParameters
from solvers.twinwidth.balanced import balanced_scheme, finished
from solvers.twinwidth.matrix import matrix_of, no_matrix
from solvers.twinwidth.red_alert.rounds import State, new_state, play_round
from solvers.twinwidth.sequences import measured
from solvers.twinwidth.total_degree import contract_by_total_degree
from solvers.twinwidth.trigraph import ContractionSequence, new_trigraph

_MAIN_LOOP_SHARE, _TOTAL_DEGREE_SHARE = 260 / 300, 285 / 300
_LEAST_SAMPLE, _LARGEST_SAMPLE, _MOST_CONTRACTED_SHARE = 10_000, 1_000_000, 0.4
_GROW_BELOW, _SHRINK_ABOVE, _RESET_AT = 30, 70, 500
_SAMPLE_FACTOR = 1.25
_MOST_MATRIX_VERTICES, _LEAST_MATRIX_DENSITY = 2500, 0.1


class RedAlertParameters(PacedParameters):
    mode: Literal["auto", "lists", "matrix"] = "auto"
    """How pairs are sampled and priced. `auto` takes the matrix for up to 2,500 vertices with a tenth of all edges."""


def _rehearse(instance: Instance, budget: Budget) -> None:
    for mode in ("lists", "matrix"):
        list(red_alert(instance, RedAlertParameters(mode=mode), 1, budget))
    _balanced_if_better(instance.graph, 0, budget)


@solver("twinwidth", "red-alert", rehearsal=_rehearse)
def red_alert(
    instance: Instance, parameters: RedAlertParameters, seed: int, budget: Budget
) -> Iterator[Progress[ContractionSequence]]:
    """Contracts the best of many sampled pairs, and turns to cruder methods when time gets short."""
    graph, pace, random = instance.graph, Pace(budget, parameters.steps), random_state(seed)
    trigraph = new_trigraph(graph.adjacency)
    uses_matrix = _is_small_and_dense(graph) if parameters.mode == "auto" else parameters.mode == "matrix"
    if not budget.spent():
        _main_loop(new_state(trigraph, matrix_of(trigraph) if uses_matrix else no_matrix(), random), pace)
    if not budget.spent():
        share = _TOTAL_DEGREE_SHARE
        contract_by_total_degree(trigraph, pace.most_steps(share), random, pace.budget_for(share))
    result = finished(trigraph)
    yield result
    if result.value is not None and result.value > math.sqrt(graph.edge_count) and not budget.spent():
        if better := _balanced_if_better(graph, result.value, budget):
            yield better


def _is_small_and_dense(graph: Graph) -> bool:
    count = graph.vertex_count
    return count <= _MOST_MATRIX_VERTICES and graph.edge_count >= _LEAST_MATRIX_DENSITY * math.comb(count, 2)


def _main_loop(state: State, pace: Pace) -> None:
    size, steps_per_round = _LEAST_SAMPLE, 0.0
    while (count := int(state.count[0])) and (steps_left := pace.steps_left(_MAIN_LOOP_SHARE)):
        min_pairs = max(math.ceil(count * steps_per_round / steps_left), 1)
        if min_pairs > _MOST_CONTRACTED_SHARE * size:
            return
        steps = play_round(state, min(size, 4 * count**2), min_pairs, pace.budget_for(_MAIN_LOOP_SHARE))
        pace.spend(steps)
        next_size = next_sample_size(size, min_pairs)
        # Where vertices recur in the selected pairs, a round contracts fewer than it was asked to.
        shortfall = max(min_pairs / max(count - int(state.count[0]), 1), 1)
        size, steps_per_round = next_size, steps * next_size / size * shortfall


def next_sample_size(size: int, min_pairs: int) -> int:
    if min_pairs >= _RESET_AT:
        return _LEAST_SAMPLE
    factor = _SAMPLE_FACTOR if min_pairs < _GROW_BELOW else 1 / _SAMPLE_FACTOR if min_pairs > _SHRINK_ABOVE else 1
    return min(max(round(size * factor), _LEAST_SAMPLE), _LARGEST_SAMPLE)


def _balanced_if_better(graph: Graph, width: int, budget: Budget) -> Progress[ContractionSequence] | None:
    made = measured(graph, balanced_scheme(graph.degrees()), budget)
    return Progress(made.sequence, made.width) if made and made.width < width else None
