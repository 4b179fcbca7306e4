"""What `pid` and `rtw` share: a greedy start, and the proof's progress as a solver's yields."""

import itertools
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial

import numpy as np

from solvers.budget import Budget
from solvers.contract import Progress, Skipped
from solvers.decomposition import TreeDecomposition
from solvers.graph import Graph
from solvers.instance import Instance
from solvers.kernels.forests import NONE
from solvers.kernels.randomness import random_state
from solvers.kernels.set_table import larger_table, new_table
from solvers.treewidth.amd import amd_order
from solvers.treewidth.bounds.contraction_degeneracy import contraction_bound
from solvers.treewidth.exact.bag_rows import minimalised_optimally, order_of
from solvers.treewidth.exact.bit_graphs import rows_of
from solvers.treewidth.exact.contraction.contractors import edge_order, matching
from solvers.treewidth.exact.effort import OutOfBudget
from solvers.treewidth.exact.proof import Proof, Work
from solvers.treewidth.orders.bags import decomposition_from_order

_BOUND_CANDIDATES = 8  # Comparing more neighbours for a contraction tends to raise the bound, and takes longer.


def answers(
    graph: Graph, prove: Callable[[Proof], Work], steps: int | None, seed: int, budget: Budget
) -> Iterator[Progress[TreeDecomposition]]:
    """Yield `amd`'s decomposition at once, and then each better width and bound that the proof finds."""
    order = amd_order(graph.adjacency, NONE, random_state(seed), budget)
    best, certificate = decomposition_from_order(graph, order, budget), None
    yield Progress(best, best.width, min(graph.vertex_count, 1 + bool(graph.edge_count)) - 1)
    if graph.vertex_count == 0 or budget.spent():
        return
    bound = contraction_bound(graph.vertex_count, graph.edges(), _BOUND_CANDIDATES, random_state(seed), budget)
    bound = max(bound, int(graph.edge_count > 0))
    yield Progress(bound=bound)

    proof = Proof(graph, order, bound, seed, budget)
    cause = "stopped"
    try:
        for _ in itertools.chain(itertools.islice(prove(proof), steps), [0]):
            if proof.pieces.width < best.width:
                best = decomposition_from_order(graph, proof.pieces.order(), budget)
                yield Progress(best, best.width)
            if proof.bound > bound or proof.certificate is not certificate:
                bound, certificate = proof.bound, proof.certificate
                yield Progress(bound=bound, certificate=certificate)
    except (OutOfBudget, Skipped):
        cause = "stopped" if budget.spent() else "out of memory"
    if certificate is not None and not proof.is_minimal:
        yield Progress(note=f"{cause} before the certificate was minimal: it is valid, but a smaller one may exist")
    elif cause != "stopped" and bound < best.width:
        yield Progress(note=f"{cause} before the width was proved")


def rehearse_proofs(_instance: Instance, budget: Budget) -> None:
    """Run each kind of proof on a torus with a tail, which takes a split and every kind of contraction."""
    grid, unhurried = np.arange(20).reshape(4, 5), budget._replace(deadline=np.inf)
    edges = [np.column_stack((grid.ravel(), np.roll(grid, 1, axis).ravel())) for axis in range(2)]
    graph = Graph(21, np.vstack((*edges, (0, 20))))
    larger_table(new_table(1, 1), 2)
    order_of(np.ones((1, 1), np.uint64), 1)
    rows = rows_of(graph.adjacency)
    matching(edge_order(rows, random_state(1)), rows, 2)
    with suppress(OutOfBudget):
        minimalised_optimally(rows, np.full((1, 1), 2**21 - 1, np.uint64), 7, unhurried)
        for prove in (Proof.by_search, Proof.from_below, partial(Proof.from_above, jumps=True)):
            proof = Proof(graph, np.arange(21, dtype=np.int32), 6, 1, unhurried)
            list(prove(proof))
            proof.pieces.order()
