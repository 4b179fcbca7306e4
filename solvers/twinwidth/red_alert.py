"""RedAlert (Bonnet and Duron, PACE 2023): contract the best of many sampled pairs, as many at a time as the clock asks.

Where it departs from the paper:

- The marks at 260 s and 285 s of 300 s are shares of the time limit, or of the steps.
- A sample is never larger than a few times the number of pairs that there are.
- A pair whose degrees are too far apart for it to be selected is not priced, so a hub costs nothing.
- The matrix prices pairs exactly, by popcount, where the paper samples its columns.
- Vertices without edges are left for the end.
- The balanced scheme replaces a width above sqrt(m) only if making its contractions shows it to be better.
"""

import math
from collections.abc import Iterator
from typing import Literal

from solvers.budget import Budget
from solvers.contract import Progress, solver
from solvers.instance import Instance
from solvers.kernels.randomness import random_state
from solvers.runtime.pacing import Pace, PacedParameters
from solvers.twinwidth.balanced import balanced_from_scratch, finished
from solvers.twinwidth.model.sequences import measured
from solvers.twinwidth.model.trigraph import ContractionSequence, new_trigraph
from solvers.twinwidth.sampling.schedule import is_small_and_dense, play_rounds
from solvers.twinwidth.total_degree import contract_by_total_degree

_MAIN_LOOP_SHARE, _TOTAL_DEGREE_SHARE = 260 / 300, 285 / 300  # The paper hands over at these times of its 300 s.


class RedAlertParameters(PacedParameters):
    mode: Literal["auto", "lists", "matrix"] = "auto"
    """How pairs are sampled and priced. `auto` takes the matrix for up to 2,500 vertices with a tenth of all edges."""


def _rehearse(instance: Instance, budget: Budget) -> None:
    for mode in ("lists", "matrix"):
        list(red_alert(instance, RedAlertParameters(mode=mode, steps=1), 1, budget))
    measured(instance.graph, balanced_from_scratch(instance.graph), budget)


@solver("twinwidth", "red-alert", rehearsal=_rehearse, plans_by_clock=True)
def red_alert(
    instance: Instance, parameters: RedAlertParameters, seed: int, budget: Budget
) -> Iterator[Progress[ContractionSequence]]:
    """Contracts the best of many sampled pairs, and turns to cruder methods when time gets short."""
    graph, pace, random = instance.graph, Pace(budget, parameters.steps), random_state(seed)
    trigraph = new_trigraph(graph.adjacency)
    uses_matrix = is_small_and_dense(trigraph) if parameters.mode == "auto" else parameters.mode == "matrix"
    if not budget.spent():
        for _ in play_rounds(trigraph, uses_matrix, random, pace, _MAIN_LOOP_SHARE):
            pass
    if not budget.spent():
        share = _TOTAL_DEGREE_SHARE
        contract_by_total_degree(trigraph, pace.most_steps(share), random, pace.budget_for(share))
    result = finished(trigraph)
    yield result
    if result.value is not None and result.value > math.sqrt(graph.edge_count) and not budget.spent():
        from_scratch = measured(graph, balanced_from_scratch(graph), budget)
        if from_scratch and from_scratch.width < result.value:
            yield Progress(from_scratch.sequence, from_scratch.width)
