"""Exact search on the highest subtree that is small enough for it. Its depth is a bound for the whole graph."""

import numpy as np

from solvers.budget import Budget
from solvers.compiler.arrays import Int32Array
from solvers.graph import Adjacency
from solvers.kernels.forests import postorder, subtree_sizes
from solvers.kernels.subgraphs import induced
from solvers.treedepth.orders.elimination_forest import Tree, tree_of
from solvers.treedepth.search.small_exact import MOST_VERTICES, least_depth

_FIRST_SETS, _MOST_SETS_OF_A_PART, _MOST_SETS = 2**10, 2**14, 2**23
_WORK_PER_SET, _BYTES_PER_SET = 2000, 100


class Prover:
    """Each turn starts afresh with twice the room, once the rest of the search has done about as much work."""

    def __init__(self, graph: Adjacency, local: Int32Array, budget: Budget) -> None:
        self._graph, self._local, self._budget = graph, local, budget
        self._sets, self._most_sets = _FIRST_SETS, min(_MOST_SETS, budget.memory_bytes / _BYTES_PER_SET)
        self._next_work, self.has_hope = 0, True

    def is_due(self, work: int) -> bool:
        return self.has_hope and work >= self._next_work

    def take_turn(self, tree: Tree, bound: int, work: int) -> tuple[Tree, int]:
        order, sizes = postorder(tree.order, tree.parents), subtree_sizes(tree.order, tree.parents)
        merits = (MOST_VERTICES * tree.heights.astype(np.int64) - sizes + 1) * (sizes <= MOST_VERTICES)
        end = int(merits[order].argmax()) + 1
        run, height = order[end - sizes[order[end - 1]] : end], int(tree.heights[order[end - 1]])
        if height > bound:
            outcome = least_depth(induced(self._graph, run, self._local), height, bound, self._sets, self._budget)
            bound = max(bound, outcome.bound)
            if len(outcome.order):
                run[:] = run[outcome.order]
                tree = tree_of(self._graph, order)
        if bound < height or height < tree.height:
            self._sets *= 2
        self.has_hope = self._sets <= (self._most_sets if height >= tree.height else _MOST_SETS_OF_A_PART)
        self._next_work = work + _WORK_PER_SET * self._sets + 1000 * len(order)
        return tree, bound
