"""Our best for treedepth. A forest is solved outright. Otherwise greedy orders and one quick dissection give a first
tree, and each round then solves its deepest subtrees again, at a random scale and with a random effort.

The lower bound is the best of: the treedepth of a spanning forest, one more than the contraction degeneracy, and exact
search on a small subtree. It ends when the depth meets that, or has long stopped falling for the graph's size.
"""

import itertools
from collections.abc import Iterator
from random import Random

import numpy as np

from solvers.budget import Budget
from solvers.compiler.arrays import Int32Array
from solvers.contract import Parameters, Progress, Steps, solver
from solvers.graph import Adjacency, Graph
from solvers.instance import Instance
from solvers.kernels.forests import NONE
from solvers.kernels.randomness import random_state
from solvers.kernels.subgraphs import OUTSIDE
from solvers.runtime.incumbent import Incumbent
from solvers.treedepth.orders.bottom_up import bottom_up_order
from solvers.treedepth.orders.elimination_forest import Tree, as_cell, in_sequence, tree_of
from solvers.treedepth.orders.forest_ranking import ranked_order
from solvers.treedepth.search.minimax import Search
from solvers.treedepth.search.prover import Prover
from solvers.treedepth.search.rounds import improve
from solvers.treedepth.strategies.scores import score_order
from solvers.treewidth.amd import amd_order
from solvers.treewidth.bounds.contraction_degeneracy import contraction_bound

_PATIENCE_PER_VERTEX = 100
_WHOLE_SHARE = 0.35
_LEAST_EFFORT = 100
_LARGE, _HUB_FACTOR = 1_000_000, 10


class AutoParameters(Parameters):
    steps: Steps = None
    """Stop after this many rounds, which makes runs repeatable."""


def _rehearse(instance: Instance, budget: Budget) -> None:
    """A small graph may be proved before the first round."""
    cycle = Graph(9, [(vertex, (vertex + 1) % 9) for vertex in range(9)])
    graph = as_cell(cycle)
    amd_order(cycle.adjacency, NONE, random_state(1), budget)
    list(itertools.islice(_trees(cycle, graph, tree_of(graph, in_sequence(9)), 0, 1, budget), 10))


@solver("treedepth", "auto", rehearsal=_rehearse)
def auto(instance: Instance, parameters: AutoParameters, seed: int, budget: Budget) -> Iterator[Progress[Int32Array]]:
    """Multilevel and flow cuts in an alpha-beta search of the deepest branches, with a lower bound; anytime."""
    graph = as_cell(instance.graph)
    order, bound = ranked_order(graph)
    first, best = tree_of(graph, order), Incumbent(False, len(order) + 1, 0)
    trees = itertools.chain([(first, bound)], _trees(instance.graph, graph, first, bound, seed, budget))
    for tree, found in itertools.islice(trees, parameters.steps and parameters.steps + 5):
        yield from best.offer(tree.parents, tree.height, found)
        if best.is_proved or budget.spent():
            return


def _trees(
    whole: Graph, graph: Adjacency, tree: Tree, bound: int, seed: int, budget: Budget
) -> Iterator[tuple[Tree, int]]:
    """The best tree and bound after each of four openings, and then after each round."""
    count, random, chance = whole.vertex_count, random_state(seed), Random(seed)
    size, work, local = count + 2 * whole.edge_count, np.zeros(1, np.int64), np.full(count, OUTSIDE, np.int32)
    tree = _lower_of(tree, tree_of(graph, score_order(graph, False, 0.0, random, budget)))
    yield tree, bound
    # amd is several times faster on a large mesh, and far slower where there are hubs.
    if size > _LARGE and whole.degrees().max() < _HUB_FACTOR * size / count:
        order = amd_order(whole.adjacency, NONE, random, budget.share(0.3))
    else:
        order = bottom_up_order(graph, 6, 0, tree.height, random, budget)[0]
    tree = _lower_of(tree, tree_of(graph, order)) if len(order) == count else tree
    yield tree, bound
    greedy_height = tree.height
    tree = improve(graph, tree, count, bound, 0, Search(0, 0, work, local, random, budget))
    yield tree, bound
    bound = max(bound, 1 + contraction_bound(count, whole.edges(), 1, random, budget))
    yield tree, bound

    greedy_percent = 15 if tree.height < 0.95 * greedy_height else 40
    prover, last_gain = Prover(graph, local, budget), 0
    for turn in itertools.count():
        before = tree.height
        if prover.is_due(int(work[0])):
            tree, bound = prover.take_turn(tree, bound, int(work[0]))
        else:
            effort = int(_LEAST_EFFORT * (20 * (1 + turn / 100) ** 0.5) ** chance.random())
            scale = count if chance.random() < _WHOLE_SHARE else before * (count / before) ** chance.random() * 0.75
            aim = max(before - 1 - chance.randrange(1 + before // 16), bound)
            search = Search(effort, greedy_percent, work, local, random, budget)
            tree = improve(graph, tree, int(scale), aim, 100 * size, search)
        yield tree, bound
        last_gain = turn if tree.height < before else last_gain
        if turn - last_gain > _PATIENCE_PER_VERTEX * count and not prover.has_hope:
            return


def _lower_of(tree: Tree, other: Tree) -> Tree:
    return other if other.height < tree.height else tree
