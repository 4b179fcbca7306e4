"""A separator between two fluid communities (Parés and others 2018): a least cover of the edges between them."""

import numpy as np

from solvers.budget import Budget, expired
from solvers.compiler.arrays import Int32Array, Int64Array
from solvers.compiler.decorators import kernel, step
from solvers.graph import Adjacency, arcs
from solvers.kernels.forests import NONE
from solvers.kernels.randomness import RandomState, random_below, random_permutation

_MOST_SETTLING_ROUNDS = 20  # The communities need not ever settle, so this caps the time for one separator.
_UNSEEN, _DEAD_END = -1, 2**31 - 1  # A search skips stamps from its own number up, so all skip a dead end.


@kernel
def community_separator(graph: Adjacency, random: RandomState, budget: Budget) -> Int32Array:
    """The graph must be connected and have an edge."""
    return least_cover(graph, fluid_communities(graph, random, budget), budget)


@kernel
def fluid_communities(graph: Adjacency, random: RandomState, budget: Budget) -> Int32Array:
    """Return each vertex's community, 0 or 1. A community has one unit of fluid, spread evenly over its members.

    In each round every vertex that the fluids have reached, in a random order, joins the community that has the most
    fluid on it and its neighbours. While they spread, a round takes only the vertices at their edge.
    """
    count = len(graph.offsets) - 1
    communities, sizes = np.full(count, NONE, np.int32), np.full(2, 1, np.int64)
    reached, is_reached = random_permutation(random, count), np.zeros(count, np.bool_)
    for community in range(2):
        communities[reached[community]], is_reached[reached[community]] = community, True
    start, end, rounds = 0, 2, 0
    while rounds < _MOST_SETTLING_ROUNDS:
        changes, listed = 0, end
        for index in range(start, end):
            if index % 256 == 0 and expired(budget):
                return communities
            other = index + random_below(random, end - index)
            vertex, reached[other] = reached[other], reached[index]
            reached[index] = vertex
            changes += _update(graph, communities, sizes, vertex, random)
            for arc in arcs(graph, vertex) if listed < count else range(np.int64(0)):
                if not is_reached[graph.neighbours[arc]]:
                    reached[listed], is_reached[graph.neighbours[arc]] = graph.neighbours[arc], True
                    listed += 1
        if start == 0 and listed == end and changes == 0:
            break
        rounds += listed == end
        start, end = (end if listed > end else 0), listed
    return communities


@step
def _update(graph: Adjacency, communities: Int32Array, sizes: Int64Array, vertex: int, random: RandomState) -> bool:
    """Move the vertex to the community with more fluid around it. A tie keeps it, so no community ever empties."""
    own = communities[vertex]
    first, second = int(own == 0), int(own == 1)
    for arc in arcs(graph, vertex):
        first += communities[graph.neighbours[arc]] == 0
        second += communities[graph.neighbours[arc]] == 1
    lead = second * sizes[0] - first * sizes[1]
    chosen = int(lead > 0) if lead else own if own != NONE else random_below(random, 2)
    if chosen != own:
        communities[vertex] = chosen
        sizes[chosen] += 1
        sizes[1 - chosen] -= own != NONE
    return chosen != own


@kernel
def least_cover(graph: Adjacency, sides: Int32Array, budget: Budget) -> Int32Array:
    """Return a least cover of the edges between sides 0 and 1, by König's theorem, or nothing if time runs out.

    Each vertex of side 0 looks for an augmenting path once. The searches that fail are what the theorem marks.
    """
    count = len(sides)
    mates, seen_by = np.full(count, NONE, np.int32), np.full(count, _UNSEEN, np.int32)
    origins, queue = np.empty(count, np.int32), np.empty(count, np.int32)
    for root in range(count):
        if sides[root] != 0:
            continue
        queue[0], queued, scanned, free = root, 1, 0, NONE
        while scanned < queued and free == NONE:
            for arc in arcs(graph, queue[scanned]):
                other = graph.neighbours[arc]
                if sides[other] == 1 and seen_by[other] < root:
                    seen_by[other], origins[other] = root, queue[scanned]
                    if mates[other] == NONE:
                        free = other
                        break
                    queue[queued] = mates[other]
                    queued += 1
            scanned += 1
        if free == NONE:
            for vertex in queue[1:queued]:
                seen_by[vertex] = seen_by[mates[vertex]] = _DEAD_END
        while free != NONE:
            vertex = origins[free]
            mates[free], mates[vertex], free = vertex, free, mates[vertex]
        if queued > 64 and expired(budget):
            return queue[:0]
    size = 0
    for vertex in range(count):
        if mates[vertex] != NONE and (seen_by[vertex] == _DEAD_END) == (sides[vertex] == 1):
            queue[size] = vertex
            size += 1
    return queue[:size]
