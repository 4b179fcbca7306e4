"""Exact treedepth by the search in `proofs`, after one quick dissection. It ends when the memory is used up."""

from collections.abc import Iterator
from itertools import islice
from random import Random

from solvers.budget import Budget
from solvers.compiler.arrays import Int32Array
from solvers.contract import Progress, solver
from solvers.graph import Adjacency, Graph
from solvers.instance import Instance
from solvers.kernels.randomness import random_state
from solvers.runtime.incumbent import Incumbent
from solvers.runtime.pacing import PacedParameters
from solvers.treedepth.orders.elimination_forest import Tree, as_cell, tree_of
from solvers.treedepth.orders.forest_ranking import ranked_order
from solvers.treedepth.proofs.prover import Prover, rehearse_proofs
from solvers.treedepth.search.schedule import Schedule
from solvers.treewidth.bounds.contraction_degeneracy import contract_least

_MOST_VERTICES = 8192  # The search has an array of n by n bits, and each of its sets takes several rows of bits.
_BYTES_PER_PAIR = 4  # An allowance for the arrays that grow with the square of a component's size.


@solver("treedepth", "exact", rehearsal=lambda _, budget: rehearse_proofs(budget))
def exact(instance: Instance, parameters: PacedParameters, seed: int, budget: Budget) -> Iterator[Progress[Int32Array]]:
    """Decides one depth after another, bottom-up over sets of vertices, as Trimble's Bute does."""
    whole, graph = instance.graph, as_cell(instance.graph)
    best = Incumbent(False, whole.vertex_count + 1, 0)
    prover = Prover(graph, min(_MOST_VERTICES, int((budget.memory_bytes / _BYTES_PER_PAIR) ** 0.5)), budget)
    # The three answers before the search do not count as steps.
    for tree, bound in islice(_trees(whole, graph, prover, seed, budget), parameters.steps and parameters.steps + 3):
        yield from best.offer(tree.parents, tree.height, bound)
        if best.is_proved or budget.spent():
            break
    reason = "the search ran out of memory" if prover.is_full else "a component is too large for the search"
    note = reason if prover.is_full or prover.is_idle else None
    yield Progress(note=note, metrics={"sets": prover.set_count})


def _trees(whole: Graph, graph: Adjacency, prover: Prover, seed: int, budget: Budget) -> Iterator[tuple[Tree, int]]:
    order, bound = ranked_order(graph)
    yield (tree := tree_of(graph, order)), bound
    schedule = Schedule(graph, Random(seed), budget)
    tree = min(tree, schedule.greedy(tree.height), key=lambda tree: tree.height)
    yield (tree := schedule.dissect(tree, bound)), bound
    bound = max(bound, 1 + contract_least(whole.vertex_count, whole.edges(), 1, random_state(seed), budget).bound)
    yield tree, bound
    while not prover.is_full and not prover.is_idle:
        tree, bound = prover.take_turn(tree, bound)
        yield tree, bound
