"""Selects the highest scores without sorting, for the dynamic programs that keep W tuples."""

import numpy as np

from solvers.compiler.arrays import Int32Array, Int64Array
from solvers.compiler.decorators import kernel, step
from solvers.kernels.randomness import RandomState, random_below, scramble


@kernel
def select_best(scores: Int64Array, capacity: int, random: RandomState) -> Int32Array:
    chosen = np.empty(min(len(scores), capacity), np.int32)
    select_into(scores, chosen, random, np.empty(len(scores), np.int64))
    return chosen


@step
def select_into(scores: Int64Array, chosen: Int32Array, random: RandomState, scratch: Int64Array) -> None:
    """Fill `chosen` with the positions of the highest scores, drawing among those that tie for the last place."""
    if len(chosen) == len(scores):
        for position in range(len(scores)):
            chosen[position] = position
        return

    for position in range(len(scores)):
        scratch[position] = scores[position]
    threshold, wanted, tied = _find_threshold(scratch[: len(scores)], len(chosen))
    count = 0
    for position in range(len(scores)):
        taken = scores[position] > threshold
        if scores[position] == threshold:
            taken = wanted == tied or (wanted > 0 and random_below(random, tied) < wanted)
            wanted -= taken
            tied -= 1
        if taken:
            chosen[count] = position
            count += 1


@step
def _find_threshold(scores: Int64Array, rank: int) -> tuple[int, int, int]:
    """Return the rank-th highest score, how many of its ties are within the rank, and how many ties it has in all."""
    count = len(scores)
    while True:
        pivot = scores[(scramble(count) >> 31) * count >> 32]
        higher = tied = 0
        for position in range(count):
            higher += scores[position] > pivot
            tied += scores[position] == pivot
        if higher < rank <= higher + tied:
            return pivot, rank - higher, tied
        sign = 1 if rank <= higher else -1
        if sign < 0:
            rank -= higher + tied
        kept = 0
        for position in range(count):
            score = scores[position]
            scores[kept] = score
            kept += sign * (score - pivot) > 0
        count = kept
