"""The tasks on one component: clustering, sampling, beam search, branching and the lower bounds.

A search starts afresh, or from a part of the longest start so far that stays below the best width. Work is in steps.
"""

import random
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from solvers.compiler.arrays import Int32Array
from solvers.graph import Graph
from solvers.kernels.randomness import random_state
from solvers.runtime.pacing import Pace
from solvers.runtime.scheduler import Task
from solvers.twinwidth.clustering.schedule import Plan, cluster, decent_steps
from solvers.twinwidth.model.sequences import Contractions, measured, replay, with_edges
from solvers.twinwidth.model.trigraph import ContractionSequence, Trigraph, compacted, new_trigraph
from solvers.twinwidth.portfolio.opening import FIRST_STRATEGY
from solvers.twinwidth.sampling.schedule import is_small_and_dense, play_rounds
from solvers.twinwidth.small_graphs.beam import beam_search
from solvers.twinwidth.small_graphs.branch_and_bound import decide, least_first_peak
from solvers.twinwidth.small_graphs.states import MOST_VERTICES, Taste, state_of
from solvers.twinwidth.small_graphs.subgraph_bounds import SubgraphBounds

_Job = Callable[[int], None]
# The values that a strategy's fields are drawn from. One that is listed twice is drawn twice as often.
_CHOICES: dict[str, tuple[Any, ...]] = {
    "black": (0.0, 0.5, 1.0, 1.0, 1.0, 1.2),
    "relief": (0.0, 0.5, 0.7, 0.7, 0.8, 0.9, 1.0),
    "pressure": (0.0, 0.1, 0.3, 1.0, 3.0),
    "sharpness": (0, 1, 2, 4, 8),
    "refund": (0.0, 0.5, 1.0),
    "locality": (0.0, 0.0, 0.02, 0.1, 0.3),
    "noise": (0.0, 0.0, 0.3, 1.0),
}
# Clustering starts at one of these shares of the best width. A low one keeps clusters regular, but hubs need room.
_LIMIT_SHARES = (0, 0.5, 0.7, 0.8, 0.9, 0.95)
# RedAlert's matrix takes as many. On a larger graph, sampling only finishes what clustering has started.
_MOST_SAMPLED_VERTICES = 2500
# Half a millisecond, so that the Python around a turn does not outweigh it.
_LEAST_STEPS = 100_000
# A turn takes at most this many times all before it, so that a stop never loses much more than half of the work.
_MOST_GROWTH = 1.5
# Replaying counts no steps by itself, so this rough cost stands in for them.
_STEPS_PER_REPLAYED_ARC = 15
# It gives up after about two minutes without a gain on 30 vertices, and in practice never on 300.
_PATIENCE_PER_CUBED_VERTEX = 10**6


