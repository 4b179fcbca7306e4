"""PID and RTW as tasks of the portfolio. They share one proof, which gets every better order and bound."""

from collections.abc import Callable
from dataclasses import dataclass

from solvers.budget import Budget
from solvers.compiler.arrays import Int32Array
from solvers.graph import Graph
from solvers.treewidth.exact.effort import SLICE, OutOfBudget
from solvers.treewidth.exact.proof import Proof, Work
from solvers.treewidth.orders.elimination_tree import EliminationTree

# The exact searches count steps, and the other tasks rough nanoseconds.
_NANOSECONDS_A_STEP = 4
# The way that raises no bound keeps a share, since it may be the quicker one for the next width.
_LEAST_WEIGHT = 0.3


@dataclass
class Way:
    """One of the two exact searches. Its weight rises when it raises the bound, and falls when the other does."""

    start: Callable[[Proof], Work]
    weight: float = 1.0
    slices: Work | None = None
    spent: float = 0.0


class Prover:
    """`ways` are those that have not run out of memory. Costs are in rough nanoseconds."""

    def __init__(self, graph: Graph, seed: int) -> None:
        self.ways = [Way(Proof.by_search), Way(Proof.from_below)]
        # Even a call that does little looks at the whole graph for each bag.
        self.slice_cost = _NANOSECONDS_A_STEP * SLICE + graph.vertex_count**3 / 16
        self._graph, self._seed = graph, seed
        self._proof: Proof | None = None

    def advance(self, way: Way, best: EliminationTree, bound: int, budget: Budget) -> tuple[int, Int32Array | None]:
        """Do one slice of that way's work. Return the bound, and a narrower order if there is one."""
        if self._proof is None:
            halved = budget._replace(memory_bytes=budget.memory_bytes / 2)
            self._proof = Proof(self._graph, best.order, bound, self._seed, halved)
        proof = self._proof
        proof.bound = max(proof.bound, bound)
        try:
            if best.width < proof.pieces.width:
                proof.pieces.offer(best.order)
            way.slices = way.slices or way.start(proof)
            way.spent += _NANOSECONDS_A_STEP * next(way.slices, 0)
            if proof.bound > bound:
                for other in self.ways:
                    other.weight = (other.weight + (1 if other is way else _LEAST_WEIGHT)) / 2
            return proof.bound, proof.pieces.order() if proof.pieces.width < best.width else None
        except OutOfBudget:
            self.ways.remove(way)
            return proof.bound, None
