"""A whole run, in stages that each halve the trigraph.

A stage starts from a compact copy, prices every vertex afresh, and takes the matrix if that has become the faster.
If the plan or the time that is left will not do for that, the stage is a single hurried pass, at a fifth of the cost.
"""

import math
from typing import NamedTuple

import numpy as np

from solvers.kernels.randomness import RandomState
from solvers.runtime.pacing import Pace
from solvers.twinwidth.balanced import balanced_scheme
from solvers.twinwidth.clustering.partners import WORDS_PER_STEP, new_finder
from solvers.twinwidth.clustering.prices import Strategy
from solvers.twinwidth.clustering.stage import Goal, contract_stage
from solvers.twinwidth.clustering.throttle import is_overrun, new_throttle
from solvers.twinwidth.model.matrix import matrix_of, no_matrix
from solvers.twinwidth.model.sequences import Contractions, with_edges
from solvers.twinwidth.model.trigraph import ContractionSequence, Trigraph, compacted

_STAGE_SHARE, _LEAST_STAGE_SHARE = 0.25, 0.03  # Shares of the steps that are left, and of the whole plan's.
_MOST_OF_WHAT_IS_LEFT = 0.35  # The throttle holds a stage to this share, so that later stages can finish too.
_LEAST_STEPS_PER_ARC = 650  # With fewer steps for each arc, a careful stage would not finish, so it hurries.
_LEAST_STAGE = 8  # A stage makes at least this many contractions, so that the last few do not each pay for a copy.
_STEPS_PER_STAGE = 20_000  # The overhead of Python for each stage.


class Plan(NamedTuple):
    """A run starts at `limit`, gives up at the width `too_wide`, and takes about `steps` steps."""

    strategy: Strategy
    limit: int
    too_wide: int
    steps: int


class Outcome(NamedTuple):
    """`made` starts with the trigraph's own contractions. If it leaves edges, `rest` is a crude way to finish."""

    made: Contractions
    rest: ContractionSequence


def decent_steps(trigraph: Trigraph) -> int:
    """Estimate the fewest steps with which a run comes near its best."""
    count, arc_count = int((trigraph.degrees > 0).sum()), int(trigraph.degrees.sum())
    # If few edges merge, the dearest stage is the one that turns to the matrix.
    dearest = min(count, math.isqrt(math.isqrt(64 * WORDS_PER_STEP) * arc_count))
    return 2000 * count + 150 * arc_count + dearest**3 // (8 * WORDS_PER_STEP)


def cluster(trigraph: Trigraph, plan: Plan, random: RandomState, pace: Pace) -> Outcome:
    """Pairs are always within distance two, so each component is contracted by itself."""
    pieces, limit, steps_left, is_late = [Contractions.made_in(trigraph)], plan.limit, plan.steps, False
    most_for_care = 2 * plan.steps if plan.steps < decent_steps(trigraph) else math.inf
    names = np.arange(len(trigraph.degrees), dtype=np.int32)
    while len(vertices := with_edges(trigraph)) and limit < plan.too_wide and not pace.budget.spent():
        trigraph, names = compacted(trigraph, vertices), names[vertices]
        steps = min(max(_STAGE_SHARE * steps_left, _LEAST_STAGE_SHARE * plan.steps), _STAGE_SHARE * pace.steps_left())
        contractions, arc_count = max(len(vertices) // 2, _LEAST_STAGE), int(trigraph.degrees.sum())
        goal = Goal(
            contractions,
            limit,
            plan.too_wide,
            steps_each=int(steps // contractions),
            # Marking and pricing take about this long anyway.
            least_steps=64 + 8 * arc_count // len(vertices),
            is_hurried=is_late or _LEAST_STEPS_PER_ARC * arc_count > min(pace.steps_left(), most_for_care),
        )
        matrix = matrix_of(trigraph) if _suits_matrix(len(vertices), arc_count) else no_matrix()
        finder = new_finder(trigraph, matrix, plan.strategy, goal.steps_each, random)
        throttle = new_throttle(*pace.allowance(_MOST_OF_WHAT_IS_LEFT))
        limit = contract_stage(finder, goal, throttle, pace.budget)
        pieces.append(Contractions.made_in(trigraph).renamed(names))
        steps_left, is_late = steps_left - int(finder.steps[0]), is_overrun(throttle)
        pace.spend(int(finder.steps[0]) + _STEPS_PER_STAGE)
    rest = balanced_scheme(trigraph.degrees)
    return Outcome(pieces[0].then(*pieces[1:]), names[rest] if len(pieces) > 1 else rest)


def _suits_matrix(count: int, arc_count: int) -> bool:
    """Tell whether comparing a vertex with all rows of the matrix is faster than following its paths."""
    return 64 * WORDS_PER_STEP * arc_count**2 > count**4
