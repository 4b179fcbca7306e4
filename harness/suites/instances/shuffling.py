"""The same instance with its vertices numbered at random."""

import hashlib

import numpy as np

from solvers.decomposition import TreeDecomposition
from solvers.graph import Graph
from solvers.instance import Instance


def shuffled(instance: Instance) -> Instance:
    """The order comes from a hash of the graph, so it is the same on every machine and with every numpy."""
    graph, given = instance.graph, instance.decomposition
    keys = np.frombuffer(hashlib.shake_128(graph.digest.encode()).digest(8 * graph.vertex_count), "<u8")
    old = np.argsort(keys, kind="stable")
    new = np.argsort(old).astype(np.int32)
    return Instance(
        Graph(graph.vertex_count, new[graph.edges()]),
        instance.precolours[old],
        instance.colour_count,
        given and TreeDecomposition(given.bags.offsets, new[given.bags.vertices], given.edges, given.root),
        instance.weights[old],
    )
