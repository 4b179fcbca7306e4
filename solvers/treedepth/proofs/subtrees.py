"""Finds every set of vertices that could be a subtree of a tree of depth k, from the leaves up (Trimble's Bute).

The border of a subtree, which is its neighbours outside it, lies above it. So its height and its border's size add up
to k at most. A set is a root together with lower sets that touch the root and not each other.

Some optimal tree has, on top of each subtree that is not a clique, a separator of which no vertex can be spared
(Deogun, Kloks, Kratsch and Müller 1999). Each vertex of that has a neighbour in every part below it. So each vertex in
a subtree's border has a neighbour beyond the border, in another part. Two rules follow:

- A border vertex without such a neighbour is put on top of the set at once. This implies Bute's rules of domination.
- A set is dropped if such a vertex does not touch the highest set below the root, as it would be in the separator.
"""

from typing import NamedTuple

import numpy as np

from solvers.budget import Budget, expired
from solvers.compiler.arrays import Int32Array, Int64Array, WordArray
from solvers.compiler.decorators import kernel, step
from solvers.kernels.bits import (
    add_bit,
    add_bits,
    clear_bits,
    copy_bits,
    count_bits,
    count_union,
    first_bit,
    has_bit,
    intersects,
    lowest_bit,
    next_bit,
    remove_bits,
    without_lowest,
)
from solvers.kernels.forests import NONE
from solvers.kernels.set_table import SetTable, number_set
from solvers.kernels.sieve import WORK, Sieve, file_block, has_room, sift
from solvers.treewidth.exact.bit_graphs import Rows

DEPTH, RULES, LEVEL, NEXT, WHOLE, TALLEST = range(6)  # The indices into `Subtrees.counts`.
CLOSING, DROPPING = 1, 2  # The two rules above, as bits of `counts[RULES]`.
RUNNING, FULL, FOUND, REFUTED = range(4)  # The states of a search. FULL means that its arrays must grow.
_END, _TRIED, _KEPT, _NEIGHBOUR = range(4)  # The columns of `_Trail.frames`.
_UNOPENED = -1  # In the column _TRIED, this marks a frame that has not yet chosen a neighbour to branch on.


class Subtrees(NamedTuple):
    """Set i has the border `borders[i]`, and the height `heights[i]` if `tops[i]` go above its other vertices.

    The sets of height `counts[LEVEL]` with numbers below `counts[NEXT]`, and all lower ones, are in the sieve, and have
    been combined with each other. `counts[RULES]` is for tests, which switch each rule off.
    """

    rows: Rows
    table: SetTable
    borders: WordArray
    tops: WordArray
    heights: Int32Array
    sieve: Sieve
    counts: Int64Array


class _Trail(NamedTuple):
    """This is the stack of choices for one root. At each level, the chosen sets make up `insides`, and `aboves` must
    lie above them. The first `frames[_END]` sets of `fitting` could still be added.
    """

    insides: WordArray
    aboves: WordArray
    frames: Int64Array
    fitting: Int32Array
    spare: WordArray


@kernel
def grow_subtrees(subtrees: Subtrees, until: int, budget: Budget) -> int:
    """Search until the work reaches `until`, and return the state. After FULL, it can go on with more room."""
    counts, (count, words) = subtrees.counts, subtrees.rows.shape
    sets, found = np.zeros((2, count + 2, words), np.uint64), np.empty((2, len(subtrees.heights) + 64), np.int32)
    trail = _Trail(sets[0], sets[1], np.empty((count + 2, 4), np.int64), found[1], np.zeros((3, words), np.uint64))
    if counts[LEVEL] == 0:
        for root in range(count):
            copy_bits(subtrees.rows[root], trail.aboves[0])
            add_bit(trail.aboves[0], root)
            if count_bits(trail.aboves[0]) <= counts[DEPTH]:
                _record(subtrees, trail.insides[0], trail.aboves[0], root, subtrees.rows[root], trail.spare)
        counts[LEVEL] = 1
    while counts[WHOLE] == NONE:
        number = counts[NEXT]
        if counts[LEVEL] > counts[TALLEST]:
            return REFUTED
        if number == subtrees.table.size[0]:
            counts[LEVEL], counts[NEXT] = counts[LEVEL] + 1, 0
            continue
        if subtrees.heights[number] == counts[LEVEL]:
            if subtrees.sieve.counts[WORK] >= until or expired(budget):
                return RUNNING
            if not has_room(subtrees.sieve) or not _combine(subtrees, number, found[0], trail, budget):
                return RUNNING if expired(budget) else FULL
            border = subtrees.borders[number]
            file_block(subtrees.sieve, subtrees.table.sets, number, border, count_bits(border))
            subtrees.sieve.counts[WORK] += 60
        counts[NEXT] += 1
    return FOUND


@step
def _combine(subtrees: Subtrees, number: int, found: Int32Array, trail: _Trail, budget: Budget) -> bool:
    """Make the sets in which set `number` is the last of the highest below the root. Return False if cut short."""
    border, most = subtrees.borders[number], subtrees.counts[DEPTH] - subtrees.counts[LEVEL]
    count = sift(subtrees.sieve, subtrees.table.sets, number, border, len(found), most, found)
    root = next_bit(border, NONE)
    while root >= 0:
        end = 0
        for index in range(count):
            trail.fitting[end] = found[index]
            end += has_bit(subtrees.borders[found[index]], root)
        subtrees.sieve.counts[WORK] += count >> 2
        copy_bits(subtrees.table.sets[number], trail.insides[0])
        copy_bits(border, trail.aboves[0])
        trail.frames[0, _END], trail.frames[0, _TRIED] = end, _UNOPENED
        if not _surround(subtrees, root, border, most, trail, budget):
            return False
        root = next_bit(border, root)
    return True


