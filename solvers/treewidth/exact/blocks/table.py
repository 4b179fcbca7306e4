"""The small feasible blocks that are known for one graph and one width, and the test that makes a bag yield another."""

from typing import NamedTuple

import numpy as np

from solvers.budget import Budget
from solvers.compiler.arrays import Int32Array, Int64Array, WordArray
from solvers.compiler.decorators import kernel, step
from solvers.kernels.bits import (
    add_bit,
    add_bits,
    clear_bits,
    copy_bits,
    count_bits,
    intersects,
    is_equal,
    next_bit,
    remove_bits,
)
from solvers.kernels.set_table import ABSENT, SetTable, find_set, number_set
from solvers.kernels.sieve import WORK, Sieve, file_block, has_room
from solvers.treewidth.exact.bit_graphs import (
    Parts,
    Rows,
    capped_block,
    complement,
    find_components,
    is_clique,
    is_larger,
    is_pmc,
    split_at,
)
from solvers.treewidth.exact.effort import check_time

OPEN, SOLVED, EXHAUSTED, FULL = range(4)  # The states of a search. FULL means that its arrays must grow.
STATE, WIDTH, WAITING, PATIENCE = range(4)  # The indices into `Blocks.counts`.
ROOT, _BLOCK, _BORDER = range(3)  # The rows of `Blocks.sets`, of which the last two are scratch space.
NO_BLOCK = -1  # This ends a list of waiting blocks.


class Blocks(NamedTuple):
    """Block i is `table.sets[i]`, with `borders[i]` and `caps[i]`. Its cap's components inside it are earlier blocks.

    The blocks of each size that are yet to be combined form a list, from `waiting[size]` through `following`.
    Only cliques of `allowed` may be bags, unless it has no rows. Once SOLVED, `sets[ROOT]` is a bag whose components
    are all blocks. The sieve counts all work.
    """

    rows: Rows
    allowed: Rows
    table: SetTable
    borders: WordArray
    caps: WordArray
    following: Int32Array
    waiting: Int32Array
    sieve: Sieve
    parts: Parts
    sets: WordArray
    counts: Int64Array


@step
def try_bag(blocks: Blocks, bag: WordArray, covered: WordArray) -> None:
    """Record the block that this bag of at most k + 1 vertices caps, or that the bag is the root.

    `covered` are some of its components, all of them known blocks. The block that it caps lies opposite the border of
    its unknown components. Since the largest block of a border is never known, that one is among them.
    """
    rows, parts, block, border = blocks.rows, blocks.parts, blocks.sets[_BLOCK], blocks.sets[_BORDER]
    complement(bag, len(rows), parts.rest)
    remove_bits(parts.rest, covered)
    blocks.sieve.counts[WORK] += 3 * blocks.counts[WIDTH]
    if _is_known(blocks, bag, covered) or (len(blocks.allowed) and not is_clique(blocks.allowed, bag)):
        return
    blocks.sieve.counts[WORK] += 2 * len(rows)
    count, largest = find_components(rows, parts, 0), NO_BLOCK
    clear_bits(border)
    for part in range(count):
        if find_set(blocks.table, parts.insides[part]) == ABSENT:
            add_bits(border, parts.borders[part])
    for part in range(count):
        if is_equal(parts.borders[part], border) and (
            largest == NO_BLOCK or is_larger(parts.insides[part], parts.insides[largest])
        ):
            largest = part
    is_root = count_bits(border) == 0
    if largest == NO_BLOCK and not is_root:
        return
    copy_bits(covered, parts.rest)
    count = find_components(rows, parts, count)
    if not is_pmc(rows, bag, parts, count):
        return
    if is_root:
        copy_bits(bag, blocks.sets[ROOT])
        blocks.counts[STATE] = SOLVED
        return
    capped_block(rows, border, parts, count, block)
    if is_larger(parts.insides[largest], block) and find_set(blocks.table, block) == ABSENT:
        _add(blocks, block, border, bag)


@step
def _is_known(blocks: Blocks, bag: WordArray, covered: WordArray) -> bool:
    """Tell whether the bag can cap no new block, without searching `parts.rest`. If what does not touch the rest is a
    known block, then the largest block of its border is in the rest, so the bag can cap no other.
    """
    block, vertex = blocks.sets[_BLOCK], next_bit(bag, -1)
    copy_bits(covered, block)
    while vertex >= 0:
        if not intersects(blocks.rows[vertex], blocks.parts.rest):
            add_bit(block, vertex)
        vertex = next_bit(bag, vertex)
    return find_set(blocks.table, block) != ABSENT


@step
def _add(blocks: Blocks, inside: WordArray, border: WordArray, cap: WordArray) -> None:
    if blocks.table.size[0] == len(blocks.borders) or not has_room(blocks.sieve):
        blocks.counts[STATE] = FULL
        return
    block = number_set(blocks.table, inside)
    copy_bits(border, blocks.borders[block])
    copy_bits(cap, blocks.caps[block])
    file_block(blocks.sieve, blocks.table.sets, block, border, count_bits(border))
    blocks.sieve.counts[WORK] += 100
    put_waiting(blocks, block)


@step
def put_waiting(blocks: Blocks, block: int) -> None:
    size = count_bits(blocks.table.sets[block])
    blocks.following[block], blocks.waiting[size] = blocks.waiting[size], block
    blocks.counts[WAITING] += 1


@step
def take_waiting(blocks: Blocks, largest_first: bool) -> int:
    """Take a waiting block, of which there must be one. No small block has more than half of the vertices."""
    size = len(blocks.rows) // 2 if largest_first else 1
    while blocks.waiting[size] == NO_BLOCK:
        size += -1 if largest_first else 1
    block = blocks.waiting[size]
    blocks.waiting[size] = blocks.following[block]
    blocks.counts[WAITING] -= 1
    return block


@kernel
def try_bags(blocks: Blocks, bags: WordArray, budget: Budget) -> None:
    """Try the bags in their order until the state changes, passing over those that are too large."""
    nothing = np.zeros(bags.shape[1], np.uint64)
    for index in range(len(bags)):
        check_time(budget)
        if blocks.counts[STATE] == OPEN and count_bits(bags[index]) <= blocks.counts[WIDTH] + 1:
            try_bag(blocks, bags[index], nothing)


@kernel
def bags_below(blocks: Blocks, sets: WordArray) -> WordArray:
    """Return the caps of those of the sets that are known blocks, and of all the blocks that these were made of."""
    table, parts = blocks.table, blocks.parts
    is_listed, listed, count = np.zeros(table.size[0], np.bool_), np.empty(table.size[0], np.int32), 0
    for index in range(len(sets)):
        block = find_set(table, sets[index])
        if block != ABSENT and not is_listed[block]:
            is_listed[block], listed[count] = True, block
            count += 1
    scanned = 0
    while scanned < count:
        copy_bits(table.sets[listed[scanned]], parts.rest)
        remove_bits(parts.rest, blocks.caps[listed[scanned]])
        scanned += 1
        for part in range(find_components(blocks.rows, parts, 0)):
            block = find_set(table, parts.insides[part])
            if not is_listed[block]:
                is_listed[block], listed[count] = True, block
                count += 1
    bags = np.empty((count, sets.shape[1]), np.uint64)
    for index in range(count):
        copy_bits(blocks.caps[listed[index]], bags[index])
    return bags


@kernel
def root_components(blocks: Blocks) -> WordArray:
    return blocks.parts.insides[: split_at(blocks.rows, blocks.sets[ROOT], blocks.parts)].copy()
