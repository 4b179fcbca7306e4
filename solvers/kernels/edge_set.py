"""A hash set of undirected edges, with linear probing."""

import numpy as np

from solvers.compiler.arrays import Int64Array
from solvers.compiler.decorators import kernel, step
from solvers.kernels.bits import slots_for
from solvers.kernels.randomness import scramble

EdgeSet = Int64Array
_EMPTY = -1  # No edge has a negative key.


@kernel
def new_edge_set(room: int) -> EdgeSet:
    return np.full(slots_for(room), _EMPTY, np.int64)


@kernel
def with_room(edges: EdgeSet, room: int) -> EdgeSet:
    """Return this set or a larger copy, with room for that many edges in all."""
    if 2 * room <= len(edges):
        return edges
    larger = new_edge_set(room)
    for key in edges:
        if key != _EMPTY:
            larger[_bucket(larger, key)] = key
    return larger


@step
def contains_edge(edges: EdgeSet, vertex: int, other: int) -> bool:
    return edges[_bucket(edges, _key(vertex, other))] != _EMPTY


@step
def insert_edge(edges: EdgeSet, vertex: int, other: int) -> None:
    edges[_bucket(edges, _key(vertex, other))] = _key(vertex, other)


@step
def remove_edge(edges: EdgeSet, vertex: int, other: int) -> None:
    """Remove the edge and insert the keys after it again, since a search for them would stop at the gap."""
    bucket = _bucket(edges, _key(vertex, other))
    edges[bucket] = _EMPTY
    while edges[(bucket + 1) & (len(edges) - 1)] != _EMPTY:
        bucket = (bucket + 1) & (len(edges) - 1)
        key, edges[bucket] = edges[bucket], _EMPTY
        edges[_bucket(edges, key)] = key


@step
def _key(vertex: int, other: int) -> int:
    return min(vertex, other) << 32 | max(vertex, other)


@step
def _bucket(edges: EdgeSet, key: int) -> int:
    bucket = scramble(key) & (len(edges) - 1)
    while edges[bucket] != _EMPTY and edges[bucket] != key:
        bucket = (bucket + 1) & (len(edges) - 1)
    return bucket
