"""A whole run, in stages that each halve the trigraph.

A stage starts from a compact copy, prices every vertex afresh, and takes the matrix if that has become the faster.
"""

from typing import NamedTuple

from solvers.arrays import Int32Array
from solvers.kernels.randomness import RandomState
from solvers.pace import Pace
from solvers.twinwidth.balanced import balanced_scheme
from solvers.twinwidth.clustering.partners import WORDS_PER_STEP, new_finder
from solvers.twinwidth.clustering.prices import Strategy
from solvers.twinwidth.clustering.stage import Goal, contract_stage
from solvers.twinwidth.matrix import matrix_of, no_matrix
from solvers.twinwidth.sequences import Contractions, with_edges
from solvers.twinwidth.trigraph import ContractionSequence, Trigraph, compacted

_STAGE_SHARE, _LEAST_STAGE_SHARE = 0.25, 0.01
_LEAST_REACH = 32
_LEAST_STAGE = 8
_STEPS_PER_STAGE = 20_000


class Plan(NamedTuple):
    """The limit to start with, the width at which to give up, and about how many steps to take."""

    strategy: Strategy
    limit: int
    too_wide: int
    steps: int


class Outcome(NamedTuple):
    """What it has made, after the trigraph's own contractions, and if that leaves edges, a crude way to finish."""

    made: Contractions
    rest: ContractionSequence


def decent_steps(trigraph: Trigraph) -> int:
    """About the least with which a run comes near its best."""
    return 2000 * int((trigraph.degrees > 0).sum()) + 150 * int(trigraph.degrees.sum())


def cluster(trigraph: Trigraph, plan: Plan, random: RandomState, pace: Pace) -> Outcome:
    """Pairs are always within distance two, so each component is contracted by itself."""
    pieces, limit, steps_left = [Contractions.made_in(trigraph)], plan.limit, plan.steps
    names: Int32Array | None = None
    while len(vertices := with_edges(trigraph)) and limit < plan.too_wide and not pace.budget.spent():
        trigraph, names = compacted(trigraph, vertices), vertices if names is None else names[vertices]
        contractions = max(len(vertices) // 2, _LEAST_STAGE)
        steps = max(_STAGE_SHARE * steps_left, _LEAST_STAGE_SHARE * plan.steps)
        steps = int(min(steps, _STAGE_SHARE * pace.steps_left()))
        each = steps // contractions
        matrix = matrix_of(trigraph) if _is_dense(trigraph) else no_matrix()
        finder = new_finder(trigraph, matrix, plan.strategy, max(each, _LEAST_REACH), random)
        limit = contract_stage(finder, Goal(contractions, limit, plan.too_wide, each // 2, steps // 3), pace.budget)
        pieces.append(Contractions.made_in(trigraph).renamed(names))
        steps_left -= int(finder.steps[0])
        pace.spend(int(finder.steps[0]) + _STEPS_PER_STAGE)
    rest = balanced_scheme(trigraph.degrees)
    return Outcome(pieces[0].then(*pieces[1:]), rest if names is None else names[rest])


def _is_dense(trigraph: Trigraph) -> bool:
    """Whether comparing a vertex with all rows beats following its paths."""
    return bool(64 * WORDS_PER_STEP * trigraph.degrees.mean() ** 2 > len(trigraph.degrees) ** 2)
