"""A small trigraph as one array of bit sets, cheap to copy, and the contractions that keep it within a limit."""

from typing import NamedTuple

import numpy as np

from solvers.compiler.arrays import Int32Array, Int64Array, WordArray
from solvers.compiler.decorators import kernel, step
from solvers.kernels.bits import add_bit, has_bit, lowest_bit, popcount, remove_bit, without_lowest, words_for
from solvers.kernels.randomness import scramble
from solvers.twinwidth.model.trigraph import Trigraph, arcs_of, colour_of, head_of

State = WordArray
"""Each vertex has a row: the words of its black neighbours, those of its red ones, and two hashes of the vertices that
it stands for. The first hash is 0 for a vertex that has been merged into another.
"""

MOST_VERTICES = 256  # The first hash has room for a sum of only this many, and moves grow with their square.
HASHES = 2  # Proofs rest on hashes not colliding, so one of 63 bits is not enough.


class Taste(NamedTuple):
    """A state's score, the lower the better, sums `red` r + `squared` r^2 + `black` b over its vertices' degrees."""

    red: int
    squared: int
    black: int


class Moves(NamedTuple):
    """`pairs` is a stack of contractions, and `changes` what each adds to the score. The rest is scratch space."""

    pairs: Int32Array
    changes: Int64Array
    live: Int32Array
    reds: Int32Array
    blacks: Int32Array
    full: WordArray
    steps: Int64Array


