"""Lower bounds from induced subgraphs, whose twin-width is at most the graph's, and which are far quicker to refute."""

import random
from collections import Counter

import numpy as np

from solvers.graph import Graph
from solvers.kernels.subgraphs import OUTSIDE, induced_graph
from solvers.runtime.pacing import Pace
from solvers.twinwidth.model.trigraph import new_trigraph
from solvers.twinwidth.small_graphs.branch_and_bound import decide, least_first_peak
from solvers.twinwidth.small_graphs.states import State, state_of

_LEAST_SIZE, _MOST_SIZE = 8, 128  # Smaller subgraphs prove too little, and larger ones are seldom refuted in time.
_MOST_NEIGHBOURS = 200  # Only this many of a hub's neighbours are counted, which keeps sampling cheap.
_STEPS_PER_VERTEX = 5000  # The overhead of Python for sampling a vertex.


class SubgraphBounds:
    """This tries dense connected subgraphs, which grow while they have a sequence and shrink when a search is slow."""

    def __init__(self, graph: Graph, chance: random.Random, pace: Pace) -> None:
        self._graph, self._chance, self._pace = graph, chance, pace
        self._local, self._size = np.full(graph.vertex_count, OUTSIDE, np.int32), _LEAST_SIZE

    def raised(self, bound: int, most_steps: int) -> int:
        state, budget = self._sample(), self._pace.budget
        bound = max(bound, least_first_peak(state, budget))
        verdict = decide(state, bound, most_steps, budget)
        self._pace.spend(verdict.steps + _STEPS_PER_VERTEX * len(state))
        if verdict.sequence is not None:
            self._size = min(self._size + 1 + bound // 4, _MOST_SIZE)
        elif not verdict.is_refuted:
            self._size = max(self._size - 2, _LEAST_SIZE)
        return bound + verdict.is_refuted

    def _sample(self) -> State:
        """Grow a subgraph by taking, with some noise, the vertex that has the most neighbours among those taken."""
        (offsets, neighbours), chance = self._graph.adjacency, self._chance
        taken: list[int] = []
        links = Counter({int(neighbours[chance.randrange(len(neighbours))]): 1})
        while links and len(taken) < self._size:
            vertex = max(links.most_common(8), key=lambda entry: entry[1] + 1.5 * chance.random())[0]
            taken.append(vertex)
            links.update(neighbours[offsets[vertex] : offsets[vertex + 1]][:_MOST_NEIGHBOURS].tolist())
            for other in taken:
                links.pop(other, None)
        return state_of(new_trigraph(induced_graph(self._graph, np.array(taken, np.int32), self._local).adjacency))
