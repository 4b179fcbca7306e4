"""Partial solutions, and the two ways to make more: deciding a vertex, and joining two subtrees.

A tuple has chosen among the vertices that have left the bag. All that the rest needs to know is which of the bag's
vertices that blocks. So any two tuples of different subtrees fit together, and a join needs no repair.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvers.compiler.arrays import BoolArray, Int32Array, Int64Array, WordArray
from solvers.compiler.decorators import kernel, step
from solvers.kernels.bits import add_bits, copy_bits, has_bit, lowest_bit, remove_bit, without_lowest
from solvers.kernels.heap import new_heap, pop_least, set_key
from solvers.kernels.randomness import RandomState
from solvers.kernels.selection import select_best
from solvers.kernels.set_table import SetTable, new_table, number_set

_PAIRS_A_PLACE = 4  # A join tries all pairs only up to this many times W, so that its cost stays near W.


class BeamTuples(NamedTuple):
    """Row r blocks the slots `blocked[r]`. It comes from row `firsts[r]` of the list before, and `seconds[r]` is the
    row of the other list in a join, or else whether it chose the vertex.
    """

    blocked: WordArray
    values: Int64Array
    firsts: Int32Array
    seconds: Int32Array


class Judge(NamedTuple):
    """`weights` and `prices` have each slot's weight and the estimated cost of blocking it. `scale` makes integers of
    scores. `is_complete[0]` holds until a tuple is dropped that might have been needed.

    `is_complete[0]` holds until a tuple is dropped that might have been needed.
    """

    weights: Int64Array
    prices: NDArray[np.float64]
    scale: float
    random: RandomState
    is_complete: BoolArray


class _Candidates(NamedTuple):
    table: SetTable
    rows: BeamTuples
    key: WordArray


@kernel
def new_tuples(count: int, words: int) -> BeamTuples:
    origins = np.zeros((2, count), np.int32)
    return BeamTuples(np.zeros((count, words), np.uint64), np.zeros(count, np.int64), origins[0], origins[1])


@kernel
def decided(tuples: BeamTuples, slot: int, neighbours: WordArray, capacity: int, judge: Judge) -> BeamTuples:
    """Take the slot's vertex out of the bag, chosen or not. It is always chosen if it outweighs what it blocks."""
    candidates, weight = _new_candidates(2 * len(tuples.values), len(neighbours)), judge.weights[slot]
    for row in range(len(tuples.values)):
        copy_bits(tuples.blocked[row], candidates.key)
        remove_bit(candidates.key, slot)
        is_free = not has_bit(tuples.blocked[row], slot)
        if not is_free or _outweighs(neighbours, tuples.blocked[row], judge.weights, weight):
            _offer(candidates, tuples.values[row], row, 0)
        if is_free:
            add_bits(candidates.key, neighbours)
            _offer(candidates, tuples.values[row] + weight, row, 1)
    return _best_of(candidates, capacity, judge)


@kernel
def joined(tuples: BeamTuples, others: BeamTuples, capacity: int, judge: Judge) -> BeamTuples:
    """Where the pairs are too many, the i-th best of one list meets the j-th best of the other only if i j is small."""
    count, other_count, most = len(tuples.values), len(others.values), _PAIRS_A_PLACE * capacity
    if count * other_count > most:
        judge.is_complete[0], most = False, 2 * capacity
    needs_ranks = count * other_count > most
    rows, other_rows = _ranked(tuples, needs_ranks, judge), _ranked(others, needs_ranks, judge)
    pairs = 0
    for rank in range(count):
        pairs += min(other_count, most // (rank + 1))
    candidates = _new_candidates(pairs, tuples.blocked.shape[1])
    for rank in range(count):
        for other in other_rows[: most // (rank + 1)]:
            copy_bits(tuples.blocked[rows[rank]], candidates.key)
            add_bits(candidates.key, others.blocked[other])
            _offer(candidates, tuples.values[rows[rank]] + others.values[other], rows[rank], other)
    return _best_of(candidates, capacity, judge)


@kernel
def _new_candidates(count: int, words: int) -> _Candidates:
    table, rows = new_table(count, words), new_tuples(count, 0)
    return _Candidates(
        table, BeamTuples(table.sets, rows.values, rows.firsts, rows.seconds), np.empty(words, np.uint64)
    )


@step
def _offer(candidates: _Candidates, value: int, first: int, second: int) -> None:
    """Add the tuple in `candidates.key`. Of tuples that block the same slots, only the heaviest stays."""
    known, rows = candidates.table.size[0], candidates.rows
    row = number_set(candidates.table, candidates.key)
    if row == known or value > rows.values[row]:
        rows.values[row], rows.firsts[row], rows.seconds[row] = value, first, second


@kernel
def _best_of(candidates: _Candidates, capacity: int, judge: Judge) -> BeamTuples:
    """A tuple is dropped at no loss if the best one beats it even after paying for all that only the best blocks."""
    rows, count, best, kept = candidates.rows, candidates.table.size[0], 0, 0
    scores, useful = np.empty(count, np.int64), np.empty(count, np.int32)
    for row in range(count):
        scores[row] = _score(rows, row, judge)
        best = row if scores[row] > scores[best] else best
    for row in range(count):
        lead = rows.values[best] - rows.values[row]
        if row == best or _outweighs(rows.blocked[best], rows.blocked[row], judge.weights, lead):
            useful[kept], scores[kept], kept = row, scores[row], kept + 1
    judge.is_complete[0] &= kept <= capacity
    places = select_best(scores[:kept], capacity, judge.random)
    tuples = new_tuples(len(places), rows.blocked.shape[1])
    for index in range(len(places)):
        row = useful[places[index]]
        copy_bits(rows.blocked[row], tuples.blocked[index])
        tuples.values[index], tuples.firsts[index] = rows.values[row], rows.firsts[row]
        tuples.seconds[index] = rows.seconds[row]
    return tuples


@kernel
def _ranked(tuples: BeamTuples, matters: bool, judge: Judge) -> Int32Array:
    rows, heap = np.empty(len(tuples.values), np.int32), new_heap(matters * len(tuples.values))
    for row in range(matters * len(rows)):
        set_key(heap, row, -_score(tuples, row, judge), row)
    for rank in range(len(rows)):
        rows[rank] = pop_least(heap) if matters else rank
    return rows


@step
def _score(tuples: BeamTuples, row: int, judge: Judge) -> int:
    score = float(tuples.values[row])
    for index in range(tuples.blocked.shape[1]):
        word = tuples.blocked[row, index]
        while word:
            score, word = score - judge.prices[64 * index + lowest_bit(word)], without_lowest(word)
    return int(judge.scale * score)


@step
def _outweighs(slots: WordArray, without: WordArray, weights: Int64Array, limit: int) -> bool:
    """Tell whether the slots that are not in `without` weigh more than the limit."""
    for index in range(len(slots)):
        word = slots[index] & ~without[index]
        while word and limit >= 0:
            limit, word = limit - weights[64 * index + lowest_bit(word)], without_lowest(word)
    return limit < 0
