"""An elimination order, and the ways to improve it around one of its widest bags. Work is in rough nanoseconds."""

import random
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from solvers.budget import Budget
from solvers.compiler.arrays import Int32Array
from solvers.graph import Graph
from solvers.kernels.forests import NONE, postorder, subtree_sizes
from solvers.kernels.randomness import random_state
from solvers.treewidth.improvement.annealing import Cooling, anneal
from solvers.treewidth.improvement.minimal import minimal_order
from solvers.treewidth.improvement.region import Region, region_around, with_region_reordered
from solvers.treewidth.orders.dissection import Cutting, dissect
from solvers.treewidth.orders.elimination_tree import EliminationTree, elimination_tree

_LEAST_REGION, _MOST_REGION = 500, 1 << 14  # A small region leaves little room to move. The largest takes 32 MB.
_FIRST_ROTATIONS_PER_SQUARED_WIDTH = 15  # Annealing starts short. A region's mixing time grows with width squared.
_GROWTH_AFTER_FAILURE = 1.5  # A method that fails gets more work by this factor, until it has what the graph needs.


@dataclass
class Method:
    """`propose` takes a widest vertex and the work allowed, and gives an order if it has one, and the work done."""

    propose: Callable[[int, float, Budget], tuple[Int32Array | None, float]]
    weight: float
    allowance: float
    spent: float = 0.0
    spent_in_vain: float = 0.0


class Candidate:
    """A method is allowed more work for as long as it narrows no bag of the full width."""

    def __init__(self, graph: Graph, tree: EliminationTree, chance: random.Random) -> None:
        self.tree, self.width = tree, tree.width
        self.overhead = 100_000 + 120 * (graph.vertex_count + graph.edge_count)
        self._graph, self._chance = graph, chance
        annealing = _FIRST_ROTATIONS_PER_SQUARED_WIDTH * (self.width + 10) ** 2 * self._rotation_cost
        self.methods = [Method(self._redissect, 0.5, 4 * self.overhead)]
        if 2 * self.width <= _MOST_REGION:
            self.methods += [Method(self._anneal, 1, annealing), Method(self._minimalise, 0.04, annealing / 20)]

    def improve(self, method: Method, budget: Budget) -> None:
        tree = found = self.tree
        centre = int(self._chance.choice(np.flatnonzero(tree.widths == self.width)))
        order, work = method.propose(centre, method.allowance, budget)
        if order is not None:
            found = elimination_tree(self._graph.adjacency, order)
        method.spent += self.overhead + work
        method.spent_in_vain += self.overhead + work
        if _widest(found) < _widest(tree):
            method.spent_in_vain = 0
        elif method.spent_in_vain >= 2 * method.allowance or work == method.allowance:
            method.allowance *= _GROWTH_AFTER_FAILURE
        if _crowding(found) <= _crowding(tree):
            self.tree, self.width = found, found.width

    @property
    def _rotation_cost(self) -> float:
        return 25 + self.width / 30

    def _anneal(self, centre: int, allowance: float, budget: Budget) -> tuple[Int32Array, float]:
        """Anneal a region. It takes about size times width rotations to mix, and heat pays only if it mixes often."""
        chance, width, rotations = self._chance, self.width + 1, allowance / self._rotation_cost
        region = self._region(centre, min(rotations / width**2 / 10, chance.uniform(5, 16)))
        mixings = rotations / len(region.vertices) / width
        temperature = width * min(mixings / 10, 20) * 10 ** chance.uniform(-1.5, 0)
        cooling = Cooling(int(rotations), temperature, 0.3 * 10 ** chance.uniform(-0.7, 0))
        order = anneal(region.rows, cooling, random_state(chance.getrandbits(64)), budget)
        return with_region_reordered(self.tree.order, region.vertices[order]), allowance

    def _minimalise(self, centre: int, allowance: float, budget: Budget) -> tuple[Int32Array, float]:
        region = self._region(centre, 3)
        order = minimal_order(region, int(allowance / (5 + region.rows.shape[1] / 2)), budget)
        return with_region_reordered(self.tree.order, region.vertices[order]), allowance

    def _region(self, centre: int, widths: float) -> Region:
        size = min(max(int(widths * self.width), _LEAST_REGION), _MOST_REGION)
        return region_around(self._graph.adjacency, self.tree, centre, size)

    def _redissect(self, centre: int, allowance: float, budget: Budget) -> tuple[Int32Array | None, float]:
        """Dissect afresh a subtree that holds the centre."""
        graph, tree, chance = self._graph, self.tree, self._chance
        cutting = Cutting(chance.randint(2, 8), chance.uniform(0.05, 0.35))
        cost_per_vertex = cutting.pairs * (300 + 3 * self.width) * (1 + graph.edge_count / graph.vertex_count)
        sizes, tops, vertex = subtree_sizes(tree.order, tree.parents), [], centre
        while vertex != NONE and sizes[vertex] * cost_per_vertex <= allowance:
            parent = tree.parents[vertex]
            if parent == NONE or (sizes[parent] > sizes[vertex] + 1 and tree.widths[vertex] < 0.8 * self.width):
                tops.append(vertex)
            vertex = parent
        if not tops:
            return None, allowance / 3
        top, order = chance.choice(tops), postorder(tree.order, tree.parents)
        end = int(np.flatnonzero(order == top)[0]) + 1
        state = random_state(chance.getrandbits(64))
        is_done, work = dissect(graph.adjacency, order[end - sizes[top] : end], cutting, self.width + 1, state, budget)
        return order if is_done else None, work


def _widest(tree: EliminationTree) -> tuple[int, int]:
    return tree.width, int(np.count_nonzero(tree.widths == tree.width))


def _crowding(tree: EliminationTree) -> tuple[int, float]:
    """Return the width, and a weighted count of the bags that come near it."""
    counts = np.bincount(tree.widths)[::-1][:64]
    return tree.width, float((counts * 0.7 ** np.arange(len(counts))).sum())
