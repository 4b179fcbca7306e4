"""Numbers a graph so that neighbours have near numbers.

Kernels run several times faster on such a graph, since what they read lies close together, and many break their ties
by number. Most files are numbered like that by the way in which they were made, but a solver must not rely on it.
"""

import math
from typing import NamedTuple

import numpy as np

from solvers.budget import Budget, expired
from solvers.compiler.arrays import Int32Array
from solvers.compiler.decorators import kernel
from solvers.graph import Adjacency, Graph, arcs, degree
from solvers.kernels.bits import bit_length
from solvers.kernels.forests import NONE
from solvers.kernels.subgraphs import OUTSIDE, induced_graph

# On a dense graph, ordinary degrees pass the root of the number of arcs. So a hub must also be far above the mean.
_HUB_TIMES_THE_MEAN = 8
# Near numbers only save time, so under a short limit most of it is kept for a first answer.
_TIME_SHARE = 0.2


class Renumbered(NamedTuple):
    """Its vertex i is the original's `names[i]`."""

    graph: Graph
    names: Int32Array


def with_near_numbers(graph: Graph, budget: Budget) -> Renumbered:
    """The numbering stays if it is as good as ours, or if a budget that plans by the clock has too little time."""
    count, arc_count = graph.vertex_count, 2 * graph.edge_count
    hub_degree = max(math.isqrt(arc_count), _HUB_TIMES_THE_MEAN * arc_count // max(count, 1))
    names = _by_numbered_neighbours(graph.adjacency, hub_degree, budget.share(_TIME_SHARE))
    if len(names) == count:
        renumbered = induced_graph(graph, names, np.full(count, OUTSIDE, np.int32))
        if _disorder(renumbered.adjacency) < _disorder(graph.adjacency):
            return Renumbered(renumbered, names)
    return Renumbered(graph, np.arange(count, dtype=np.int32))


@kernel
def _by_numbered_neighbours(graph: Adjacency, hub_degree: int, budget: Budget) -> Int32Array:
    """Next is the vertex with the most numbered neighbours, and of those the last to gain one. Hubs do not count, as
    they are near to everything. The order is short if the budget ran out.
    """
    count = len(graph.offsets) - 1
    order, first = np.empty(count, np.int32), np.full(count + 1, NONE, np.int32)
    # Doubly linked lists by score, side by side in memory. The spare last row takes the writes to NONE.
    rows = np.zeros((count + 1, 3), np.int32)
    scores, following, preceding = rows[:, 0], rows[:, 1], rows[:, 2]
    highest = unseen = 0
    for position in range(count):
        if position % 256 == 0 and expired(budget):
            return order[:position]
        while highest and first[highest] == NONE:
            highest -= 1
        while scores[unseen] == NONE:
            unseen += 1
        vertex = first[highest] if highest else unseen
        first[highest] = following[vertex]
        preceding[first[highest] if highest else NONE] = NONE
        order[position], scores[vertex] = vertex, NONE
        for arc in arcs(graph, vertex) if degree(graph, vertex) <= hub_degree else range(0):
            other = graph.neighbours[arc]
            score = scores[other]
            if score > 0:
                preceding[following[other]], following[preceding[other]] = preceding[other], following[other]
                if preceding[other] == NONE:
                    first[score] = following[other]
            if score != NONE:
                scores[other], following[other], preceding[other] = score + 1, first[score + 1], NONE
                preceding[first[score + 1]] = other
                first[score + 1], highest = other, max(highest, score + 1)
    return order


@kernel
def _disorder(graph: Adjacency) -> int:
    """Count the bits that it takes to write each neighbour as a difference: from the vertex, or from the neighbour at
    the same place in the list before. So a regular pattern counts as order, even where it joins distant numbers.
    """
    bits = 0
    for vertex in range(1, len(graph.offsets) - 1):
        for arc in arcs(graph, vertex):
            gap, before = abs(graph.neighbours[arc] - vertex), arc - degree(graph, vertex - 1)
            if before < graph.offsets[vertex]:
                gap = min(gap, abs(graph.neighbours[arc] - graph.neighbours[before]))
            bits += bit_length(gap)
    return bits
