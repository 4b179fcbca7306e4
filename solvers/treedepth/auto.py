"""Our best for treedepth. A forest is solved outright. Otherwise greedy orders and one quick dissection give a first
tree, and each round then solves its deepest subtrees again, at a random scale and with a random effort. A graph
that is mostly chains and trees has most of its rounds on its skeleton.

The lower bound is the best of: the treedepth of a spanning forest, one more than a bound on the treewidth, and exact
search on a subtree, which gets most of the time while a proof is within reach. It ends when the depth meets that, or
has long stopped falling for the graph's size.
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
from solvers.kernels.numbering import with_near_numbers
from solvers.kernels.randomness import random_state
from solvers.runtime.incumbent import Incumbent
from solvers.treedepth.orders.elimination_forest import Tree, as_cell, in_sequence, tree_of
from solvers.treedepth.orders.forest_ranking import ranked_order
from solvers.treedepth.proofs.prover import Prover, rehearse_proofs
from solvers.treedepth.search.schedule import Schedule
from solvers.treedepth.search.skeleton import skeleton_of
from solvers.treedepth.strategies.scores import score_order
from solvers.treewidth.amd import amd_order
from solvers.treewidth.bounds.congestion import Congestion
from solvers.treewidth.bounds.contraction_degeneracy import contract_least
from solvers.treewidth.elimination.greedy import eliminate_low_degrees

_PATIENCE_PER_VERTEX = 100
_SKELETON_WEIGHT = 10
_MOST_PROVED, _PROVING_SHARE, _HOPEFUL_SHARE = 1024, 0.04, 4
_ROUTING_SHARE, _ROUTING_GAP = 0.14, 2
_DEEP, _FAR_APART = 0.2, 0.06
_LARGE, _HUB_FACTOR = 1_000_000, 10


class AutoParameters(Parameters):
    steps: Steps = None
    """Stop after this many rounds, which makes runs repeatable."""


def _rehearse(instance: Instance, budget: Budget) -> None:
    """A small graph may be proved before the first round."""
    cycle = Graph(9, [(vertex, (vertex + 1) % 9) for vertex in range(9)])
    graph = as_cell(cycle)
    rehearse_proofs(budget)
    Schedule(graph, Random(1), budget).sweep(tree_of(graph, in_sequence(9)))
    amd_order(cycle.adjacency, NONE, random_state(1), budget)
    eliminate_low_degrees(cycle.adjacency, cycle.edges(), 2, budget)
    Congestion(cycle, cycle.edges()[:0], random_state(1)).advance(0, budget)
    list(itertools.islice(_trees(cycle, graph, tree_of(graph, in_sequence(9)), 0, 1, budget), 10))


@solver("treedepth", "auto", rehearsal=_rehearse)
def auto(instance: Instance, parameters: AutoParameters, seed: int, budget: Budget) -> Iterator[Progress[Int32Array]]:
    """Multilevel and flow cuts in an alpha-beta search of the deepest branches, with a lower bound; anytime."""
    whole, names = with_near_numbers(instance.graph, budget)
    graph = as_cell(whole)
    order, bound = ranked_order(graph)
    first, best = tree_of(graph, order), Incumbent(False, len(order) + 1, 0)
    trees = itertools.chain([(first, bound)], _trees(whole, graph, first, bound, seed, budget))
    for tree, found in itertools.islice(trees, parameters.steps and parameters.steps + 6):
        if tree.height < best.value:
            parents = np.empty_like(names)
            parents[names] = np.where(tree.parents == NONE, NONE, names[tree.parents])
            yield from best.offer(parents, tree.height, found)
        yield from best.offer(bound=found)
        if best.is_proved or budget.spent():
            return


def _trees(
    whole: Graph, graph: Adjacency, tree: Tree, bound: int, seed: int, budget: Budget
) -> Iterator[tuple[Tree, int]]:
    """The best tree and bound after each of a few openings, and then after each round."""
    count, random, chance = whole.vertex_count, random_state(seed), Random(seed)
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

    prover, congestion = (
        Prover(graph, _MOST_PROVED, budget, is_thrifty=True),
        Congestion(whole, contraction.merges, random),
    )
    last_gain = 0
    for turn in itertools.count():
        before, skeleton_work = tree.height, skeleton.schedule.work if skeleton else 0
        is_far = tree.height > _ROUTING_GAP * bound and not congestion.is_exhausted
        if (
            not prover.is_full
            and prover.work <= (_HOPEFUL_SHARE if prover.has_hope else _PROVING_SHARE) * schedule.work
        ):
            tree, bound = prover.take_turn(tree, bound)
        elif is_far and congestion.spent < _ROUTING_SHARE * (schedule.work + skeleton_work):
            bound = 1 + congestion.advance(bound - 1, budget)
        elif skeleton and skeleton_work < (1 if skeleton.is_stale else _SKELETON_WEIGHT) * schedule.work:
            tree = _lower_of(tree, skeleton.lifted(schedule, bound)) if skeleton.advance() else tree
        else:
            tree = schedule.play_round(tree, bound, count // 8 if skeleton and not skeleton.is_stale else count)
        yield tree, bound
        last_gain = turn if tree.height < before else last_gain
        if turn - last_gain > _PATIENCE_PER_VERTEX * count and not prover.has_hope:
            return


def _is_shapeless(graph: Graph, by_degree: Tree) -> bool:
    """Whether it seems to have no small cuts, where sweeps do best. A mesh also has a deep tree by degree, but the
    numbers of its neighbours are near.
    """
    count, distances = graph.vertex_count, int(np.abs(np.diff(graph.edges())).sum())
    return by_degree.height > _DEEP * count and distances > _FAR_APART * count * graph.edge_count


def _lower_of(tree: Tree, other: Tree) -> Tree:
    return other if other.height < tree.height else tree
