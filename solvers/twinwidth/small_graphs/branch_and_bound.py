"""Branch and bound: depth first through the contractions that keep a limit, the most promising first.

A table spares it the partitions that have already failed. It knows them by hashes of 126 bits, on which proofs rest.
"""

import math
from typing import NamedTuple

import numpy as np

from solvers.budget import Budget, expired
from solvers.compiler.arrays import Int32Array, Int64Array, WordArray
from solvers.compiler.decorators import kernel, step
from solvers.kernels.bits import has_bit
from solvers.twinwidth.model.trigraph import ContractionSequence
from solvers.twinwidth.small_graphs.states import (
    HASHES,
    Moves,
    State,
    Taste,
    count_merged_reds,
    hash_after,
    hash_of,
    list_moves,
    make_move,
    new_moves,
)

_FOUND, _REFUTED, _UNDECIDED = range(3)  # The results of a search.
_STEPS_PER_ENTRY, _MOST_TABLE_BYTES = 200, 2**30  # The table grows with the steps, so a short search starts fast.
_TASTE = Taste(red=2, squared=0, black=1)  # Moves that leave few edges go first, and red ones count double.


class Verdict(NamedTuple):
    """`sequence` leaves too few vertices to exceed the limit. Without one or a refutation, the search was cut short."""

    sequence: ContractionSequence | None
    is_refuted: bool
    steps: int


class _Path(NamedTuple):
    """The untried moves of the state at depth d are those from `bottoms[d]` to `tops[d]`."""

    states: WordArray
    hashes: Int64Array
    bottoms: Int64Array
    tops: Int64Array
    sequence: Int32Array
    entered: Int64Array


def decide(state: State, limit: int, most_steps: int, budget: Budget) -> Verdict:
    depth = max(len(state) - limit - 2, 0)
    entries = min(most_steps // _STEPS_PER_ENTRY, int(min(_MOST_TABLE_BYTES, budget.memory_bytes / 2)) // 32)
    path = _Path(
        np.repeat(state[None], depth + 1, axis=0),
        np.empty((depth + 1, HASHES), np.int64),
        np.zeros(depth + 1, np.int64),
        np.zeros(depth + 1, np.int64),
        np.empty((depth, 2), np.int32),
        np.zeros((1 << max(entries.bit_length(), 1), HASHES), np.int64),
    )
    moves = new_moves(state, math.comb(len(state) + 1, 3) + 1)
    outcome = _search(path, limit, _TASTE, moves, most_steps, budget)
    return Verdict(path.sequence if outcome == _FOUND else None, outcome == _REFUTED, int(moves.steps[0]))


@kernel
def least_first_peak(state: State, budget: Budget) -> int:
    """Return the least red degree of a first contraction, which bounds the width of a graph of any size."""
    least = len(state)
    for vertex in range(len(state)):
        if expired(budget):
            return 0
        for other in range(vertex):
            least = min(least, count_merged_reds(state, vertex, other) - 2 * has_bit(state[vertex], other))
    return least if len(state) > 1 else 0


@kernel
def _search(path: _Path, limit: int, taste: Taste, moves: Moves, most_steps: int, budget: Budget) -> int:
    depth, is_new = 0, True
    for which in range(HASHES):
        path.hashes[0, which] = hash_of(path.states[0], which)
    while 0 <= depth < len(path.sequence):
        if is_new:
            if moves.steps[0] > most_steps or expired(budget):
                return _UNDECIDED
            path.tops[depth] = list_moves(path.states[depth], limit, taste, moves, path.bottoms[depth])
        is_new = False
        if path.tops[depth] == path.bottoms[depth]:
            depth -= 1
            continue
        kept, dropped = _pop_best(path, moves, depth)
        for which in range(HASHES):
            path.hashes[depth + 1, which] = hash_after(
                path.states[depth], which, path.hashes[depth, which], kept, dropped
            )
        if _enter(path.entered, path.hashes[depth + 1, 0], path.hashes[depth + 1, 1]):
            make_move(path.states[depth], path.states[depth + 1], kept, dropped)
            path.sequence[depth, 0], path.sequence[depth, 1] = kept, dropped
            path.bottoms[depth + 1] = path.tops[depth]
            depth, is_new = depth + 1, True
    return _REFUTED if depth < 0 else _FOUND


@step
def _pop_best(path: _Path, moves: Moves, depth: int) -> tuple[int, int]:
    path.tops[depth] -= 1
    best = last = path.tops[depth]
    for move in range(path.bottoms[depth], last):
        if moves.changes[move] < moves.changes[best]:
            best = move
    kept, dropped = moves.pairs[best, 0], moves.pairs[best, 1]
    moves.pairs[best, 0], moves.pairs[best, 1] = moves.pairs[last, 0], moves.pairs[last, 1]
    moves.changes[best] = moves.changes[last]
    moves.steps[0] += 20 + (last - path.bottoms[depth]) // 4
    return kept, dropped


@step
def _enter(entered: Int64Array, first: int, second: int) -> bool:
    """Record the partition and tell whether it is new. A full bucket forgets its older entry, which only costs time."""
    place = first & (len(entered) - 2)
    for slot in range(place, place + 2):
        if entered[slot, 0] == first and entered[slot, 1] == second:
            return False
    entered[place + 1, 0], entered[place + 1, 1] = entered[place, 0], entered[place, 1]
    entered[place, 0], entered[place, 1] = first, second
    return True