def new_moves(state: State, capacity: int) -> Moves:
    live, reds, blacks = np.empty((3, len(state)), np.int32)
    pairs, changes = np.empty((capacity, 2), np.int32), np.empty(capacity, np.int64)
    full = np.empty(state.shape[1] // 2 - 1, np.uint64)
    return Moves(pairs, changes, live, reds, blacks, full, np.zeros(1, np.int64))


@kernel
def state_of(trigraph: Trigraph) -> State:
    count = len(trigraph.degrees)
    words = words_for(count)
    state = np.zeros((count, 2 * words + HASHES), np.uint64)
    for vertex in range(count):
        for arc in arcs_of(trigraph, vertex):
            add_bit(state[vertex], 64 * words * colour_of(trigraph, arc) + head_of(trigraph, arc))
        # At most 2^8 of them are added up, which must not wrap around to 0.
        state[vertex, -2] = 1 + (scramble(vertex) >> 8)
        # Not of -1, whose hash is 0 and would leave its vertex out of every sum.
        state[vertex, -1] = scramble(MOST_VERTICES + vertex)
    return state


@step
def hash_of(state: State, which: int) -> int:
    """Hash the partition, so that the order in which the contractions were made does not matter."""
    total = 0
    for vertex in range(len(state)):
        if state[vertex, -2]:
            total ^= scramble(state[vertex, which - HASHES])
    return total


@step
def hash_after(state: State, which: int, before: int, kept: int, dropped: int) -> int:
    own, other = state[kept, which - HASHES], state[dropped, which - HASHES]
    return before ^ scramble(own) ^ scramble(other) ^ scramble(own + other)


@step
def make_move(source: State, target: State, kept: int, dropped: int) -> None:
    words = source.shape[1] // 2 - 1
    for vertex in range(len(source)):
        for column in range(source.shape[1]):
            target[vertex, column] = source[vertex, column]
    for word in range(words):
        black = source[kept, word] & source[dropped, word]
        edges = source[kept, word] | source[dropped, word] | source[kept, words + word] | source[dropped, words + word]
        target[kept, word], target[kept, words + word] = black, edges & ~black
        while edges:
            head, edges = 64 * word + lowest_bit(edges), without_lowest(edges)
            remove_bit(target[head], dropped)
            remove_bit(target[head], 64 * words + dropped)
            if not black >> np.uint64(head & 63) & np.uint64(1):
                remove_bit(target[head], kept)
                add_bit(target[head], 64 * words + kept)
    remove_bit(target[kept], 64 * words + kept)
    remove_bit(target[kept], 64 * words + dropped)
    target[kept, -2] += source[dropped, -2]
    target[kept, -1] += source[dropped, -1]
    target[dropped, -2] = 0


@step
def list_moves(state: State, limit: int, taste: Taste, moves: Moves, top: int) -> int:
    """Push the contractions that keep the limit, and return the new top.

    If one only deletes a vertex, it is the only one: no sequence is the better for having that vertex.
    """
    count, words, bottom = _take_stock(state, limit, moves), len(moves.full), top
    moves.steps[0] += 50 + count * (count * (words + 1) // 4 + 8 * words)
    for index in range(count):
        kept = moves.live[index]
        for dropped in moves.live[index + 1 : count]:
            merged = count_merged_reds(state, kept, dropped)
            if merged <= limit + 2:
                is_red_pair = has_bit(state[kept], 64 * words + dropped)
                merged -= 2 * (is_red_pair or has_bit(state[kept], dropped))
                if merged <= limit and _push(state, taste, moves, top, kept, dropped, merged):
                    if merged + is_red_pair == max(moves.reds[kept], moves.reds[dropped]):
                        moves.pairs[bottom, 0], moves.pairs[bottom, 1] = kept, dropped
                        moves.changes[bottom] = moves.changes[top]
                        return bottom + 1
                    top += 1
    return top


@step
def count_merged_reds(state: State, vertex: int, other: int) -> int:
    """Count the merged vertex's red edges. The count is two too high if the pair is adjacent."""
    words = state.shape[1] // 2 - 1
    own, others = state[np.uint64(vertex)], state[np.uint64(other)]
    count = popcount(own[0] ^ others[0] | own[np.uint64(words)] | others[np.uint64(words)])
    for word in range(1, words):
        count += popcount(own[word] ^ others[word] | own[words + word] | others[words + word])
    return count


@step
def _take_stock(state: State, limit: int, moves: Moves) -> int:
    count, words = 0, len(moves.full)
    for word in range(words):
        moves.full[word] = 0
    for vertex in range(len(state)):
        if state[vertex, -2]:
            moves.live[count], moves.reds[vertex], moves.blacks[vertex] = vertex, 0, 0
            count += 1
            for word in range(words):
                moves.blacks[vertex] += popcount(state[vertex, word])
                moves.reds[vertex] += popcount(state[vertex, words + word])
            if moves.reds[vertex] >= limit:
                add_bit(moves.full, vertex)
    return count


@step
def _push(state: State, taste: Taste, moves: Moves, top: int, kept: int, dropped: int, merged: int) -> bool:
    """Write the move at `top` and return True, unless it would take a neighbour over the limit."""
    words, reds = len(moves.full), moves.reds
    squares, blacks = merged**2 - reds[kept] ** 2 - reds[dropped] ** 2, 0
    for word in range(words):
        own, others = state[kept, words + word], state[dropped, words + word]
        rising, falling = (state[kept, word] ^ state[dropped, word]) & ~(own | others), own & others
        for vertex in (kept, dropped):
            rising &= ~(np.uint64(vertex >> 6 == word) << np.uint64(vertex & 63))
        if rising & moves.full[word]:
            return False
        blacks += popcount(state[kept, word] & state[dropped, word])
        while rising and taste.squared:
            squares, rising = squares + 2 * reds[64 * word + lowest_bit(rising)] + 1, without_lowest(rising)
        while falling and taste.squared:
            squares, falling = squares - 2 * reds[64 * word + lowest_bit(falling)] + 1, without_lowest(falling)
    red_change = merged - reds[kept] - reds[dropped] + has_bit(state[kept], 64 * words + dropped)
    black_change = blacks - moves.blacks[kept] - moves.blacks[dropped] + has_bit(state[kept], dropped)
    moves.pairs[top, 0], moves.pairs[top, 1] = kept, dropped
    moves.changes[top] = 2 * (taste.red * red_change + taste.black * black_change) + taste.squared * squares
    moves.steps[0] += 8 + (merged // 2 if taste.squared else 0)
    return True
