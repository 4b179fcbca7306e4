"""Takes the best of two independent sets, so that a search that gains here and loses there still helps."""

import numpy as np

from solvers.compiler.arrays import BoolArray, Int64Array
from solvers.compiler.decorators import kernel
from solvers.graph import Adjacency, arcs


@kernel
def crossed(graph: Adjacency, weights: Int64Array, one: BoolArray, other: BoolArray) -> BoolArray:
    """In each component of the vertices on which the sets differ, take the heavier set, or `other` on a tie."""
    child, is_seen, queue = other.copy(), np.zeros(len(one), np.bool_), np.empty(len(one), np.int32)
    for first in range(len(one)):
        if one[first] == other[first] or is_seen[first]:
            continue
        queue[0], is_seen[first], size, scanned, lead = first, True, 1, 0, 0
        while scanned < size:
            vertex, scanned = queue[scanned], scanned + 1
            lead += weights[vertex] if one[vertex] else -weights[vertex]
            for arc in arcs(graph, vertex):
                onward = graph.neighbours[arc]
                if one[onward] != other[onward] and not is_seen[onward]:
                    queue[size], is_seen[onward], size = onward, True, size + 1
        for vertex in queue[: size * (lead > 0)]:
            child[vertex] = one[vertex]
    return child
