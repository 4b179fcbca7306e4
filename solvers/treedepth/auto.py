"""Our best for treedepth. A forest is solved outright. Otherwise greedy orders and one quick dissection give a first
tree, and each round then solves its deepest subtrees again, at a random scale and with a random effort. A graph
that is mostly chains and trees has most of its rounds on its skeleton.

The lower bound is the best of: the treedepth of a spanning forest, one more than a bound on the treewidth, and exact
search on a subtree, which gets most of the time while a proof is within reach. It ends when the depth meets that, or
has long stopped falling for the graph's size.
"""

import itertools
from collections.abc import Iterator
from functools import partial
from random import Random

import numpy as np

from solvers.budget import Budget
from solvers.compiler.arrays import Int32Array
from solvers.contract import Progress, solver
from solvers.graph import Adjacency, Graph
from solvers.instance import Instance
from solvers.kernels.forests import NONE
from solvers.kernels.numbering import with_near_numbers
from solvers.kernels.randomness import random_state
from solvers.runtime.incumbent import Incumbent
from solvers.runtime.pacing import Pace, PacedParameters
from solvers.runtime.scheduler import Task, take_turns
from solvers.treedepth.orders.elimination_forest import Tree, as_cell, in_sequence, tree_of
from solvers.treedepth.orders.forest_ranking import ranked_order
from solvers.treedepth.proofs.prover import Prover, rehearse_proofs
from solvers.treedepth.search.schedule import Schedule
from solvers.treedepth.search.skeleton import Skeleton, skeleton_of
from solvers.treedepth.strategies.scores import score_order
from solvers.treewidth.amd import amd_order
from solvers.treewidth.bounds.congestion import Congestion
from solvers.treewidth.bounds.contraction_degeneracy import contract_least
from solvers.treewidth.elimination.greedy import eliminate_low_degrees

# It gives up after this many turns without a gain. Only on a small graph does that come before the time limit.
_PATIENCE_PER_VERTEX = 100
# The weights are relative to the rounds on the whole graph. The skeleton has the cuts that decide the depth.
_SKELETON_WEIGHT = 10
# The exact search gets four fifths of the work while a proof is within reach, and otherwise 4%, for the bound.
_HOPEFUL_WEIGHT, _PROVING_WEIGHT = 4, 0.04
# Its bit sets grow with the subtree, and a larger one is far beyond a proof.
_MOST_PROVED = 1024
# Routing only raises the bound, so it gets an eighth of the work.
_ROUTING_WEIGHT = 0.14
# It bounds only the treewidth, so it runs only while the depth is this many times the bound.
_ROUTING_GAP = 2
# A tree by degree that has this share of the vertices on one path has found no small cut.
_DEEP = 0.2
# After renumbering, neighbours are less than this share of all numbers apart in a mesh, but not in an expander.
_FAR_APART = 0.06
# Below this many vertices and arcs, the greedy order is quick enough.
_LARGE = 1_000_000
# A mesh has no degree of this many times the mean.
_HUB_FACTOR = 10


def _rehearse(instance: Instance, budget: Budget) -> None:
    """A small graph may be proved before the first round."""
    cycle = Graph(9, [(vertex, (vertex + 1) % 9) for vertex in range(9)])
    graph = as_cell(cycle)
    rehearse_proofs(budget)
    Schedule(graph, Random(1), budget).sweep(tree_of(graph, in_sequence(9)))
    amd_order(cycle.adjacency, NONE, random_state(1), budget)
    eliminate_low_degrees(cycle.adjacency, cycle.edges(), 2, budget)
    Congestion(cycle, cycle.edges()[:0], random_state(1)).advance(0, budget)
    list(_trees(cycle, graph, tree_of(graph, in_sequence(9)), 0, 1, Incumbent(False, 9, 0), Pace(budget, 6)))


@solver("treedepth", "auto", rehearsal=_rehearse)
def auto(instance: Instance, parameters: PacedParameters, seed: int, budget: Budget) -> Iterator[Progress[Int32Array]]:
    """Multilevel and flow cuts in an alpha-beta search of the deepest branches, with a lower bound; anytime."""
    whole, names = with_near_numbers(instance.graph, budget)
    graph = as_cell(whole)
    order, bound = ranked_order(graph)
    first, best = tree_of(graph, order), Incumbent(False, len(order) + 1, 0)
    trees = _trees(whole, graph, first, bound, seed, best, Pace(budget, parameters.steps))
    for tree, found in itertools.chain([(first, bound)], trees):
        if tree.height < best.value:
            parents = np.empty_like(names)
            parents[names] = np.where(tree.parents == NONE, NONE, names[tree.parents])
            yield from best.offer(parents, tree.height, found)
        yield from best.offer(bound=found)
        if best.is_proved or budget.spent():
            return


