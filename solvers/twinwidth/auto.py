"""The best of several greedy contractions."""

from collections.abc import Iterator

from solvers.budget import Budget
from solvers.contract import Parameters, Progress, solver
from solvers.instance import Instance
from solvers.twinwidth.greedy import GreedyParameters, greedy
from solvers.twinwidth.trigraph import ContractionSequence

_EFFORTS = (100, 1_000, 10_000, 100_000)
_ATTEMPTS = 4 * len(_EFFORTS)


@solver("twinwidth", "auto")
def auto(
    instance: Instance, parameters: Parameters, seed: int, budget: Budget
) -> Iterator[Progress[ContractionSequence]]:
    """greedy, with more effort and other ties each time."""
    width = None
    for attempt in range(_ATTEMPTS):
        effort = GreedyParameters(effort=_EFFORTS[attempt % len(_EFFORTS)])
        found = next(greedy(instance, effort, seed * _ATTEMPTS + attempt, budget))
        if width is None or (found.value is not None and found.value < width):
            width = found.value
            yield Progress(found.solution, width, bound=0)
        if not width or budget.spent():
            return
