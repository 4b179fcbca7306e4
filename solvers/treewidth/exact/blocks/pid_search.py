"""One positive-instance driven search: does a connected graph have treewidth at most k?

With the largest blocks first it is the paper's heuristic PID, and with the smallest first its `finish`. Either way,
once no block is waiting the answer is no.
"""

import numpy as np

from solvers.budget import Budget
from solvers.compiler.arrays import WordArray, lengthened
from solvers.kernels.set_table import larger_table, new_table
from solvers.kernels.sieve import PAGE, WORK, larger_sieve, new_sieve
from solvers.treewidth.exact.bit_graphs import Rows, closed_neighbourhoods, new_parts
from solvers.treewidth.exact.blocks import table as blocks
from solvers.treewidth.exact.blocks.combination import grow_blocks, new_trail
from solvers.treewidth.exact.blocks.table import Blocks, bags_below, root_components, try_bags
from solvers.treewidth.exact.effort import OutOfBudget

_FIRST_CAPACITY, _FIRST_PATIENCE = 512, 1 << 20  # Both double as needed. They start low, since most searches are short.
_BLOCKS_A_PAGE, _CANDIDATES_A_BLOCK = 12, 4  # A page is only partly full, and each level lists candidates again.


class BlockSearch:
    def __init__(self, rows: Rows, width: int, budget: Budget, allowed: Rows | None = None) -> None:
        """Start a search for a width >= 0. Only cliques of `allowed`, which has a loop at each vertex, may be bags."""
        (count, words), self._budget, capacity = rows.shape, budget, _FIRST_CAPACITY
        self._blocks = Blocks(
            rows,
            rows[:0] if allowed is None else allowed,
            new_table(capacity, words),
            np.empty((capacity, words), np.uint64),
            np.empty((capacity, words), np.uint64),
            np.empty(capacity, np.int32),
            np.full(count + 1, blocks.NO_BLOCK, np.int32),
            new_sieve(count, words, width, capacity // _BLOCKS_A_PAGE),
            new_parts(rows),
            np.empty((3, words), np.uint64),
            np.array([blocks.OPEN, width, 0, _FIRST_PATIENCE], np.int64),
        )
        self._trail = new_trail(count, words, _CANDIDATES_A_BLOCK * capacity)
        self._has_begun, self.memory_bytes = False, first_bytes(count)

    @property
    def is_solved(self) -> bool:
        return bool(self._blocks.counts[blocks.STATE] == blocks.SOLVED)

    @property
    def is_refuted(self) -> bool:
        return bool(self._blocks.counts[blocks.STATE] == blocks.EXHAUSTED)

    @property
    def is_open(self) -> bool:
        return bool(self._blocks.counts[blocks.STATE] == blocks.OPEN)

    @property
    def work(self) -> int:
        return int(self._blocks.sieve.counts[WORK])

    @property
    def insides(self) -> WordArray:
        """Return the vertex sets of the known blocks."""
        return self._blocks.table.sets[: self._blocks.table.size[0]]

    @property
    def borders(self) -> WordArray:
        return self._blocks.borders[: self._blocks.table.size[0]]

    def take(self, bags: WordArray) -> None:
        """Learn the blocks that these bags cap. Each bag must come after the caps of its inner components."""
        try_bags(self._blocks, bags, self._budget)
        while self._has_made_room():
            try_bags(self._blocks, bags, self._budget)

    def advance(self, work: int, largest_first: bool) -> int:
        """Search for at most about that much work, and return the work done."""
        before, until = self.work, self.work + work
        if not self._has_begun:
            self._has_begun = True
            self.take(closed_neighbourhoods(self._blocks.rows))
        grow_blocks(self._blocks, self._trail, largest_first, until, self._budget)
        while self._has_made_room():
            grow_blocks(self._blocks, self._trail, largest_first, until, self._budget)
        if self.is_open and self._budget.spent():
            raise OutOfBudget
        return self.work - before

    def bags_below(self, sets: WordArray) -> WordArray:
        """Return the bags that decompose those of the sets that are known to be feasible blocks."""
        return bags_below(self._blocks, sets)

    def tree(self) -> WordArray:
        """Return the bags of a decomposition. The search must be solved."""
        root = self._blocks.sets[blocks.ROOT]
        return np.vstack((self.bags_below(root_components(self._blocks)), root))

    def _has_made_room(self) -> bool:
        """Double the arrays if the search stopped because they were full, and return whether it did."""
        old = self._blocks
        if old.counts[blocks.STATE] != blocks.FULL:
            return False
        capacity = 2 * len(old.borders)
        needed = _bytes_for(len(old.rows), capacity)
        if self.memory_bytes + needed > self._budget.memory_bytes or capacity >= 2**29:
            raise OutOfBudget
        self.memory_bytes = needed
        self._blocks = old._replace(
            table=larger_table(old.table, capacity),
            borders=lengthened(old.borders, capacity),
            caps=lengthened(old.caps, capacity),
            following=lengthened(old.following, capacity),
            sieve=larger_sieve(old.sieve, capacity // _BLOCKS_A_PAGE),
        )
        self._trail = self._trail._replace(candidates=np.empty(_CANDIDATES_A_BLOCK * capacity, np.int32))
        old.counts[blocks.STATE] = blocks.OPEN
        return True


def first_bytes(vertex_count: int) -> int:
    """Return the memory that a search on so many vertices takes at its start, with the graph's rows."""
    return _bytes_for(vertex_count, _FIRST_CAPACITY)


def _bytes_for(vertex_count: int, capacity: int) -> int:
    set_bytes = 8 * (vertex_count // 64 + 1)
    a_block = set_bytes * (3 + (PAGE + 6) / _BLOCKS_A_PAGE) + 4 * _CANDIDATES_A_BLOCK + 36
    return int(capacity * a_block) + 5 * vertex_count * set_bytes
