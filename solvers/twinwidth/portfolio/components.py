"""What `auto` and `exact` share: the safe reductions, a first sequence, and giving all work to the widest component.

Contracting twins and taking the complement keep the twin-width, which is the largest among the components'.
"""

import heapq
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Protocol

import numpy as np

from solvers.compiler.arrays import Int32Array
from solvers.contract import Progress
from solvers.graph import Graph
from solvers.kernels.numbering import with_near_numbers
from solvers.kernels.randomness import RandomState
from solvers.kernels.subgraphs import OUTSIDE, complement_of, induced_graph, sort_by_component
from solvers.runtime.incumbent import Incumbent
from solvers.runtime.pacing import Pace
from solvers.runtime.scheduler import Task, take_turns
from solvers.twinwidth.balanced import balanced_from_scratch
from solvers.twinwidth.model.sequences import Contractions, completed, with_edges
from solvers.twinwidth.model.trigraph import ContractionSequence, new_trigraph
from solvers.twinwidth.model.twins import contract_twins
from solvers.twinwidth.portfolio.opening import opening_runs


class Improver(Protocol):
    """Works on one component without twins, or on its complement."""

    best: Contractions

    def tasks(self, bound: int) -> list[Task[int]]:
        """Each turn returns a lower bound, at least the given one. There are no tasks if there is no use in more."""


def solve_by_components(
    graph: Graph, new_improver: Callable[[Graph, Contractions], Improver], random: RandomState, pace: Pace
) -> Iterator[Progress[ContractionSequence]]:
    graph, names = with_near_numbers(sparser_of(graph), pace.budget)
    for progress in _solve(graph, new_improver, random, pace):
        yield progress if progress.solution is None else replace(progress, solution=names[progress.solution])


def _solve(
    graph: Graph, new_improver: Callable[[Graph, Contractions], Improver], random: RandomState, pace: Pace
) -> Iterator[Progress[ContractionSequence]]:
    trigraph = new_trigraph(graph.adjacency)
    contract_twins(trigraph, pace.budget)
    twin_count, core = len(Contractions.made_in(trigraph).peaks), with_edges(trigraph)
    # A graph without twins has no contraction that is free.
    best = Incumbent(False, graph.vertex_count + 1, int(len(core) > 0 and not pace.budget.spent()))
    for made, rest in opening_runs(trigraph, random, pace):
        if len(rest):
            # Time ran out. The balanced scheme by itself has a width of about sqrt(2m).
            is_of_use = made.width**2 <= 2 * graph.edge_count
            pieces = (made.sequence, rest) if is_of_use else (balanced_from_scratch(graph),)
            yield Progress(completed(graph.vertex_count, *pieces), bound=best.bound)
            return
        yield from best.offer(completed(graph.vertex_count, made.sequence), made.width)
        if best.is_proved:
            return
    if not pace.steps_left():
        return

    parts = _Components(graph, core, Contractions(made.sequence[twin_count:], made.peaks[twin_count:]), new_improver)
    for found in take_turns(lambda: parts.widest().tasks(best.bound), best, pace):
        parts.take_in_the_widest()
        if parts.width < best.value:
            yield from best.offer(
                completed(graph.vertex_count, made.sequence[:twin_count], parts.sequence), parts.width
            )
        yield from best.offer(bound=found)


def sparser_of(graph: Graph) -> Graph:
    """Return the graph or its complement, which has the same red edges after any contractions."""
    count = graph.vertex_count
    return graph if 4 * graph.edge_count <= count * (count - 1) else complement_of(graph)


class _Components:
    """A component's vertices are a run of `_vertices`, and its contractions a run of `sequence`."""

    def __init__(
        self,
        graph: Graph,
        core: Int32Array,
        first: Contractions,
        new_improver: Callable[[Graph, Contractions], Improver],
    ) -> None:
        self._graph, self._new_improver = graph, new_improver
        self._vertices = np.arange(graph.vertex_count, dtype=np.int32)
        self._local = np.full(graph.vertex_count, OUTSIDE, np.int32)
        self._starts = sort_by_component(graph.adjacency, np.delete(self._vertices, core), self._vertices)
        sizes, parts = np.diff(self._starts), np.empty(graph.vertex_count, np.int32)
        parts[self._vertices[: len(core)]] = np.repeat(np.arange(len(sizes)), sizes)
        order = np.argsort(parts[first.sequence[:, 0]], kind="stable")
        self.sequence, self._peaks = first.sequence[order], first.peaks[order]

        widths = np.maximum.reduceat(self._peaks, self._starts[:-1] - np.arange(len(sizes)))
        # Of equally wide ones the smallest goes first, since it is the likeliest to give a proof.
        self._widest_first = list(zip((-widths).tolist(), sizes.tolist(), range(len(sizes)), strict=True))
        heapq.heapify(self._widest_first)
        self._improvers: dict[int, Improver] = {}

    @property
    def width(self) -> int:
        return int(-self._widest_first[0][0])

    def widest(self) -> Improver:
        part, members, moments = self._runs_of_the_widest()
        if part not in self._improvers:
            first = Contractions(
                np.searchsorted(members, self.sequence[moments]).astype(np.int32), self._peaks[moments]
            )
            self._improvers[part] = self._new_improver(
                sparser_of(induced_graph(self._graph, members, self._local)), first
            )
        return self._improvers[part]

    def take_in_the_widest(self) -> None:
        """Copy its best sequence into the whole one, if that has become narrower."""
        part, members, moments = self._runs_of_the_widest()
        if (best := self._improvers[part].best).width < self.width:
            self.sequence[moments] = members[completed(len(members), best.sequence)]
            heapq.heapreplace(self._widest_first, (-best.width, len(members), part))

    def _runs_of_the_widest(self) -> tuple[int, Int32Array, slice]:
        part = self._widest_first[0][2]
        start, end = self._starts[part : part + 2]
        return part, self._vertices[start:end], slice(start - part, end - part - 1)
