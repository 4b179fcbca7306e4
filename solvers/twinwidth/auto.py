"""Our best for twin-width. After reductions and a first sequence, the `portfolio` improves the widest
component. It ends when the width meets the bound, or when that component has long stopped improving for its size.
"""

import random
from collections.abc import Iterator

from solvers.budget import Budget
from solvers.contract import Progress, solver
from solvers.instance import Instance
from solvers.kernels.randomness import random_state
from solvers.runtime.pacing import Pace, PacedParameters
from solvers.twinwidth.model.sequences import measured
from solvers.twinwidth.model.trigraph import ContractionSequence
from solvers.twinwidth.portfolio.components import solve_by_components
from solvers.twinwidth.portfolio.tasks import Portfolio


def _rehearse(instance: Instance, budget: Budget) -> None:
    """A small graph is proved before most tasks have had their turn."""
    if first := measured(instance.graph, instance.graph.edges()[:0], budget):
        Portfolio(instance.graph, first, random.Random(1), Pace(budget, None)).rehearse()


@solver("twinwidth", "auto", rehearsal=_rehearse, plans_by_clock=True)
def auto(
    instance: Instance, parameters: PacedParameters, seed: int, budget: Budget
) -> Iterator[Progress[ContractionSequence]]:
    """Reductions, clustering by many strategies and beam search, until the width meets a lower bound."""
    pace, chance = Pace(budget, parameters.steps), random.Random(seed)
    return solve_by_components(
        instance.graph, lambda graph, first: Portfolio(graph, first, chance, pace), random_state(seed), pace
    )
