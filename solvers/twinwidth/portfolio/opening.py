"""The first runs of clustering, on the whole graph: a hurried one, and then ever longer ones up to a decent effort.

Their lengths do not depend on the time limit, except that the last is fitted to it. So there is a fair answer whenever
the solver is stopped. The short runs also show the longer ones at which limit to start, which matters more than effort.
"""

from collections.abc import Iterator

from solvers.kernels.randomness import RandomState
from solvers.runtime.pacing import Pace
from solvers.twinwidth.clustering.prices import Strategy
from solvers.twinwidth.clustering.schedule import Outcome, Plan, cluster, decent_steps
from solvers.twinwidth.model.trigraph import Trigraph

# Nothing is known of the graph yet, so this lies between what suits meshes and what suits random graphs.
FIRST_STRATEGY = Strategy(black=1.0, relief=0.8, pressure=0.2, sharpness=2, refund=0.5, locality=0.03, noise=0.0)
# This is too little for careful stages, so a large graph gets its first answer from hurried ones.
_FIRST_STEPS_PER_ARC = 80
# A twentieth of a second delays nobody, and lets a small graph start with a careful run.
_INSTANT_STEPS = 10**7
# A run takes this many times all before it. With more, fewer runs are wasted, but a stop loses more.
_GROWTH = 3
# A run can overshoot its plan, and one that does not finish is worth nothing.
_FITTED_SHARE = 0.75


def opening_runs(trigraph: Trigraph, random: RandomState, pace: Pace) -> Iterator[Outcome]:
    """Yield the first run, which is unfinished if time ran out, and then each that is narrower."""
    count, decent = len(trigraph.degrees), decent_steps(trigraph)
    steps = min(_FIRST_STEPS_PER_ARC * (count + int(trigraph.degrees.sum())) + _INSTANT_STEPS, decent)
    best = cluster(trigraph, Plan(FIRST_STRATEGY, 0, count, steps), random, pace)
    yield best
    limit_share = 0.5
    while steps < decent and (left := pace.steps_left()) > pace.spent:
        steps = min(_GROWTH * max(steps, pace.spent), decent)
        if is_last := left < 2 * _GROWTH * steps:
            steps = int(_FITTED_SHARE * left)
        width = best.made.width
        # Hubs need room from the start. Without them, a low limit keeps the clusters regular.
        limit = int(limit_share * width) if trigraph.degrees.max() > width else 0
        outcome = cluster(trigraph, Plan(FIRST_STRATEGY, limit, width, steps), random, pace)
        if not len(outcome.rest) and outcome.made.width < width:
            yield (best := outcome)
        if is_last:
            return
        limit_share = 0.7
