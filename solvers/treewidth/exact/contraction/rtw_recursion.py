"""The paper's procedure RTW (algorithm 2), with safe contractions and suppressed edges.

A call is a generator that yields the calls that it makes, so the depth of the recursion costs no stack.
"""

from collections.abc import Generator, Iterator
from dataclasses import dataclass
from typing import NamedTuple, Union

import numpy as np

from solvers.budget import Budget
from solvers.compiler.arrays import Int32Array, WordArray
from solvers.kernels.randomness import RandomState
from solvers.treewidth.exact.bag_rows import sizes_of
from solvers.treewidth.exact.bit_graphs import Rows, contracted
from solvers.treewidth.exact.blocks.pid_search import BlockSearch, first_bytes
from solvers.treewidth.exact.contraction.bag_program import (
    Recurrence,
    bag_values,
    lightest_tree,
    recurrence_of,
    useful_bags,
)
from solvers.treewidth.exact.contraction.contractors import (
    edge_order,
    labels_for,
    matching,
    renumbered,
    safe_contraction,
)
from solvers.treewidth.exact.contraction.transfer import Carrier, images
from solvers.treewidth.exact.effort import SLICE, OutOfBudget

_UNIT_BUDGET = 2_000_000  # As in the paper, the search gets i times this much work after the i-th edge.
_BEFORE_JUMPS = 500_000  # A brief search first spares the jumps where the answer is easy.
_CALL_WORK = 40_000  # The overhead of Python for each call, so that many tiny calls also count as work.


class LabelledMinor(NamedTuple):
    """This is a contraction of the first call's graph, whose vertex v is `labels[v]` here."""

    rows: Rows
    labels: Int32Array

    def by(self, labels: Int32Array) -> "LabelledMinor":
        return LabelledMinor(contracted(self.rows, labels, int(labels.max()) + 1), labels[self.labels])


def _representatives(labels: Int32Array) -> Int32Array:
    """Return for each label a vertex that has it."""
    chosen = np.empty(labels.max() + 1, np.int32)
    chosen[labels] = np.arange(len(labels))
    return chosen


class _Settled(NamedTuple):
    """The contraction by the edge `ends` is narrow enough, as is any further one. Vertices are the first graph's."""

    ends: list[int]
    representatives: Int32Array
    answer: Recurrence


_Answer = Recurrence | None
_Call = Generator[Union["_Call", None], _Answer, _Answer]


@dataclass
class _State:
    """One call has its graph, its search, and a pool of PMCs, given or found, which admit a decomposition."""

    minor: LabelledMinor
    search: BlockSearch
    pool: Recurrence
    pooled_at: int = 0


