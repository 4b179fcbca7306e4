"""The method of Carpentier, Jooken and Goedgebeur, carried over to independent sets: dynamic programming over a tree
decomposition that keeps the W most promising tuples at each node, and is exact if it never had to drop one.

Where no bag has more than W independent sets, those are the tuples, and this is `td-dp`. Otherwise see `beam`.
No stage has a share of the time, so the answer depends on the clock only if the limit is reached.
"""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from solvers.budget import Budget
from solvers.compiler.arrays import Int64Array
from solvers.contract import Contradiction, Progress, Skipped, solver
from solvers.instance import Instance
from solvers.kernels.nice_decompositions import root_decomposition
from solvers.kernels.randomness import random_state
from solvers.mwis.beam.walk import BeamResult, bounded_walks
from solvers.mwis.dp.program import Program
from solvers.runtime.dp_parameters import Capacity, DecompositionParameters, decomposition_for


class BoundedDpParameters(DecompositionParameters):
    always_named = ("W",)

    W: Capacity = 256
    """The most tuples that a node keeps."""


def _rehearse(instance: Instance, budget: Budget) -> None:
    for capacity in (1, 256):
        list(bounded_dp(instance, BoundedDpParameters(W=capacity), 1, budget))


@solver("mwis", "bounded-dp", rehearsal=_rehearse)
def bounded_dp(
    instance: Instance, parameters: BoundedDpParameters, seed: int, budget: Budget
) -> Iterator[Progress[Int64Array]]:
    """The W most promising partial solutions at each node of a decomposition: exact if W is large enough."""
    rooted, found = root_decomposition(instance.graph, decomposition_for(instance, parameters, budget), budget), None
    if budget.spent():
        return
    with suppress(Skipped):
        found = Program(instance, rooted, True, budget, most_sets=parameters.W).run()
    # Longer lists do not always end better, so the shorter ones have their turn too. That adds a third to the work.
    capacities = [*(4**power for power in range(12) if 4**power < parameters.W), parameters.W]
    walks = (
        [BeamResult(found[1], True, 0)]
        if found
        else bounded_walks(instance, rooted, capacities, random_state(seed), budget)
    )
    best = -1
    for walk in walks:
        value = int(instance.weights[walk.chosen].sum())
        if walk.is_complete and value < best:
            raise Contradiction(best, value)
        if walk.is_complete or value > best:
            best, metrics = value, {"kept_all_tuples": int(walk.is_complete)}
            yield Progress(np.flatnonzero(walk.chosen), value, value if walk.is_complete else None, metrics=metrics)
