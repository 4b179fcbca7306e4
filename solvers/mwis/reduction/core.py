"""Applies all reductions in turns, and keeps what it takes to carry a set of the core back to the graph."""

from collections.abc import Callable

import numpy as np

from solvers.budget import Budget
from solvers.compiler.arrays import BoolArray, Int32Array
from solvers.instance import MOST_WEIGHT, Instance
from solvers.kernels.subgraphs import OUTSIDE, induced_graph
from solvers.mwis.reduction.relaxation import reduce_further
from solvers.mwis.reduction.rules import Reduced, reduce_graph, restore
from solvers.mwis.reduction.struction import fold

_LEAST_GAIN, _PATIENCE = 0.002, 4  # Folding ends after so many rounds in a row that each remove a smaller share.


def part_of(instance: Instance, vertices: Int32Array, local: Int32Array) -> Instance:
    return Instance(induced_graph(instance.graph, vertices, local), weights=instance.weights[vertices])


class Core:
    """The optimum of `instance` is `gain` below the original's."""

    def __init__(self, instance: Instance) -> None:
        self.instance, self.gain = instance, 0
        self._lifts: list[Callable[[BoolArray], BoolArray]] = []

    def lifted(self, chosen: BoolArray) -> BoolArray:
        """Turn an independent set of the core into one of the original that weighs at least `gain` more."""
        for lift in reversed(self._lifts):
            chosen = lift(chosen)
        return chosen

    def reduce(self, budget: Budget, relaxes: bool = True) -> None:
        """Apply the rules that only take vertices and weight away, and with `relaxes` also the linear relaxation."""
        graph = self.instance.graph
        reduced = reduce_graph(graph.adjacency, self.instance.weights, budget)
        self.keep(reduce_further(graph, reduced, budget) if relaxes else reduced)

    def keep(self, reduced: Reduced) -> None:
        graph, left = self.instance.graph, np.flatnonzero(reduced.weights).astype(np.int32)
        if len(left) == graph.vertex_count:
            return

        def lift(chosen: BoolArray) -> BoolArray:
            whole = np.zeros(graph.vertex_count, bool)
            whole[left] = chosen
            restore(graph.adjacency, reduced.set_aside, whole)
            return whole

        rest = induced_graph(graph, left, np.full(graph.vertex_count, OUTSIDE, np.int32))
        self._go_on(Instance(rest, weights=reduced.weights[left]), reduced.gain, lift)

    def fold(self, budget: Budget) -> None:
        """Apply structions until they stop shrinking the graph, or the graphs kept for the way back fill the memory."""
        in_vain, room = 0, budget.memory_bytes / 2
        while in_vain < _PATIENCE and not budget.spent():
            graph = self.instance.graph
            room -= 16 * graph.edge_count + 60 * graph.vertex_count
            if room < 200 * graph.edge_count or not self._has_folded(budget):
                break
            self.reduce(budget, relaxes=False)
            is_smaller = self.instance.graph.vertex_count < (1 - _LEAST_GAIN) * graph.vertex_count
            in_vain = 0 if is_smaller else in_vain + 1

    def _has_folded(self, budget: Budget) -> bool:
        graph, weights = self.instance.graph, self.instance.weights
        folded = fold(graph, weights, budget)
        if folded is None or folded.weights.sum(dtype=float) >= MOST_WEIGHT / 2:
            return False
        members, centres = folded.members, folded.centres

        def lift(chosen: BoolArray) -> BoolArray:
            whole: BoolArray = chosen @ members
            restore(graph.adjacency, centres, whole)
            return whole

        self._go_on(Instance(folded.graph, weights=folded.weights), int(weights[centres].sum()), lift)
        return True

    def _go_on(self, instance: Instance, gain: int, lift: Callable[[BoolArray], BoolArray]) -> None:
        self.instance, self.gain = instance, self.gain + gain
        self._lifts.append(lift)
