"""Makes new feasible blocks out of known ones: Tamaki's searchNewFeasible.

Take a cap, and a vertex v of it that lies inside the capped block. Every other vertex of the cap is a neighbour of v
or shares a border with it, since the cap is a PMC. So the cap is v, the borders of the inner components next to v, and
those neighbours of v that are in none of them. The newest inner component has such a v in its border. So each block is
combined, at each vertex of its border, with earlier blocks at that vertex; and whatever the order, nothing is missed.
A cap without inner components is the closed neighbourhood of v, and those are tried first.
"""

from typing import NamedTuple

import numpy as np

from solvers.budget import Budget, expired
from solvers.compiler.arrays import Int32Array, Int64Array, WordArray
from solvers.compiler.decorators import kernel, step
from solvers.kernels.bits import (
    add_bit,
    add_bits,
    copy_bits,
    count_bits,
    count_union,
    first_bit,
    has_bit,
    intersects,
    is_subset,
    next_bit,
)
from solvers.kernels.sieve import NO_ROOM, WORK, sift
from solvers.treewidth.exact.blocks.table import (
    EXHAUSTED,
    FULL,
    OPEN,
    PATIENCE,
    STATE,
    WAITING,
    WIDTH,
    Blocks,
    put_waiting,
    take_waiting,
    try_bag,
)

_START, _END, _NEXT, _NEIGHBOUR = range(4)  # The columns of `Trail.levels`.
_WORK_BETWEEN_CLOCKS = 1 << 14  # Beside this much work, reading the clock costs next to nothing.


class Trail(NamedTuple):
    """This is the search's stack. A level has the part of the bag that is settled, and what the chosen blocks cover.

    The blocks that still fit are `candidates[_START:_END]`. One `_NEIGHBOUR` of v is being decided: it lies in one of
    them, from `_NEXT` on, or else in the bag.
    """

    bags: WordArray
    covered: WordArray
    levels: Int64Array
    candidates: Int32Array
    reach: WordArray


@kernel
def grow_blocks(blocks: Blocks, trail: Trail, largest_first: bool, until: int, budget: Budget) -> None:
    """Combine waiting blocks until the state changes, the budget is spent, or the work has reached `until`.

    A block that is not finished goes back to wait. The work that a block may take, the patience, then doubles.
    """
    counts, work = blocks.counts, blocks.sieve.counts
    next_look = 0
    while counts[STATE] == OPEN and work[WORK] < until:
        if work[WORK] >= next_look:
            next_look = work[WORK] + _WORK_BETWEEN_CLOCKS
            if expired(budget):
                return
        if counts[WAITING] == 0:
            counts[STATE] = EXHAUSTED
            return
        block = take_waiting(blocks, largest_first)
        if not _combine(blocks, trail, block, max(until, work[WORK] + counts[PATIENCE]), budget):
            put_waiting(blocks, block)
            counts[PATIENCE] <<= counts[STATE] == OPEN and counts[PATIENCE] < 1 << 50
            return


@step
def _combine(blocks: Blocks, trail: Trail, block: int, until: int, budget: Budget) -> bool:
    """Combine the block with earlier ones at each vertex of its border. Return False if that was cut short."""
    insides, border, candidates = blocks.table.sets, blocks.borders[block], trail.candidates
    room = len(candidates) // 2
    count = sift(blocks.sieve, insides, block, border, block, blocks.counts[WIDTH] + 1, candidates[:room])
    if count == NO_ROOM:
        blocks.counts[STATE] = FULL
        return False
    vertex = next_bit(border, -1)
    while vertex >= 0:
        end = count
        for index in range(count):
            candidates[end] = candidates[index]
            end += has_bit(blocks.borders[candidates[index]], vertex)
        blocks.sieve.counts[WORK] += 8 + count
        copy_bits(border, trail.bags[0])
        copy_bits(insides[block], trail.covered[0])
        if not _search(blocks, trail, vertex, count, end, until, budget):
            return False
        vertex = next_bit(border, vertex)
    return True


