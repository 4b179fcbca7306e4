"""Decides whether a connected graph has a tree of some depth, in slices of work and within a limit on memory."""

import numpy as np

from solvers.budget import Budget
from solvers.compiler.arrays import Int32Array, lengthened
from solvers.compiler.decorators import kernel
from solvers.kernels.bits import copy_bits, next_bit, remove_bits
from solvers.kernels.forests import NONE
from solvers.kernels.set_table import find_set, larger_table, new_table
from solvers.kernels.sieve import PAGE, WORK, larger_sieve, new_sieve
from solvers.treedepth.proofs.subtrees import (
    CLOSING,
    DEPTH,
    DROPPING,
    FULL,
    RULES,
    RUNNING,
    WHOLE,
    Subtrees,
    grow_subtrees,
)
from solvers.treewidth.exact.bit_graphs import Rows, find_components, new_parts

_FIRST_SETS, _MOST_SETS, _SETS_A_PAGE = 1024, 2**29, 8  # The arrays double up to a cap for int32. Pages are part full.
_MEMORY_SHARE = 0.8  # The rest is left for the graph and the incumbent.


class Decision:
    """This is the search for one depth. Its `state` stays FULL once the memory is used up."""

    def __init__(self, rows: Rows, depth: int, rules: int = CLOSING | DROPPING) -> None:
        self.depth, self.state = depth, RUNNING
        (count, words), counts = rows.shape, np.zeros(6, np.int64)
        counts[DEPTH], counts[RULES], counts[WHOLE], capacity = depth, rules, NONE, _FIRST_SETS + count
        (borders, tops), heights = np.empty((2, capacity, words), np.uint64), np.empty(capacity, np.int32)
        sieve = new_sieve(count, words, depth, capacity // _SETS_A_PAGE)
        self._subtrees = Subtrees(rows, new_table(capacity, words), borders, tops, heights, sieve, counts)

    @property
    def work(self) -> int:
        return int(self._subtrees.sieve.counts[WORK])

    @property
    def set_count(self) -> int:
        return int(self._subtrees.table.size[0])

    def advance(self, work: int, budget: Budget) -> None:
        until = self.work + work
        while (state := grow_subtrees(self._subtrees, until, budget)) == FULL:
            capacity, words = self._subtrees.borders.shape
            set_bytes = 24 * words + 44 + (PAGE * (4 + 8 * words) + 32 + 48 * words) / _SETS_A_PAGE
            if 3 * capacity * set_bytes > _MEMORY_SHARE * budget.memory_bytes or capacity > _MOST_SETS:
                break
            self.make_room()
        self.state = state

    def make_room(self) -> None:
        """Double the room for sets."""
        old, capacity = self._subtrees, 2 * len(self._subtrees.heights)
        self._subtrees = old._replace(
            table=larger_table(old.table, capacity),
            borders=lengthened(old.borders, capacity),
            tops=lengthened(old.tops, capacity),
            heights=lengthened(old.heights, capacity),
            sieve=larger_sieve(old.sieve, capacity // _SETS_A_PAGE),
        )

    def order(self) -> Int32Array:
        """Return the order of the tree. The state must be FOUND."""
        return _order(self._subtrees)


@kernel
def _order(subtrees: Subtrees) -> Int32Array:
    """Write the order from the top down, with a stack of the sets that are still to be written."""
    parts, left, waiting = new_parts(subtrees.rows), len(subtrees.rows), 1
    order = np.empty(left, np.int32)
    copy_bits(subtrees.table.sets[subtrees.counts[WHOLE]], parts.insides[0])
    while waiting:
        tops = subtrees.tops[find_set(subtrees.table, parts.insides[waiting - 1])]
        vertex = next_bit(tops, NONE)
        while vertex >= 0:
            order[left - 1], left, vertex = vertex, left - 1, next_bit(tops, vertex)
        copy_bits(parts.insides[waiting - 1], parts.rest)
        remove_bits(parts.rest, tops)
        waiting = find_components(subtrees.rows, parts, waiting - 1)
    return order
