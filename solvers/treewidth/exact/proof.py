"""Closes the gap between a graph's bounds, piece by piece.

Each method of proof is a generator that pauses after a slice of work, so that several can take turns and gain from each
other. Any of them may raise OutOfBudget.
"""

from collections.abc import Iterator

from solvers.budget import Budget
from solvers.compiler.arrays import Int32Array
from solvers.graph import Graph
from solvers.kernels.randomness import random_state
from solvers.treewidth.exact.bag_rows import bags_of, minimalised, order_of
from solvers.treewidth.exact.bit_graphs import Rows, rows_of
from solvers.treewidth.exact.blocks.pid_search import BlockSearch, first_bytes
from solvers.treewidth.exact.contraction.rtw_recursion import Recursion
from solvers.treewidth.exact.effort import SLICE, OutOfBudget
from solvers.treewidth.exact.separators.pieces import Piece, Pieces

Work = Iterator[int]
"""A method of proof yields the work of each slice."""


class Proof:
    """The treewidth is within `bound` and `pieces.width`. `certificate` has the labels of a contraction whose
    treewidth is at least the bound, once `from_above` has found one. It `is_minimal` when that has ended.
    """

    def __init__(self, graph: Graph, order: Int32Array, bound: int, seed: int, budget: Budget) -> None:
        """Each method of proof may use all of the budget's memory."""
        self.pieces, self.bound = Pieces(graph, order, seed, budget), bound
        self.certificate: Int32Array | None = None
        self.is_minimal = False
        self._random, self._budget = random_state(seed), budget

    def by_search(self) -> Work:
        """Run PID for one width after another, from the bound up."""
        while piece := self.pieces.widest(self.bound):
            width = self.bound
            search = BlockSearch(self._rows(piece), width, self._budget)
            while self.bound == width < piece.width:
                work = search.advance(SLICE, largest_first=True)
                if search.is_refuted:
                    self.bound += 1
                elif search.is_solved:
                    self.pieces.narrow(piece, order_of(search.tree(), len(piece.order)))
                yield work

    def from_below(self) -> Work:
        """Run RTW with jumps for one width after another, from the bound up, without making its obstacles minimal."""
        while piece := self.pieces.widest(self.bound):
            width = self.bound
            recursion = self._recursion(piece, width, jumps=True)
            for work in recursion.steps():
                self.bound = max(self.bound, width + (recursion.obstacle is not None))
                yield work
                if not self.bound == width < piece.width:
                    break
            self._note_tree(piece, recursion)

    def from_above(self, jumps: bool) -> Work:
        """Run the paper's algorithm 1, which ends with a minimal contraction that is as wide as the graph."""
        while self.certificate is None and (piece := self.pieces.widest(-1)):
            recursion, obstacle = self._recursion(piece, piece.width - 1, jumps), None
            for work in recursion.steps():
                if recursion.obstacle is not None and recursion.obstacle is not obstacle:
                    obstacle = recursion.obstacle
                    self.bound, self.certificate = piece.width, piece.lifted(obstacle)
                yield work
            self._note_tree(piece, recursion)
            self.is_minimal = self.certificate is not None
            yield 0

    def _recursion(self, piece: Piece, width: int, jumps: bool) -> Recursion:
        rows = self._rows(piece)
        bags = minimalised(rows, bags_of(rows, piece.order), self._budget)
        return Recursion(rows, bags, width, jumps, self._random, self._budget)

    def _note_tree(self, piece: Piece, recursion: Recursion) -> None:
        if recursion.tree is not None:
            self.pieces.narrow(piece, order_of(recursion.tree, len(piece.order)))

    def _rows(self, piece: Piece) -> Rows:
        if 2 * first_bytes(len(piece.order)) > self._budget.memory_bytes:
            raise OutOfBudget
        return rows_of(piece.graph.adjacency)
