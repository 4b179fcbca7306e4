"""The tasks on one connected graph: constructions, improvement, the lower bounds and the exact searches.

A task's weight is the higher the nearer its results are to the best. Its work is in estimated nanoseconds, and
includes that of its next turn. So a slow task waits until the quick ones have had as long, whatever the time limit.
"""

import random
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial

from solvers.budget import Budget
from solvers.compiler.arrays import Int32Array
from solvers.graph import Graph
from solvers.kernels.randomness import random_state
from solvers.runtime.scheduler import Task
from solvers.treewidth.bounds.congestion import Congestion
from solvers.treewidth.bounds.contraction_degeneracy import contract_least
from solvers.treewidth.improvement.candidate import Candidate
from solvers.treewidth.orders.elimination_tree import elimination_tree
from solvers.treewidth.portfolio.constructions import CONSTRUCTIONS, Construction, Try
from solvers.treewidth.portfolio.prover import Prover, Way

# A method's work since its last gain counts this many times more, which moves the time to those that still gain.
_PENALTY_FOR_WORK_IN_VAIN = 3
# The heuristics give up after about 4 s without a gain on 100 vertices, and in practice never on 1,000.
_PATIENCE_PER_CUBED_VERTEX = 4000
# A contraction compares this many neighbours. More of them can raise the bound, but each takes a scan of its edges.
_BOUND_CANDIDATES = 8
# Routing never proves a width, so it gets less than an improvement of the best order does.
_ROUTING_WEIGHT = 0.4
# Its bound stays far below the width, so it runs only while the width is this many times the bound.
_ROUTING_GAP = 1.5
# An exact search outweighs all the heuristics together when the bound has nearly met the width.
_PROOF_WEIGHT = 20
# Its weight falls by this power of their ratio: to a thirtieth where the bound is half of the width.
_PROOF_CAUTION = 5


@dataclass
class _Family:
    """A construction, the least width that it has made, and what improvement has made of that order."""

    construction: Construction
    to_beat: int
    candidate: Candidate | None = None
    tries: int = 0
    spent: float = 0.0


class Portfolio:
    """`routed_bound` is kept from the exact searches, since it says nothing of how near they are to a proof."""

    def __init__(self, graph: Graph, order: Int32Array, seed: int, budget: Budget) -> None:
        self._graph, self._chance, self._budget = graph, random.Random(seed), budget
        self.best = Candidate(graph, elimination_tree(graph.adjacency, order), self._chance)
        self.bound, self.routed_bound, self._prover = 0, 0, Prover(graph, seed)
        self._families = [_Family(construction, graph.vertex_count) for construction in CONSTRUCTIONS]
        self._size = graph.vertex_count + graph.edge_count
        self._bounds_tried, self._spent_in_vain = 0, 0.0
        self._congestion: Congestion | None = None

    def tasks(self, bound: int) -> list[Task[None]]:
        """There are none once the heuristics have long been in vain and the exact searches are out of memory."""
        self.bound = bound
        if self._spent_in_vain > _PATIENCE_PER_CUBED_VERTEX * self._graph.vertex_count**3:
            return self._proofs()
        return [*(self._proofs() if self._bounds_tried else ()), *self._heuristics()]

    def rehearse(self) -> None:
        for _ in range(2):
            for task in list(self._heuristics()):
                task.take_turn()
        if self._congestion:
            self._route(self._congestion)

    def _heuristics(self) -> Iterator[Task[None]]:
        for family in self._families:
            attempt = Try(self._graph, family.tries, self.best.tree, family.to_beat)
            cost = self.best.overhead + family.construction.cost(attempt)
            weight = self._nearness(family.candidate) ** 4 / 2 if family.tries else 2
            yield Task(partial(self._run, cost, self._construct, family, attempt, cost), family.spent + cost, weight)

        candidates = dict.fromkeys([self.best, *(family.candidate for family in self._families)])
        for candidate in candidates:
            if candidate:
                weight = 3 if candidate is self.best else self._nearness(candidate) ** 10
                for method in candidate.methods:
                    cost = candidate.overhead + method.allowance
                    work = method.spent + _PENALTY_FOR_WORK_IN_VAIN * method.spent_in_vain + cost
                    turn = partial(self._run, cost, candidate.improve, method, self._budget)
                    yield Task(turn, work, weight * method.weight)

        # Other ties seldom raise the bound by more than one or two.
        cost = self.best.overhead + 1000 * self._size
        weight = 1 if self.best.width <= self.bound + 2 or not self._bounds_tried else 0.05
        yield Task(partial(self._run, cost, self._raise_bound), (self._bounds_tried + 1) ** 2 * cost, weight)

        is_far = self.best.width > _ROUTING_GAP * self.bound
        if self._congestion and not self._congestion.is_exhausted and is_far:
            yield Task(partial(self._route, self._congestion), self._congestion.spent, _ROUTING_WEIGHT)

    def _proofs(self) -> list[Task[None]]:
        """Their work is never in vain. It weighs little while the bound is far from the width."""
        weight = _PROOF_WEIGHT * ((self.bound + 1) / (self.best.width + 1)) ** _PROOF_CAUTION
        return [
            Task(partial(self._prove, way), way.spent + self._prover.slice_cost, weight * way.weight)
            for way in self._prover.ways
        ]

    def _run(self, cost: float, heuristic: Callable[..., None], *arguments: object) -> None:
        """Take the narrowest candidate afterwards, and count the cost as spent in vain unless the width fell."""
        width = self.best.width
        heuristic(*arguments)
        for family in self._families:
            if family.candidate and family.candidate.width < self.best.width:
                self.best = family.candidate
        self._spent_in_vain = self._spent_in_vain + cost if self.best.width == width else 0

    def _prove(self, way: Way) -> None:
        self.bound, order = self._prover.advance(way, self.best.tree, self.bound, self._budget)
        if order is not None:
            self.best = Candidate(self._graph, elimination_tree(self._graph.adjacency, order), self._chance)
            self._spent_in_vain = 0

    def _nearness(self, candidate: Candidate | None) -> float:
        return max((self.best.width + 1) / (candidate.width + 1), 0.4) if candidate else 0.7

    def _construct(self, family: _Family, attempt: Try, cost: float) -> None:
        family.tries += 1
        order, work = family.construction.make(attempt, self._chance.getrandbits(64), self._budget)
        family.spent += cost if work is None else work + self.best.overhead
        if order is not None and len(order) == self._graph.vertex_count:
            tree = elimination_tree(self._graph.adjacency, order)
            if tree.width < family.to_beat:
                family.to_beat, family.candidate = tree.width, Candidate(self._graph, tree, self._chance)

    def _raise_bound(self) -> None:
        graph, state = self._graph, random_state(self._chance.getrandbits(64))
        self._bounds_tried += 1
        found = contract_least(graph.vertex_count, graph.edges(), _BOUND_CANDIDATES, state, self._budget)
        self.bound = max(self.bound, found.bound)
        self._congestion = self._congestion or Congestion(graph, found.merges, state)

    def _route(self, congestion: Congestion) -> None:
        self.routed_bound = congestion.advance(max(self.bound, self.routed_bound), self._budget)
