"""Searches a smaller graph with the same narrow places, such as a road network without its chains and side streets.

Eliminating a vertex of degree three or less keeps the size of every least cut between the others: a cut through it has
at most one of its neighbours on one side, and can take that instead. The eliminated vertices go below the rest, and
the bottom of the tree is then solved again.
"""

from random import Random

import numpy as np

from solvers.budget import Budget
from solvers.compiler.arrays import Int32Array
from solvers.graph import Graph
from solvers.treedepth.orders.elimination_forest import Tree, as_cell, tree_of
from solvers.treedepth.search.schedule import Schedule
from solvers.treewidth.elimination.greedy import eliminate_low_degrees

_MOST_DEGREE = 3  # Eliminating a vertex of higher degree could change the cuts, as explained above.
_LEAST_VERTICES, _MOST_SHARE = 2000, 0.6  # A smaller graph or a larger skeleton would not repay a second search.
_FIRST_SCALE, _SCALE_GROWTH = 200, 6  # Subtrees of these sizes are solved again, to place the eliminated vertices.
_FAITHFUL = 1.25  # A whole tree that is deeper than this many times the skeleton's owes its depth to something else.
_STALE_AFTER = 4  # The skeleton is stale once three quarters of its work have come after its last gain.


class Skeleton:
    def __init__(self, start: Int32Array, left: Int32Array, rest: Graph, chance: Random, budget: Budget) -> None:
        self._start, self._left, graph = start, left, as_cell(rest)
        self.schedule = Schedule(graph, chance, budget)
        self._tree = self.schedule.dissect(self.schedule.greedy(len(left) + 1), 0, is_careful=True)
        self._work_at_last_gain = self.schedule.work

    @property
    def is_stale(self) -> bool:
        return self.schedule.work > _STALE_AFTER * self._work_at_last_gain

    def advance(self) -> bool:
        """Play one round, and return whether that lowered the skeleton's tree."""
        before = self._tree.height
        self._tree = self.schedule.play_round(self._tree, 0, len(self._left))
        if is_lower := self._tree.height < before:
            self._work_at_last_gain = self.schedule.work
        return is_lower

    def lifted(self, whole: Schedule, bound: int) -> Tree:
        """Turn the skeleton's tree into a tree of the whole graph."""
        tree, scale = tree_of(whole.graph, np.concatenate((self._start, self._left[self._tree.order]))), _FIRST_SCALE
        while _SCALE_GROWTH * scale < len(tree.order):
            tree, scale = whole.polish(tree, scale, bound), _SCALE_GROWTH * scale
        return tree

    def accounts_for(self, tree: Tree) -> bool:
        """Tell whether the depth is decided by cuts in the skeleton, and not by hubs or by what was eliminated."""
        return self.schedule.favours_cuts and tree.height <= _FAITHFUL * self._tree.height


def skeleton_of(graph: Graph, chance: Random, budget: Budget) -> Skeleton | None:
    """Return None if the skeleton would not be much smaller than the graph."""
    count = graph.vertex_count
    if count < _LEAST_VERTICES or (graph.degrees() > _MOST_DEGREE).mean() > _MOST_SHARE:
        return None
    start, edges = eliminate_low_degrees(graph.adjacency, graph.edges(), _MOST_DEGREE, budget)
    left = np.delete(np.arange(count, dtype=np.int32), start)
    if budget.spent() or not 0 < len(left) <= _MOST_SHARE * count:
        return None
    return Skeleton(start, left, Graph(len(left), np.searchsorted(left, edges)), chance, budget)
