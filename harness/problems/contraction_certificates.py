"""Certificates of a lower bound on a width that contracting an edge never raises: a contraction that is as wide."""

import numpy as np

from harness.errors import InvalidSolution
from solvers.graph import Graph
from solvers.instance import Instance


def checked_contraction(instance: Instance, parts: object) -> Instance:
    """Return the contracted graph. `parts[v]` is the vertex that v becomes, or -1 in a component that is left out."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    graph = instance.graph
    if not isinstance(parts, np.ndarray) or parts.dtype.kind != "i" or parts.ndim != 1:
        raise InvalidSolution("a contraction must be a flat array of integers")
    if len(parts) != graph.vertex_count:
        raise InvalidSolution(f"the contraction has parts for {len(parts)} vertices, not for {graph.vertex_count}")
    for vertex in np.flatnonzero((parts < -1) | (parts >= len(parts)))[:1]:
        raise InvalidSolution(f"vertex {vertex + 1} is in part {parts[vertex] + 1}, which is not in 0..{len(parts)}")
    edges, is_kept = graph.edges(), parts >= 0
    for one, other in edges[is_kept[edges[:, 0]] != is_kept[edges[:, 1]]][:1]:
        raise InvalidSolution(f"of the neighbours {one + 1} and {other + 1}, only one is in a part")
    for part in np.flatnonzero(np.bincount(parts[is_kept]) == 0)[:1]:
        raise InvalidSolution(f"part {part + 1} is empty")

    within = edges[parts[edges[:, 0]] == parts[edges[:, 1]]]
    pieces = connected_components(coo_array((np.ones(len(within)), within.T), (len(parts),) * 2), directed=False)[1]
    vertices, members = np.flatnonzero(is_kept), np.zeros(parts.max(initial=-1) + 1, np.int64)
    members[parts[vertices]] = vertices
    for vertex in vertices[pieces[vertices] != pieces[members[parts[vertices]]]][:1]:
        apart = f"no path in it joins {vertex + 1} and {members[parts[vertex]] + 1}"
        raise InvalidSolution(f"part {parts[vertex] + 1} is not connected: {apart}")
    return Instance(Graph(len(members), parts[edges[is_kept[edges[:, 0]]]]))