class Portfolio:
    def __init__(self, graph: Graph, first: Contractions, chance: random.Random, pace: Pace) -> None:
        self._graph, self._chance, self._pace = graph, chance, pace
        self._random, self._subgraphs = random_state(chance.getrandbits(64)), SubgraphBounds(graph, chance, pace)
        self.best, self._strategy, self._bound = first, FIRST_STRATEGY, 0
        self._start = _below(first, first.width)
        jobs = (self._bound_by_pairs, self._bound_by_subgraphs, self._cluster, self._sample, self._beam, self._branch)
        self._spent: dict[_Job, int] = dict.fromkeys(jobs, 0)
        self._spent_in_vain = 0

    def tasks(self, bound: int) -> list[Task[int]]:
        if self._spent_in_vain > _PATIENCE_PER_CUBED_VERTEX * self._graph.vertex_count**3:
            return []
        self._bound = bound
        return [Task(partial(self._run, job), self._spent[job], weight) for job, weight in self._weights().items()]

    def _run(self, job: _Job) -> int:
        spent_before, width = self._pace.spent, self.best.width
        job(int(min(_LEAST_STEPS + self._spent[job], self._pace.steps_left())))
        spent = self._pace.spent - spent_before + 1
        self._spent[job] += spent
        self._spent_in_vain = self._spent_in_vain + spent if self.best.width == width else 0
        return self._bound

    def rehearse(self) -> None:
        for job in self._spent:
            job(_LEAST_STEPS)
        for uses_matrix in (False, True):
            pace = Pace(self._pace.budget, 1)
            list(play_rounds(new_trigraph(self._graph.adjacency), uses_matrix, self._random, pace, 1))

    def _weights(self) -> dict[_Job, float]:
        count, is_close = self._graph.vertex_count, self.best.width <= self._bound + 1
        weights: dict[_Job, float] = {self._bound_by_subgraphs: 0.15 if is_close else 0.02, self._cluster: 1.0}
        if count - len(self._start) < MOST_VERTICES:
            weights[self._beam] = 2.0 if count <= MOST_VERTICES else 0.3
        if MOST_VERTICES < count < len(self._start) + _MOST_SAMPLED_VERTICES:
            weights[self._sample] = 0.5 if count <= _MOST_SAMPLED_VERTICES else 0.15
        if count <= MOST_VERTICES:
            weights[self._branch] = 0.5 if is_close or count <= 32 else 0.05
        if not self._spent[self._bound_by_pairs] and count**3 / 128 < min(self._pace.steps_left() / 50, 2**32):
            weights[self._bound_by_pairs] = 1
        return weights

    def _cluster(self, steps: int) -> None:
        chance, width = self._chance, self.best.width
        trigraph = self._restart(not self._spent[self._cluster] or chance.random() < 0.4, self._graph.vertex_count)
        if trigraph is None:
            return
        changed = list(_CHOICES) if chance.random() < 0.3 else chance.sample(list(_CHOICES), 2)
        strategy = self._strategy._replace(**{name: chance.choice(_CHOICES[name]) for name in changed})
        steps = self._affordable(decent_steps(trigraph) * 2 ** chance.uniform(0, 4), 0.7)
        # A run uses up its limit, so one just below the best can gain only 1. That is too little for a long run.
        shares = _LIMIT_SHARES if 10 * steps > self._pace.steps_left() else (*_LIMIT_SHARES, 1, 1)
        limit = max(round(chance.choice(shares) * (width - 1)), Contractions.made_in(trigraph).width)
        made, rest = cluster(trigraph, Plan(strategy, limit, width, steps), self._random, self._pace)
        if self._consider(made, not len(rest)):
            self._strategy = strategy

    def _sample(self, steps: int) -> None:
        """Run RedAlert's main loop, which unlike clustering goes out of its way to relieve the reddest vertex."""
        trigraph = self._restart(self._chance.random() < 0.3, _MOST_SAMPLED_VERTICES)
        if trigraph is None:
            return
        vertices = with_edges(trigraph)
        rest = compacted(trigraph, vertices)
        steps = self._affordable(decent_steps(rest) * 2 ** self._chance.uniform(1, 4), 0.5)
        pace = Pace(self._pace.budget, steps + 1)
        for reddest in play_rounds(rest, is_small_and_dense(rest), self._random, pace, 1):
            if reddest >= self.best.width:
                break
        self._pace.spend(pace.spent)
        made = Contractions.made_in(trigraph).then(Contractions.made_in(rest).renamed(vertices))
        self._consider(made, not rest.degrees.any())

    def _beam(self, steps: int) -> None:
        chance, limit = self._chance, self.best.width - 1
        trigraph = self._restart(chance.random() < 0.5, MOST_VERTICES)
        if trigraph is None:
            return
        vertices = with_edges(trigraph)
        taste = Taste(chance.choice((0, 4, 4 * limit)), chance.choice((0, 1, 4)), chance.choice((0, 2, 4, 8)))
        breadth = int(steps * 2 ** chance.uniform(-5, -1) / (len(vertices) ** 3 / 4 + 1)) + 1
        state, salt = state_of(compacted(trigraph, vertices)), chance.getrandbits(62)
        sequence, steps = beam_search(state, limit, taste, breadth, salt, self._pace.budget)
        self._pace.spend(steps)
        if sequence is not None:
            self._finish(np.concatenate((Contractions.made_in(trigraph).sequence, vertices[sequence])), vertices)

    def _branch(self, steps: int) -> None:
        limit = self._chance.choice((self._bound, self.best.width - 1))
        verdict = decide(state_of(new_trigraph(self._graph.adjacency)), limit, steps, self._pace.budget)
        self._pace.spend(verdict.steps)
        if verdict.is_refuted:
            self._bound = limit + 1
        elif verdict.sequence is not None:
            self._finish(verdict.sequence, np.arange(self._graph.vertex_count, dtype=np.int32))

    def _bound_by_pairs(self, steps: int) -> None:
        state = state_of(new_trigraph(self._graph.adjacency))
        self._bound = max(self._bound, least_first_peak(state, self._pace.budget))
        self._pace.spend(len(state) * state.size // 4)

    def _bound_by_subgraphs(self, steps: int) -> None:
        self._bound = self._subgraphs.raised(self._bound, _LEAST_STEPS + steps // 16)

    def _affordable(self, steps: float, share: float) -> int:
        return int(min(steps, _LEAST_STEPS + _MOST_GROWTH * self._pace.spent, share * self._pace.steps_left()))

    def _restart(self, is_fresh: bool, most_left: int) -> Trigraph | None:
        """Return the trigraph after some of the start, with at most that many vertices left, or None if time is up."""
        count = self._graph.vertex_count
        left = count if is_fresh else int((count - len(self._start)) * 2 ** self._chance.uniform(0.1, 3))
        trigraph = new_trigraph(self._graph.adjacency)
        is_done = replay(trigraph, self._start[: count - min(left, count, most_left)], self._pace.budget)
        self._pace.spend(_STEPS_PER_REPLAYED_ARC * (count + 2 * self._graph.edge_count))
        return trigraph if is_done else None

    def _finish(self, start: ContractionSequence, vertices: Int32Array) -> None:
        """Complete a search's sequence in any order, since too few of its vertices are left to raise the width."""
        left = np.setdiff1d(vertices, start[:, 1]).astype(np.int32)
        sequence = np.concatenate((start, np.column_stack((left[1:], left[:-1]))))
        if made := measured(self._graph, sequence, self._pace.budget):
            self._consider(made, True)

    def _consider(self, made: Contractions, is_whole: bool) -> bool:
        """Keep the contractions if they are the best or the longest start, and return whether they are the best."""
        is_better = is_whole and made.width < self.best.width
        if is_better:
            self.best = made
        start = _below(made, self.best.width)
        if is_better or len(start) >= len(self._start):
            self._start = start
        return is_better


def _below(contractions: Contractions, width: int) -> ContractionSequence:
    """Return the longest start that stays below the width."""
    return contractions.sequence[: np.append(contractions.peaks >= width, True).argmax()]