class Recursion:
    """This decides whether a connected graph has treewidth at most `width`, a slice of work at a time.

    If it has, `tree` gets the bags of a decomposition. If not, `obstacle` gets the labels of a contraction that is also
    too wide, and then of smaller ones. When `steps` ends, the obstacle is minimal.
    """

    def __init__(
        self, rows: Rows, bags: WordArray, width: int, jumps: bool, random: RandomState, budget: Budget
    ) -> None:
        """`bags` must be those of a minimal decomposition."""
        self.tree: WordArray | None = None
        self.obstacle: Int32Array | None = None
        self._work = 0
        self._width, self._jumps, self._random, self._budget = width, jumps, random, budget
        self._carrier = Carrier(width, random, budget)
        self._settled: list[_Settled] = []
        self._open: list[BlockSearch] = []
        self._first = self._call(LabelledMinor(rows, np.arange(len(rows), dtype=np.int32)), bags, len(rows) // 4)

    def steps(self) -> Iterator[int]:
        """Yield the work of each slice, and also pause at each new obstacle."""
        calls, answer, reported = [self._first], None, None
        while calls:
            try:
                request, answer = calls[-1].send(answer), None
            except StopIteration as end:
                calls.pop()
                request, answer = None, end.value
            if request:
                calls.append(request)
            if self._work >= SLICE or self.obstacle is not reported or not calls:
                work, self._work, reported = self._work, 0, self.obstacle
                yield work
        if answer:
            self.tree = answer.bags[lightest_tree(answer, sizes_of(answer.bags), self._width + 1, self._random)]

    def _call(self, minor: LabelledMinor, bags: WordArray, jump: int) -> _Call:
        """Return PMCs that admit a decomposition of the width, or None if there is none."""
        if len(minor.rows) == self._width + 2 == sizes_of(minor.rows).min() + 1:
            # A clique, which is minimal.
            self.obstacle = minor.labels
            return None
        memory = self._budget.memory_bytes - sum(search.memory_bytes for search in self._open)
        if memory < 2 * first_bytes(len(minor.rows)):
            raise OutOfBudget
        search = BlockSearch(minor.rows, self._width, self._budget._replace(memory_bytes=memory))
        state = _State(minor, search, recurrence_of(minor.rows, bags[:0], self._budget))
        settled_count = len(self._settled)
        self._open.append(search)
        self._work += _CALL_WORK
        self._take(state, bags)
        for attempt in (self._by_safe_contraction, self._by_jumps, self._by_edges):
            if not search.is_solved and not (yield from attempt(state, jump)):
                return None
        while search.is_open:
            yield from self._advance(state, SLICE, largest_first=False)
        del self._settled[settled_count:], self._open[-1]
        if search.is_refuted:
            self.obstacle = minor.labels
            return None
        self._take(state, search.tree())
        return self._narrowest(state)

    def _by_safe_contraction(self, state: _State, jump: int) -> Generator[_Call | None, _Answer, bool]:
        """Recurse with the known blocks contracted. Like the other attempts, return False if that is too wide."""
        rows, insides = state.minor.rows, state.search.insides
        targets, is_gone = safe_contraction(rows, insides, state.search.borders, self._budget)
        self._work += 300 * len(insides)
        if is_gone.any():
            answer = yield from self._recurse(state, renumbered(targets), jump)
            if answer is None:
                return False
            kept = np.unique(targets)
            self._take(state, images(answer.bags, np.arange(len(kept), dtype=np.int32), kept, len(kept), rows))
        return True

    def _by_jumps(self, state: _State, jump: int) -> Generator[_Call | None, _Answer, bool]:
        """Contract many edges at once, and half as many each time that this goes too far."""
        rows, jump = state.minor.rows, min(jump, len(state.minor.rows) // 4)
        if self._jumps:
            yield from self._advance(state, _BEFORE_JUMPS, largest_first=True)
        while self._jumps and jump > 1 and state.search.is_open:
            edges = matching(edge_order(rows, self._random), rows, jump)
            labels, jump = labels_for(edges, len(rows)), len(edges) // 2
            answer = yield from self._recurse(state, labels, jump)
            if answer is None:
                return False
            self._take(state, self._counted(self._carrier.uncontract(answer, labels, rows)))
        return True

    def _by_edges(self, state: _State, _jump: int) -> Generator[_Call | None, _Answer, bool]:
        minor, search = state.minor, state.search
        ends = minor.labels[np.array([settled.ends for settled in self._settled], np.int32).reshape(-1, 2)].tolist()
        suppressed = dict(zip(map(frozenset, ends), self._settled, strict=True))
        edges, representatives = edge_order(minor.rows, self._random), _representatives(minor.labels)
        for number, edge in enumerate(edges, 1):
            labels = labels_for(edges[number - 1 : number], len(minor.rows))
            settled = suppressed.get(frozenset(edge.tolist()))
            if settled is None:
                answer = yield from self._recurse(state, labels, 0)
                if answer is None:
                    return False
                merged = _representatives(labels[minor.labels])
                self._settled.append(_Settled(representatives[edge].tolist(), merged, answer))
            elif search.is_open:
                child = minor.by(labels)
                bags = self._carrier.contract(settled.answer, child.labels[settled.representatives], child.rows)
                answer = recurrence_of(child.rows, self._counted(bags), self._budget)
            if search.is_open:
                assert answer is not None
                self._take(state, self._counted(self._carrier.uncontract(answer, labels, minor.rows)))
                yield from self._advance(state, _UNIT_BUDGET * number, largest_first=True)
            if search.is_solved:
                break
        return True

    def _recurse(self, state: _State, labels: Int32Array, jump: int) -> _Call:
        child = state.minor.by(labels)
        if state.search.work > state.pooled_at:
            self._take(state, state.pool.bags[:0])
        bags = self._counted(self._carrier.contract(state.pool, labels, child.rows))
        return (yield self._call(child, bags, jump))

    def _advance(self, state: _State, work: int, largest_first: bool) -> Iterator[None]:
        search = state.search
        until = search.work + work
        while search.is_open and search.work < until:
            self._work += search.advance(min(until - search.work, SLICE), largest_first)
            if search.is_refuted:
                self.obstacle = state.minor.labels
            yield

    def _take(self, state: _State, bags: WordArray) -> None:
        """Add the bags to the pool and the search, and to the pool what the search knows of the pool's blocks."""
        rows, search, before = state.minor.rows, state.search, state.search.work
        bags = np.concatenate((state.pool.bags, search.bags_below(state.pool.blocks), bags))
        state.pool = pool = recurrence_of(rows, bags, self._budget)
        search.take(pool.bags[pool.order])
        state.pooled_at = search.work
        self._work += search.work - before + 3 * len(pool.bags) * len(rows)

    def _narrowest(self, state: _State) -> Recurrence:
        sizes = sizes_of(state.pool.bags)
        is_useful = useful_bags(state.pool, bag_values(state.pool, sizes) <= self._width + 1)
        return recurrence_of(state.minor.rows, state.pool.bags[is_useful], self._budget)

    def _counted(self, carried: tuple[WordArray, int]) -> WordArray:
        self._work += carried[1] + _CALL_WORK
        return carried[0]
