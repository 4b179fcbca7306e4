"""Exact search on the highest subtree that is small enough for it. Its depth is a bound for the whole graph.

It asks for one depth after another, from the bound up. Each takes two to four times the work of the one before, so the
lower ones add little, and the bound rises even where the proof is out of reach.
"""

import numpy as np

from solvers.budget import Budget
from solvers.compiler.arrays import Int32Array
from solvers.graph import Adjacency, Graph
from solvers.kernels.forests import postorder, subtree_sizes
from solvers.kernels.subgraphs import OUTSIDE, induced
from solvers.treedepth.orders.elimination_forest import Tree, as_cell, in_sequence, tree_of
from solvers.treedepth.proofs.decision import Decision
from solvers.treedepth.proofs.subtrees import FOUND, FULL, REFUTED, RUNNING
from solvers.treewidth.exact.bit_graphs import rows_of

# The search counts steps, and the other tasks rough nanoseconds. A step takes the longer, the longer the bit sets are.
_NANOSECONDS_A_STEP, _VERTICES_A_NANOSECOND = 4, 100
# A bound that will not become a proof is worth 128 MB, and not all the memory that there is.
_MEMORY_WITHOUT_HOPE = 2**27
# A turn lasts from 0.2 to 40 ms: short at first, for the easy depths, and never so long that other tasks wait much.
_LEAST_SLICE, _MOST_SLICE = 50_000, 10**7
# Hope assumes a little less than the doubling of the work that each further depth brings at least.
_LEAST_GROWTH = 1.8
# A proof is within reach if its last depth is expected to take at most these steps, or about two minutes.
_WITHIN_REACH = 2**35
# A depth that took only a few milliseconds says too little about the next ones to give up hope.
_CHEAP = 10**6


class Prover:
    def __init__(self, graph: Adjacency, most_vertices: int, budget: Budget, is_thrifty: bool = False) -> None:
        """If it is thrifty, it takes little memory for a bound that will not become a proof."""
        self._graph, self._most_vertices, self._budget, self._is_thrifty = graph, most_vertices, budget, is_thrifty
        self._decision: Decision | None = None
        self._order: Int32Array = np.empty(0, np.int32)
        self._run, self._height, self._last_work = self._order, 0, 0
        self.work, self.set_count = 0, 0
        """The work is in rough nanoseconds."""
        self.is_idle = self.is_full = self.has_hope = False

    def take_turn(self, tree: Tree, bound: int) -> tuple[Tree, int]:
        """Afterwards `has_hope` says whether the tree's height may be proved, and `is_idle` that nothing was to do."""
        decision, had_hope = self._decision, self.has_hope
        if decision is None or not bound <= decision.depth < tree.height:
            decision = self._decision = self._next_decision(tree, bound)
        self.is_idle, self.has_hope = decision is None, False
        if decision is None:
            return tree, bound
        before, budget = decision.work, self._budget
        if self._is_thrifty and not had_hope:
            budget = budget._replace(memory_bytes=min(budget.memory_bytes, _MEMORY_WITHOUT_HOPE))
        decision.advance(min(_LEAST_SLICE + before // 4, _MOST_SLICE), budget)
        self.work += (_NANOSECONDS_A_STEP + len(self._run) // _VERTICES_A_NANOSECOND) * (decision.work - before)
        self.set_count = max(self.set_count, decision.set_count)
        if decision.state == FOUND:
            self._run[:] = self._run[decision.order()]
            found = tree_of(self._graph, self._order)
            tree = found if found.height <= tree.height else tree
        elif decision.state == REFUTED:
            bound, self._last_work = decision.depth + 1, decision.work
        self.is_full = decision.state == FULL
        if decision.state != RUNNING:
            self._decision = None
        if self._height >= tree.height and not self.is_full:
            work = max(decision.work, self._last_work)
            self.has_hope = work < _CHEAP or work * _LEAST_GROWTH ** min(tree.height - bound, 99) < _WITHIN_REACH
        return tree, bound

    def _next_decision(self, tree: Tree, bound: int) -> Decision | None:
        order, sizes = postorder(tree.order, tree.parents), subtree_sizes(tree.order, tree.parents)
        merits = (self._most_vertices * tree.heights.astype(np.int64) - sizes + 1) * (sizes <= self._most_vertices)
        end = int(merits[order].argmax()) + 1
        self._order, self._run = order, order[end - sizes[order[end - 1]] : end]
        self._height, self.work = int(tree.heights[order[end - 1]]), self.work + 100_000 + 100 * len(order)
        if self._height <= bound:
            return None
        return Decision(rows_of(induced(self._graph, self._run, np.full(len(order), OUTSIDE, np.int32))), bound)


def rehearse_proofs(budget: Budget) -> None:
    """A small graph may be proved before the prover has a turn."""
    path = as_cell(Graph(3, [(0, 1), (1, 2)]))
    Prover(path, 3, budget).take_turn(tree_of(path, in_sequence(3)), 2)
    Decision(rows_of(path), 2).make_room()
