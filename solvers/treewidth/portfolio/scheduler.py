"""Shares the work on one connected graph among constructions, improvement, the lower bound and exact searches.

Each job has a weight, which is the higher the nearer its results are to the best. Next is always the job that would
have had the least work for its weight when done. So a slow job waits until the quick ones have had as long, whatever
the time limit. Work is estimated and not timed, which makes the search repeatable.
"""

import random
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial

from solvers.budget import Budget
from solvers.compiler.arrays import Int32Array
from solvers.graph import Graph
from solvers.kernels.randomness import random_state
from solvers.treewidth.bounds.congestion import Congestion
from solvers.treewidth.bounds.contraction_degeneracy import contract_least
from solvers.treewidth.improvement.candidate import Candidate
from solvers.treewidth.orders.elimination_tree import elimination_tree
from solvers.treewidth.portfolio.constructions import CONSTRUCTIONS, Construction, Try
from solvers.treewidth.portfolio.prover import Prover, Way

_PENALTY_FOR_WORK_IN_VAIN = 3
_PATIENCE_PER_CUBED_VERTEX = 4000
_BOUND_CANDIDATES = 8
_ROUTING_WEIGHT, _ROUTING_GAP = 0.4, 1.5
_PROOF_WEIGHT, _PROOF_CAUTION = 20, 5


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

    def __init__(self, graph: Graph, order: Int32Array, seed: int) -> None:
        self._graph, self._chance = graph, random.Random(seed)
        self.best = Candidate(graph, elimination_tree(graph.adjacency, order), self._chance)
        self.bound, self.routed_bound, self._prover = 0, 0, Prover(graph, seed)
        self._families = [_Family(construction, graph.vertex_count) for construction in CONSTRUCTIONS]
        self._size = graph.vertex_count + graph.edge_count
        self._bounds_tried, self._spent_in_vain = 0, 0.0
        self._congestion: Congestion | None = None

    @property
    def is_stuck(self) -> bool:
        return self._are_heuristics_stuck and not self._prover.ways

    @property
    def _are_heuristics_stuck(self) -> bool:
        return self._spent_in_vain > _PATIENCE_PER_CUBED_VERTEX * self._graph.vertex_count**3

    def advance(self, budget: Budget) -> None:
        """Do one job."""
        jobs = [*self._proofs(), *(() if self._are_heuristics_stuck else self._jobs())]
        _, cost, job = min(jobs, key=lambda entry: entry[0])
        width = self.best.width
        job(budget)
        for family in self._families:
            if family.candidate and family.candidate.width < self.best.width:
                self.best = family.candidate
        self._spent_in_vain = self._spent_in_vain + cost if self.best.width == width else 0

    def rehearse(self, budget: Budget) -> None:
        for _ in range(2):
            for _, _, job in list(self._jobs()):
                job(budget)
        if self._congestion:
            self._route(self._congestion, budget)

    def _jobs(self) -> Iterator[tuple[float, float, Callable[[Budget], None]]]:
        """Each with its work for its weight, and its cost."""
        for family in self._families:
            attempt = Try(self._graph, family.tries, self.best.tree, family.to_beat)
            cost = self.best.overhead + family.construction.cost(attempt)
            weight = self._nearness(family.candidate) ** 4 / 2 if family.tries else 2
            yield (family.spent + cost) / weight, cost, partial(self._construct, family, attempt, cost)

        candidates = dict.fromkeys([self.best, *(family.candidate for family in self._families)])
        for candidate in candidates:
            if candidate:
                weight = 3 if candidate is self.best else self._nearness(candidate) ** 10
                for method in candidate.methods:
                    cost = candidate.overhead + method.allowance
                    work = method.spent + _PENALTY_FOR_WORK_IN_VAIN * method.spent_in_vain + cost
                    yield work / weight / method.weight, cost, partial(candidate.improve, method)

        # Other ties seldom raise the bound by more than one or two.
        cost = self.best.overhead + 1000 * self._size
        weight = 1 if self.best.width <= self.bound + 2 or not self._bounds_tried else 0.05
        yield (self._bounds_tried + 1) ** 2 * cost / weight, cost, self._raise_bound

        is_far = self.best.width > _ROUTING_GAP * self.bound
        if self._congestion and not self._congestion.is_exhausted and is_far:
            yield self._congestion.spent / _ROUTING_WEIGHT, 0, partial(self._route, self._congestion)

    def _proofs(self) -> Iterator[tuple[float, float, Callable[[Budget], None]]]:
        """Their work is never in vain. It weighs little while the bound is far from the width."""
        weight = _PROOF_WEIGHT * ((self.bound + 1) / (self.best.width + 1)) ** _PROOF_CAUTION
        for way in self._prover.ways if self._bounds_tried or self._are_heuristics_stuck else ():
            yield (way.spent + self._prover.slice_cost) / weight / way.weight, 0, partial(self._prove, way)

    def _prove(self, way: Way, budget: Budget) -> None:
        self.bound, order = self._prover.advance(way, self.best.tree, self.bound, budget)
        if order is not None:
            self.best = Candidate(self._graph, elimination_tree(self._graph.adjacency, order), self._chance)

    def _nearness(self, candidate: Candidate | None) -> float:
        return max((self.best.width + 1) / (candidate.width + 1), 0.4) if candidate else 0.7

    def _construct(self, family: _Family, attempt: Try, cost: float, budget: Budget) -> None:
        family.tries += 1
        order, work = family.construction.make(attempt, self._chance.getrandbits(64), budget)
        family.spent += cost if work is None else work + self.best.overhead
        if order is not None and len(order) == self._graph.vertex_count:
            tree = elimination_tree(self._graph.adjacency, order)
            if tree.width < family.to_beat:
                family.to_beat, family.candidate = tree.width, Candidate(self._graph, tree, self._chance)

    def _raise_bound(self, budget: Budget) -> None:
        graph, state = self._graph, random_state(self._chance.getrandbits(64))
        self._bounds_tried += 1
        found = contract_least(graph.vertex_count, graph.edges(), _BOUND_CANDIDATES, state, budget)
        self.bound = max(self.bound, found.bound)
        self._congestion = self._congestion or Congestion(graph, found.merges, state)

    def _route(self, congestion: Congestion, budget: Budget) -> None:
        self.routed_bound = congestion.advance(max(self.bound, self.routed_bound), budget)
