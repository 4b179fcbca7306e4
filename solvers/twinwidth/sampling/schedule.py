"""The main loop: how many pairs to sample and to contract in each round, so as to finish in time (sections 2 and 4)."""

import math
from collections.abc import Iterator

from solvers.kernels.randomness import RandomState
from solvers.runtime.pacing import Pace
from solvers.twinwidth.model.matrix import matrix_of, no_matrix
from solvers.twinwidth.model.trigraph import Trigraph
from solvers.twinwidth.sampling.rounds import new_state, play_round

_LEAST_SAMPLE, _MOST_CONTRACTED_SHARE = 10_000, 0.4  # These are the paper's (section 4 and figure 1).
_LARGEST_SAMPLE = 1_000_000  # The paper has no cap. This one keeps a round short.
_GROW_BELOW, _SHRINK_ABOVE, _RESET_AT = 30, 70, 500  # The paper's thresholds on `min_pairs` (section 4).
_SAMPLE_FACTOR = 1.25  # The paper leaves this open. Small changes keep the next round's cost predictable.
_PATIENCE_SHARE = 0.05  # Rounds must be too slow for this share of what is left, so that a brief stall is no harm.
_MOST_MATRIX_VERTICES, _LEAST_MATRIX_DENSITY = 2500, 0.1  # The size is the paper's, which names no density.


def is_small_and_dense(trigraph: Trigraph) -> bool:
    count = len(trigraph.degrees)
    return count <= _MOST_MATRIX_VERTICES and int(trigraph.degrees.sum()) >= _LEAST_MATRIX_DENSITY * count**2


def play_rounds(trigraph: Trigraph, uses_matrix: bool, random: RandomState, pace: Pace, share: float) -> Iterator[int]:
    """Yield the largest red degree after each round. Edges are left over if that share of the pace is not enough."""
    state = new_state(trigraph, matrix_of(trigraph) if uses_matrix else no_matrix(), random)
    size, steps_per_round, steps_behind = _LEAST_SAMPLE, 0.0, 0.0
    while (count := int(state.live_count[0])) and (steps_left := pace.steps_left(share)):
        min_pairs = max(math.ceil(count * steps_per_round / steps_left), 1)
        most_pairs = int(_MOST_CONTRACTED_SHARE * size)
        # One slow round, as when the machine stalls, is no reason to give up.
        steps_behind = steps_behind + steps_per_round if min_pairs > most_pairs else 0
        if steps_behind > _PATIENCE_SHARE * steps_left:
            return
        min_pairs = min(min_pairs, most_pairs)
        steps = play_round(state, min(size, 4 * count**2), min_pairs, pace.budget_for(share))
        pace.spend(steps)
        yield int(state.census.highest[0])
        next_size = next_sample_size(size, min_pairs)
        # Where vertices recur in the selected pairs, a round contracts fewer than it was asked to.
        shortfall = max(min_pairs / max(count - int(state.live_count[0]), 1), 1)
        size, steps_per_round = next_size, steps * next_size / size * shortfall


def next_sample_size(size: int, min_pairs: int) -> int:
    if min_pairs >= _RESET_AT:
        return _LEAST_SAMPLE
    factor = _SAMPLE_FACTOR if min_pairs < _GROW_BELOW else 1 / _SAMPLE_FACTOR if min_pairs > _SHRINK_ABOVE else 1
    return min(max(round(size * factor), _LEAST_SAMPLE), _LARGEST_SAMPLE)