@step
def _surround(subtrees: Subtrees, root: int, border: WordArray, most: int, trail: _Trail, budget: Budget) -> bool:
    """Try for each neighbour of the root to put it into one more set below the root, or else above the root."""
    frames, fitting, sets, level, turns = trail.frames, trail.fitting, subtrees.table.sets, 0, 0
    while level >= 0:
        inside, above, turns = trail.insides[level], trail.aboves[level], turns + 1
        if turns % 4096 == 0 and expired(budget):
            return False
        if frames[level, _TRIED] == _UNOPENED:
            subtrees.sieve.counts[WORK] += 3 + frames[level, _END]
            neighbour = _open(subtrees, root, most, trail, level)
            if count_bits(above) > most:
                level -= 1
                continue
            if neighbour == NONE:
                if subtrees.table.size[0] == len(subtrees.heights):
                    return False
                _record(subtrees, inside, above, root, border, trail.spare)
                level -= 1
                continue
            kept = 0
            for index in range(frames[level, _END]):
                if not has_bit(sets[fitting[index]], neighbour):
                    fitting[index], fitting[kept], kept = fitting[kept], fitting[index], kept + 1
            frames[level, _NEIGHBOUR], frames[level, _KEPT], frames[level, _TRIED] = neighbour, kept, kept
        tried = frames[level, _TRIED]
        if tried < frames[level, _END]:
            for word in range(len(inside)):
                trail.insides[level + 1, word] = inside[word] | sets[fitting[tried], word]
                trail.aboves[level + 1, word] = above[word] | subtrees.borders[fitting[tried], word]
            frames[level, _TRIED] += 1
            frames[level + 1, _END], frames[level + 1, _TRIED] = frames[level, _KEPT], _UNOPENED
            level += 1
        elif subtrees.counts[RULES] & DROPPING and _is_enclosed(
            subtrees.rows[frames[level, _NEIGHBOUR]], inside, above, subtrees.rows[root]
        ):
            level -= 1
        else:
            add_bit(above, frames[level, _NEIGHBOUR])
            frames[level, _END], frames[level, _TRIED] = frames[level, _KEPT], _UNOPENED
    return True


@step
def _open(subtrees: Subtrees, root: int, most: int, trail: _Trail, level: int) -> int:
    """Keep the sets that still fit, and put above the root those of its neighbours that are in none of them. Return a
    neighbour that is still undecided, or NONE.
    """
    inside, above, covered, fitting = trail.insides[level], trail.aboves[level], trail.spare[0], trail.fitting
    clear_bits(covered)
    kept = 0
    for index in range(trail.frames[level, _END]):
        other = subtrees.table.sets[fitting[index]]
        fits = count_union(subtrees.borders[fitting[index]], above) <= most
        if fits and not intersects(other, above) and not intersects(other, inside):
            add_bits(covered, other)
            fitting[index], fitting[kept], kept = fitting[kept], fitting[index], kept + 1
    trail.frames[level, _END] = kept
    for word in range(len(above)):
        above[word] |= subtrees.rows[root, word] & ~inside[word] & ~covered[word]
        covered[word] &= subtrees.rows[root, word]
    return first_bit(covered)


@step
def _is_enclosed(row: WordArray, inside: WordArray, above: WordArray, more: WordArray) -> bool:
    beyond = np.uint64(0)
    for word in range(len(row)):
        beyond |= row[word] & ~(inside[word] | above[word] | more[word])
    return not beyond


@step
def _record(
    subtrees: Subtrees, inside: WordArray, above: WordArray, root: int, touching: WordArray, spare: WordArray
) -> None:
    """Record the set of `inside` under `root`, which is one of `above`. Only `touching` may go on top of it."""
    counts, members, tops = subtrees.counts, spare[1], spare[2]
    subtrees.sieve.counts[WORK] += 20
    clear_bits(tops)
    add_bit(tops, root)
    for index in range(len(above) if counts[RULES] & CLOSING else 0):
        word = above[index]
        while word:
            vertex, word = 64 * index + lowest_bit(word), without_lowest(word)
            if _is_enclosed(subtrees.rows[vertex], inside, above, above):
                if counts[RULES] & DROPPING and vertex != root and not has_bit(touching, vertex):
                    return
                add_bit(tops, vertex)
    for index in range(len(members)):
        members[index] = inside[index] | tops[index]
    known, height = subtrees.table.size[0], counts[LEVEL] + count_bits(tops)
    number = number_set(subtrees.table, members)
    if number == known or height < subtrees.heights[number]:
        subtrees.heights[number], counts[TALLEST] = height, max(counts[TALLEST], height)
        copy_bits(tops, subtrees.tops[number])
        copy_bits(above, subtrees.borders[number])
        remove_bits(subtrees.borders[number], tops)
        if first_bit(subtrees.borders[number]) == NONE:
            counts[WHOLE] = number
