"""The same instance with an edge exactly where it had none, so that its independent sets are the file's cliques."""

import numpy as np

from harness.errors import InputError
from harness.formats.graphs.reading import Loaded
from harness.formats.text.size_limits import EDGES
from solvers.graph import Adjacency, Graph
from solvers.instance import Instance


def complemented(loaded: Loaded, place: str) -> Loaded:
    old, count = loaded.instance, loaded.instance.graph.vertex_count
    edge_count = count * (count - 1) // 2 - old.graph.edge_count
    if edge_count > EDGES.value:
        raise InputError(place, f"its complement is too large: {EDGES.refusal(edge_count)}")
    offsets = (count - 1) * np.arange(count + 1, dtype=np.int64) - old.graph.adjacency.offsets
    neighbours, (starts, others) = np.empty(2 * edge_count, np.int32), old.graph.adjacency
    for vertex in range(count):
        is_apart = np.ones(count, bool)
        is_apart[vertex] = is_apart[others[starts[vertex] : starts[vertex + 1]]] = False
        neighbours[offsets[vertex] : offsets[vertex + 1]] = np.flatnonzero(is_apart)
    graph = Graph.from_adjacency(Adjacency(offsets, neighbours))
    return loaded._replace(instance=Instance(graph, old.precolours, old.colour_count, weights=old.weights))