def _trees(
    whole: Graph, graph: Adjacency, tree: Tree, bound: int, seed: int, best: Incumbent, pace: Pace
) -> Iterator[tuple[Tree, int]]:
    """Yield the best tree and bound after each of a few openings, and then after each turn."""
    count, random, chance, budget = whole.vertex_count, random_state(seed), Random(seed), pace.budget
    size, schedule = count + 2 * whole.edge_count, Schedule(graph, chance, budget)
    tree = _lower_of(tree, tree_of(graph, score_order(graph, False, 0.0, random, budget)))
    yield tree, bound
    if skeleton := skeleton_of(whole, chance, budget):
        lifted = skeleton.lifted(schedule, bound)
        skeleton = skeleton if skeleton.accounts_for(lifted) else None
        yield (tree := _lower_of(tree, lifted)), bound
    if not skeleton:
        if _is_shapeless(whole, tree):
            yield (tree := _lower_of(tree, schedule.sweep(tree))), bound
        # amd is several times faster on a large mesh, and far slower where there are hubs.
        if size > _LARGE and whole.degrees().max() < _HUB_FACTOR * size / count:
            order = amd_order(whole.adjacency, NONE, random, budget.share(0.3))
            tree = _lower_of(tree, tree_of(graph, order)) if len(order) == count else tree
        else:
            tree = _lower_of(tree, schedule.greedy(tree.height))
        yield tree, bound
        yield (tree := schedule.dissect(tree, bound)), bound
    contraction = contract_least(count, whole.edges(), 1, random, budget)
    bound = max(bound, 1 + contraction.bound)
    yield tree, bound

    portfolio = _Portfolio(tree, bound, schedule, skeleton, Congestion(whole, contraction.merges, random), budget)
    for _ in take_turns(portfolio.tasks, best, pace, steps_each=1):
        yield portfolio.tree, portfolio.bound


class _Portfolio:
    """The tasks that follow the openings. Their work is in rough nanoseconds."""

    def __init__(
        self, tree: Tree, bound: int, schedule: Schedule, skeleton: Skeleton | None, routes: Congestion, budget: Budget
    ) -> None:
        self.tree, self.bound = tree, bound
        self._schedule, self._skeleton, self._routes, self._budget = schedule, skeleton, routes, budget
        self._prover = Prover(schedule.graph, _MOST_PROVED, budget, is_thrifty=True)
        self._height, self._turns_in_vain = tree.height, 0

    def tasks(self) -> Iterator[Task[None]]:
        prover, skeleton = self._prover, self._skeleton
        self._turns_in_vain = self._turns_in_vain + 1 if self.tree.height == self._height else 0
        self._height = self.tree.height
        if self._turns_in_vain > _PATIENCE_PER_VERTEX * len(self.tree.order) and not prover.has_hope:
            return
        if not prover.is_full:
            yield Task(self._prove, prover.work, _HOPEFUL_WEIGHT if prover.has_hope else _PROVING_WEIGHT)
        rounds = [Task(self._play_round, self._schedule.work)]
        if skeleton:
            weight = 1 if skeleton.is_stale else _SKELETON_WEIGHT
            rounds.append(Task(partial(self._play_on, skeleton), skeleton.schedule.work, weight))
        yield from rounds
        if self.tree.height > _ROUTING_GAP * self.bound and not self._routes.is_exhausted:
            # Routing keeps up with all rounds together, also while one kind is catching up with the other.
            total, least = sum(task.work for task in rounds), min(task.work / task.weight for task in rounds)
            yield Task(self._route, self._routes.spent, _ROUTING_WEIGHT * max(total, 1) / max(least, 1))

    def _prove(self) -> None:
        self.tree, self.bound = self._prover.take_turn(self.tree, self.bound)

    def _play_round(self) -> None:
        """While the skeleton still gains, the top of the tree is left to it."""
        count, skeleton = len(self.tree.order), self._skeleton
        most_scale = count // 8 if skeleton and not skeleton.is_stale else count
        self.tree = self._schedule.play_round(self.tree, self.bound, most_scale)

    def _route(self) -> None:
        self.bound = 1 + self._routes.advance(self.bound - 1, self._budget)

    def _play_on(self, skeleton: Skeleton) -> None:
        if skeleton.advance():
            self.tree = _lower_of(self.tree, skeleton.lifted(self._schedule, self.bound))


def _is_shapeless(graph: Graph, by_degree: Tree) -> bool:
    """Say whether the graph seems to have no small cuts, where sweeps do best. A mesh also has a deep tree by degree,
    but the numbers of its neighbours are near.
    """
    count, distances = graph.vertex_count, int(np.abs(np.diff(graph.edges())).sum())
    return by_degree.height > _DEEP * count and distances > _FAR_APART * count * graph.edge_count


def _lower_of(tree: Tree, other: Tree) -> Tree:
    return other if other.height < tree.height else tree
