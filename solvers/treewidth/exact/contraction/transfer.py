"""Carries decompositions between a graph and a contraction of it: the paper's sections 6 and 7."""

from typing import NamedTuple

import numpy as np

from solvers.budget import Budget
from solvers.compiler.arrays import Int32Array, WordArray
from solvers.compiler.decorators import kernel
from solvers.kernels.bits import add_bit, add_bits, next_bit
from solvers.kernels.randomness import RandomState
from solvers.treewidth.exact.bag_rows import are_pmcs, minimalised, minimalised_optimally, sizes_of, width_of
from solvers.treewidth.exact.bit_graphs import Rows
from solvers.treewidth.exact.contraction.bag_program import Recurrence, least_weight, lightest_tree

_TREES = 3  # Carrying at most this many decompositions bounds the cost of a step.


class Carrier(NamedTuple):
    """Both methods take PMCs that admit a decomposition of one graph. They return the bags of a few of the narrowest
    decompositions of the other graph, and the work done. They stop at one of width `enough`.
    """

    enough: int
    random: RandomState
    budget: Budget

    def contract(self, source: Recurrence, labels: Int32Array, rows: Rows) -> tuple[WordArray, int]:
        """Carry them to the contraction with these rows, in which the source's vertex v is `labels[v]`."""
        own = np.arange(len(labels), dtype=np.int32)
        return self._carry(source, images(source.bags, own, labels, len(labels), rows), rows, optimally=False)

    def uncontract(self, source: Recurrence, labels: Int32Array, rows: Rows) -> tuple[WordArray, int]:
        """Carry them to the larger graph with these rows, whose vertex v is `labels[v]` of the source."""
        own = np.arange(len(labels), dtype=np.int32)
        return self._carry(source, images(source.bags, labels, own, len(labels), rows), rows, optimally=True)

    def _carry(self, source: Recurrence, bags: WordArray, rows: Rows, optimally: bool) -> tuple[WordArray, int]:
        """A bag that is not a PMC weighs less, since it will be split. That matters only among the heaviest."""
        weights = 2 * sizes_of(bags)
        heaviest = np.flatnonzero(weights == least_weight(source, weights))
        weights[heaviest] -= ~are_pmcs(rows, bags[heaviest], self.budget)
        least, work = least_weight(source, weights), (len(bags) + 4 * len(heaviest)) * len(rows) // 2
        trees: dict[bytes, WordArray] = {}
        for _ in range(_TREES):
            chosen = lightest_tree(source, weights, least, self.random)
            if (key := chosen.tobytes()) not in trees:
                if optimally:
                    trees[key], searching = minimalised_optimally(rows, bags[chosen], self.enough, self.budget)
                else:
                    trees[key], searching = minimalised(rows, bags[chosen], self.budget), 0
                work += searching + 3 * len(rows) ** 2
                if width_of(trees[key]) <= self.enough:
                    break
        return np.concatenate(list(trees.values())), work


@kernel
def images(sets: WordArray, sources: Int32Array, targets: Int32Array, most_sources: int, rows: Rows) -> WordArray:
    """Map sets of vertices into the graph with these rows, where `sources[i]` stands for `targets[i]`."""
    singles = np.zeros((most_sources, rows.shape[1]), np.uint64)
    for index in range(len(sources)):
        add_bit(singles[sources[index]], targets[index])
    result = np.zeros((len(sets), rows.shape[1]), np.uint64)
    for index in range(len(sets)):
        vertex = next_bit(sets[index], -1)
        while vertex >= 0:
            add_bits(result[index], singles[vertex])
            vertex = next_bit(sets[index], vertex)
    return result