@step
def _search(blocks: Blocks, trail: Trail, vertex: int, start: int, end: int, until: int, budget: Budget) -> bool:
    """Try every way to settle the neighbours of the vertex. Return False if that was cut short."""
    levels, work = trail.levels, blocks.sieve.counts
    depth, next_look = 0, work[WORK] + _WORK_BETWEEN_CLOCKS
    while True:
        if end + end - start > len(trail.candidates):
            blocks.counts[STATE] = FULL
        elif _enter(blocks, trail, vertex, depth, start, end):
            depth += 1
        if blocks.counts[STATE] != OPEN:
            return False
        if work[WORK] >= next_look:
            next_look = work[WORK] + _WORK_BETWEEN_CLOCKS
            if work[WORK] >= until or expired(budget):
                return False
        while depth and not _branch(blocks, trail, depth - 1):
            depth -= 1
        if depth == 0:
            return True
        start, end = levels[depth - 1, _START], levels[depth - 1, _END]


@step
def _enter(blocks: Blocks, trail: Trail, vertex: int, depth: int, start: int, end: int) -> bool:
    """Keep the candidates that still fit, and put the neighbours that are in none of them into the bag.

    Try the bag if that settles all neighbours. Otherwise return whether the level is worth branching on.
    """
    bag, covered, reach, row = trail.bags[depth], trail.covered[depth], trail.reach, blocks.rows[vertex]
    most, kept = blocks.counts[WIDTH] + 1, end
    copy_bits(covered, reach)
    for index in range(start, end):
        other = trail.candidates[index]
        inside = blocks.table.sets[other]
        fits = count_union(bag, blocks.borders[other]) <= most
        if fits and not intersects(inside, bag) and not intersects(inside, covered):
            trail.candidates[kept] = other
            kept += 1
            add_bits(reach, inside)
    blocks.sieve.counts[WORK] += 4 + 2 * (end - start)
    for word in range(len(bag)):
        bag[word] |= row[word] & ~reach[word]
        reach[word] &= row[word] & ~covered[word]
    if count_bits(bag) > most:
        return False
    neighbour = first_bit(reach)
    if neighbour < 0:
        try_bag(blocks, bag, covered)
        return False
    level = trail.levels[depth]
    level[_START], level[_END], level[_NEXT], level[_NEIGHBOUR] = end, kept, end, neighbour
    return True


@step
def _branch(blocks: Blocks, trail: Trail, depth: int) -> bool:
    """Set up the next level for this level's next choice, and return whether there was one."""
    level, bag, most = trail.levels[depth], trail.bags[depth], blocks.counts[WIDTH] + 1
    copy_bits(bag, trail.bags[depth + 1])
    copy_bits(trail.covered[depth], trail.covered[depth + 1])
    while level[_NEXT] < level[_END]:
        other = trail.candidates[level[_NEXT]]
        level[_NEXT] += 1
        border = blocks.borders[other]
        if has_bit(blocks.table.sets[other], level[_NEIGHBOUR]) and count_union(bag, border) <= most:
            if is_subset(border, bag) and not is_subset(bag, border):
                # It is a component of any PMC that holds this much, so no later choice could make one.
                level[_NEXT] = level[_END] + 1
            add_bits(trail.bags[depth + 1], border)
            add_bits(trail.covered[depth + 1], blocks.table.sets[other])
            return True
    level[_NEXT] += 1
    add_bit(trail.bags[depth + 1], level[_NEIGHBOUR])
    return level[_NEXT] == level[_END] + 1 and count_bits(bag) < most


@kernel
def new_trail(vertex_count: int, words: int, room: int) -> Trail:
    """Make a level for each vertex, since each level settles one neighbour."""
    sets, levels = np.empty((2, vertex_count + 1, words), np.uint64), np.empty((vertex_count + 1, 4), np.int64)
    return Trail(sets[0], sets[1], levels, np.empty(room, np.int32), np.empty(words, np.uint64))
