"""The same instance with an edge exactly where it had none, so that its independent sets are the file's cliques."""

from harness.errors import InputError
from harness.formats.graphs.reading import Loaded
from harness.formats.text.size_limits import EDGES
from solvers.instance import Instance
from solvers.kernels.subgraphs import complement_of


def complemented(loaded: Loaded, place: str) -> Loaded:
    old, count = loaded.instance, loaded.instance.graph.vertex_count
    edge_count = count * (count - 1) // 2 - old.graph.edge_count
    if edge_count > EDGES.value:
        raise InputError(place, f"its complement is too large: {EDGES.refusal(edge_count)}")
    graph = complement_of(old.graph)
    return loaded._replace(instance=Instance(graph, old.precolours, old.colour_count, weights=old.weights))
