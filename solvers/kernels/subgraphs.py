"""Induced subgraphs, complements and connected components."""

import numpy as np

from solvers.compiler.arrays import Int32Array, Int64Array
from solvers.compiler.decorators import kernel, step
from solvers.graph import Adjacency, Graph, arcs

OUTSIDE = -1  # The local number of a vertex that is not in the subgraph.


def induced_graph(graph: Graph, vertices: Int32Array, local: Int32Array) -> Graph:
    return Graph.from_adjacency(induced(graph.adjacency, vertices, local))


def complement_of(graph: Graph) -> Graph:
    """Build the complement row by row, so that it takes no more memory than the result."""
    count, (starts, others) = graph.vertex_count, graph.adjacency
    offsets = (count - 1) * np.arange(count + 1, dtype=np.int64) - starts
    neighbours = np.empty(offsets[-1], np.int32)
    for vertex in range(count):
        is_apart = np.ones(count, bool)
        is_apart[vertex] = is_apart[others[starts[vertex] : starts[vertex + 1]]] = False
        neighbours[offsets[vertex] : offsets[vertex + 1]] = np.flatnonzero(is_apart)
    return Graph.from_adjacency(Adjacency(offsets, neighbours))


@kernel
def induced(graph: Adjacency, vertices: Int32Array, local: Int32Array) -> Adjacency:
    """Number `vertices[i]` as i. `local` is scratch space for the whole graph, all OUTSIDE before and after."""
    offsets = np.zeros(len(vertices) + 1, np.int64)
    for index in range(len(vertices)):
        local[vertices[index]] = index
    for index in range(len(vertices)):
        offsets[index + 1] = offsets[index]
        for arc in arcs(graph, vertices[index]):
            offsets[index + 1] += local[graph.neighbours[arc]] != OUTSIDE
    neighbours, ends = np.empty(offsets[-1], np.int32), offsets.copy()
    for index in range(len(vertices)):
        for arc in arcs(graph, vertices[index]):
            other = local[graph.neighbours[arc]]
            if other != OUTSIDE:
                neighbours[ends[other]] = index
                ends[other] += 1
    for vertex in vertices:
        local[vertex] = OUTSIDE
    return Adjacency(offsets, neighbours)


@kernel
def sort_by_component(graph: Adjacency, removed: Int32Array, names: Int32Array) -> Int64Array:
    """Sort `names`, which has an entry for each vertex, stably by the components that removing some vertices leaves.

    Return where each component starts, and then where the removed vertices do.
    """
    count = len(names)
    parts, queue, starts = np.full(count, OUTSIDE, np.int32), np.empty(count, np.int32), np.zeros(count + 1, np.int64)
    for vertex in removed:
        parts[vertex] = count
    part_count = queued = scanned = 0
    for seed in range(count):
        if parts[seed] == OUTSIDE:
            parts[seed], queue[queued] = part_count, seed
            queued += 1
            while scanned < queued:
                for arc in arcs(graph, queue[scanned]):
                    if parts[graph.neighbours[arc]] == OUTSIDE:
                        parts[graph.neighbours[arc]], queue[queued] = part_count, graph.neighbours[arc]
                        queued += 1
                scanned += 1
            part_count += 1
            starts[part_count] = queued
    unsorted, ends = names.copy(), starts.copy()
    for vertex in range(count):
        part = min(parts[vertex], part_count)
        names[ends[part]] = unsorted[vertex]
        ends[part] += 1
    return starts[: part_count + 1]


@step
def breadth_first(graph: Adjacency, start: int, distances: Int32Array, queue: Int32Array) -> int:
    """Set the distances, all OUTSIDE before, in the start's component. List that in `queue` and return its size."""
    distances[start], queue[0] = 0, start
    scanned, queued = 0, 1
    while scanned < queued:
        for arc in arcs(graph, queue[scanned]):
            if distances[graph.neighbours[arc]] == OUTSIDE:
                distances[graph.neighbours[arc]], queue[queued] = distances[queue[scanned]] + 1, graph.neighbours[arc]
                queued += 1
        scanned += 1
    return queued
