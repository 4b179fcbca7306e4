"""Beam search for a sequence within a limit: of the states with equally many vertices, only the best go on."""

from typing import NamedTuple

import numpy as np

from solvers.budget import Budget, expired
from solvers.compiler.arrays import Int32Array, Int64Array, WordArray
from solvers.compiler.decorators import kernel, step
from solvers.kernels.heap import Heap, heap_size, least, new_heap, set_key
from solvers.kernels.randomness import scramble
from solvers.twinwidth.model.trigraph import ContractionSequence
from solvers.twinwidth.small_graphs.states import (
    Moves,
    State,
    Taste,
    hash_after,
    hash_of,
    list_moves,
    make_move,
    new_moves,
)

_MOST_BYTES = 128 * 2**20  # This caps the breadth, since each state of the beam is a whole copy of the trigraph.


class _Beam(NamedTuple):
    """`origins[level, slot]` is a state's slot in the level before, and the pair that was contracted there.

    The heap has the next level's slots, the worst on top. `seen` has the hashes of most that got in.
    """

    states: WordArray
    scores: Int64Array
    origins: Int32Array
    heap: Heap
    seen: Int64Array
    salt: int


def beam_search(
    state: State, limit: int, taste: Taste, breadth: int, salt: int, budget: Budget
) -> tuple[ContractionSequence | None, int]:
    """Return contractions that leave too few vertices to exceed the limit, or None, and the steps taken."""
    levels = max(len(state) - limit - 2, 0)
    most_bytes = min(_MOST_BYTES, budget.memory_bytes / 4)
    breadth = max(min(breadth, int(most_bytes // (2 * state.nbytes + 12 * levels + 200))), 1)
    states, origins = np.empty((2, breadth, *state.shape), np.uint64), np.empty((levels, breadth, 3), np.int32)
    states[0, 0], seen = state, np.zeros(8 << breadth.bit_length(), np.int64)
    beam = _Beam(states, np.zeros((2, breadth), np.int64), origins, new_heap(breadth), seen, salt)
    moves = new_moves(state, len(state) ** 2 // 2 + 1)
    if not _reach_last_level(beam, limit, taste, moves, budget):
        return None, int(moves.steps[0])
    sequence, slot = np.empty((levels, 2), np.int32), 0
    for level in reversed(range(levels)):
        slot, sequence[level] = origins[level, slot, 0], origins[level, slot, 1:]
    return sequence, int(moves.steps[0])


@kernel
def _reach_last_level(beam: _Beam, limit: int, taste: Taste, moves: Moves, budget: Budget) -> bool:
    count, heap = 1, beam.heap
    for level in range(len(beam.origins)):
        now, then = level & 1, 1 - (level & 1)
        for slot in range(count):
            if expired(budget):
                return False
            _offer_children(beam, level, slot, moves, list_moves(beam.states[now, slot], limit, taste, moves, 0))
        count, heap.size[0] = heap_size(heap), 0
        for slot in range(count):
            parent, kept, dropped = beam.origins[level, slot]
            make_move(beam.states[now, parent], beam.states[then, slot], kept, dropped)
            heap.slots[slot] = -1
        moves.steps[0] += count * beam.states[0, 0].size // 2
    return count > 0


@step
def _offer_children(beam: _Beam, level: int, parent: int, moves: Moves, count: int) -> None:
    state, heap = beam.states[level & 1, parent], beam.heap
    own_hash = hash_of(state, 0)
    for move in range(count):
        score, is_full = beam.scores[level & 1, parent] + moves.changes[move], heap_size(heap) == len(heap.items)
        if is_full and -score < heap.keys[0]:
            continue
        kept, dropped = moves.pairs[move, 0], moves.pairs[move, 1]
        tie = scramble(hash_after(state, 0, own_hash, kept, dropped) ^ beam.salt)
        bucket = tie & (len(beam.seen) - 1)
        moves.steps[0] += 6
        if beam.seen[bucket] != tie and not (is_full and -score == heap.keys[0] and tie < heap.ties[0]):
            slot = least(heap) if is_full else heap_size(heap)
            beam.seen[bucket], beam.scores[1 - (level & 1), slot] = tie, score
            beam.origins[level, slot, 0], beam.origins[level, slot, 1] = parent, kept
            beam.origins[level, slot, 2] = dropped
            set_key(heap, slot, -score, tie)
            moves.steps[0] += 30
