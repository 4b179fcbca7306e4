"""The independent sets of a bag (algorithm 4). As a depth-first search, it never sees a set with an edge."""

from typing import NamedTuple

import numpy as np

from solvers.budget import Budget, expired
from solvers.compiler.arrays import WordArray
from solvers.compiler.decorators import kernel, step
from solvers.kernels.bits import (
    add_bit,
    clear_bits,
    copy_bits,
    count_bits,
    count_shared,
    first_bit,
    keep_bits,
    next_bit,
    remove_bit,
)
from solvers.mwis.dp.layout import Layout

TOO_MANY = -1  # `count_sets` returns this in place of a count above its limit.
_MOST_DEPTH = 62  # A larger independent set has more subsets than a 64-bit integer can count.


class Enumerator(NamedTuple):
    """`compatible[s]` has the earlier slots that can join slot s. Row d of the stacks is for a set of d vertices."""

    compatible: WordArray
    sets: WordArray
    candidates: WordArray
    untried: WordArray


@kernel
def new_enumerator(words: int) -> Enumerator:
    stacks = np.zeros((3, _MOST_DEPTH + 1, words), np.uint64)
    return Enumerator(np.empty((64 * words, words), np.uint64), stacks[0], stacks[1], stacks[2])


@step
def count_sets(layout: Layout, node: int, size: int, most: int, search: Enumerator, budget: Budget) -> int:
    """Count the independent sets among the bag's first `size` vertices, or return TOO_MANY if they exceed `most`. The
    count is too low if the budget runs out.
    """
    _start(layout, node, size, search)
    if _has_large_set(search, most):
        return TOO_MANY
    count, depth, turns = 1 + size, 0, 0
    while depth >= 0 and count <= most:
        slot, turns = first_bit(search.untried[depth]), turns + 1
        if slot < 0:
            depth -= 1
        elif 2 << depth > most or depth == _MOST_DEPTH - 1:
            return TOO_MANY
        elif turns % 65536 == 0 and expired(budget):
            break
        else:
            _descend(search, depth, slot)
            added = count_bits(search.candidates[depth + 1])
            count, depth = count + added, depth + (added > 0)
    return count if count <= most else TOO_MANY


@step
def list_sets(layout: Layout, node: int, size: int, rows: WordArray, search: Enumerator, budget: Budget) -> None:
    """Write the independent sets into `rows`, which must be as many as `count_sets` found."""
    _start(layout, node, size, search)
    clear_bits(rows[0])
    count, depth = 1, 0
    while count < len(rows):
        slot = first_bit(search.untried[depth])
        if slot < 0:
            depth -= 1
            continue
        if count % 65536 == 0 and expired(budget):
            return
        _descend(search, depth, slot)
        copy_bits(search.sets[depth], rows[count])
        add_bit(rows[count], slot)
        copy_bits(rows[count], search.sets[depth + 1])
        count, depth = count + 1, depth + 1


@step
def _start(layout: Layout, node: int, size: int, search: Enumerator) -> None:
    before = search.candidates[0]
    clear_bits(before)
    for vertex in layout.bags.vertices[layout.bags.offsets[node] : layout.bags.offsets[node] + size]:
        for word in range(len(before)):
            search.compatible[layout.slots[vertex], word] = before[word] & ~layout.earlier[vertex, word]
        add_bit(before, layout.slots[vertex])
    copy_bits(before, search.untried[0])
    clear_bits(search.sets[0])


@step
def _has_large_set(search: Enumerator, most: int) -> bool:
    """Tell whether one greedy independent set alone has more than `most` subsets, which spares counting them."""
    left, subsets = search.candidates[1], 1
    copy_bits(search.candidates[0], left)
    while subsets <= most and (most // subsets) >> min(count_bits(left), 63) == 0:
        best, most_left, slot = 0, -1, first_bit(left)
        while slot >= 0:
            remaining = count_shared(left, search.compatible[slot])
            if remaining > most_left:
                best, most_left = slot, remaining
            slot = next_bit(left, slot)
        keep_bits(left, search.compatible[best])
        subsets *= 2
    return subsets > most


@step
def _descend(search: Enumerator, depth: int, slot: int) -> None:
    remove_bit(search.untried[depth], slot)
    for word in range(search.sets.shape[1]):
        left = search.candidates[depth, word] & search.compatible[slot, word]
        search.candidates[depth + 1, word] = search.untried[depth + 1, word] = left
