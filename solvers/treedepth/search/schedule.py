"""The rounds on one graph, each at a random scale and with a random effort."""

from random import Random

import numpy as np

from solvers.budget import Budget
from solvers.graph import Adjacency
from solvers.kernels.randomness import random_state
from solvers.kernels.subgraphs import OUTSIDE
from solvers.treedepth.orders.bottom_up import bottom_up_order
from solvers.treedepth.orders.elimination_forest import Tree, tree_of
from solvers.treedepth.search.minimax import CellSearch
from solvers.treedepth.search.rounds import improve
from solvers.treedepth.strategies.dissection import FIRST_SWEEPING, Plan, separate

# This share of the rounds may change the top separators, which decide the most but cost the most to replace.
_WHOLE_SHARE = 0.35
# Efforts are in rough nanoseconds for each vertex and arc of a cell. Polishing and quick rounds take the least.
_LEAST_EFFORT = 100
# Choosing the top separator may take this much more. Smaller cells get less, by the root of their size.
_TOP_EFFORT = 1500
# The percentage of tries that are greedy orders: few where cuts have beaten the greedy tree, and otherwise many.
_FEW_GREEDY, _MANY_GREEDY = 15, 40


class Schedule:
    def __init__(self, graph: Adjacency, chance: Random, budget: Budget) -> None:
        self.graph, self._chance, self._count, self._turn = graph, chance, len(graph.offsets) - 1, 0
        work, local = np.zeros(1, np.int64), np.full(self._count, OUTSIDE, np.int32)
        self._search = CellSearch(0, 0.0, 0, work, local, random_state(chance.getrandbits(64)), budget)
        self._greedy_percent, self._size = _FEW_GREEDY, self._count + len(graph.neighbours)
        self._bonus = _TOP_EFFORT / max(self._size, 1) ** 0.5

    @property
    def work(self) -> int:
        """The work so far is counted in rough nanoseconds."""
        return int(self._search.work[0])

    @property
    def favours_cuts(self) -> bool:
        return self._greedy_percent == _FEW_GREEDY

    def greedy(self, to_beat: int) -> Tree:
        search = self._search
        return tree_of(self.graph, bottom_up_order(self.graph, 6, 0, to_beat, search.random, search.budget)[0])

    def sweep(self, tree: Tree) -> Tree:
        """Dissect by greedy separators, as Fluid does."""
        order, search = tree.order.copy(), self._search
        separate(self.graph, order, Plan(False, FIRST_SWEEPING, 0), tree.height, search.random, search.budget)
        return tree_of(self.graph, order)

    def dissect(self, tree: Tree, bound: int, is_careful: bool = False) -> Tree:
        """Dissect the whole graph once. If that gains little on a greedy tree, more of the later tries are greedy."""
        search = self._search._replace(bonus=is_careful * self._bonus)
        found = improve(self.graph, tree, self._count, bound, 0, search)
        self._greedy_percent = _FEW_GREEDY if found.height < 0.95 * tree.height else _MANY_GREEDY
        return found

    def polish(self, tree: Tree, scale: int, bound: int) -> Tree:
        return improve(self.graph, tree, scale, bound, 0, self._with_effort(_LEAST_EFFORT))

    def play_round(self, tree: Tree, bound: int, most_scale: int) -> Tree:
        chance, height = self._chance, tree.height
        effort = int(_LEAST_EFFORT * (20 * (1 + self._turn / 100) ** 0.5) ** chance.random())
        is_whole = chance.random() < _WHOLE_SHARE
        scale = most_scale if is_whole else height * (most_scale / height) ** chance.random() * 0.75
        aim = max(height - 1 - chance.randrange(1 + height // 16), bound)
        self._turn += 1
        search = self._with_effort(effort)._replace(bonus=self._bonus * chance.random() ** 6)
        return improve(self.graph, tree, int(scale), aim, 100 * self._size, search)

    def _with_effort(self, effort: int) -> CellSearch:
        return self._search._replace(effort=effort, greedy_percent=self._greedy_percent)
