"""The immutable simple graph that every solver and checker takes. Vertices count from 0."""

import hashlib
from collections.abc import Hashable
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from solvers.compiler.arrays import INT32_MAX, Int32Array, Int64Array, frozen, pairs_within
from solvers.compiler.decorators import kernel, step

if TYPE_CHECKING:
    import networkx as nx


class Adjacency(NamedTuple):
    """This is a graph for kernels. The neighbours of v, ascending, are neighbours[offsets[v]:offsets[v + 1]]."""

    offsets: Int64Array
    neighbours: Int32Array


class Graph:
    """An undirected graph. Loops and repeats among `edges` are dropped."""

    def __init__(self, vertex_count: int, edges: ArrayLike = ()) -> None:
        if not 0 <= vertex_count <= INT32_MAX:
            raise ValueError(f"a graph cannot have {vertex_count} vertices")
        pairs = pairs_within(edges, vertex_count, "edge ends")
        # numpy makes the large arrays. Unlike numba it asks for huge pages, on which scattered writes cost less.
        unsorted, neighbours = np.empty(pairs.size, np.int32), np.empty(pairs.size, np.int32)
        offsets, neighbours = _build_adjacency(pairs, np.zeros(int(vertex_count) + 1, np.int64), unsorted, neighbours)
        self._adjacency = Adjacency(frozen(offsets), frozen(neighbours))

    @classmethod
    def from_networkx(cls, graph: "nx.Graph[Any]") -> "Graph":
        """Make vertex i the i-th of `graph.nodes`, whatever its label. Directions are ignored."""
        index: dict[Hashable, int] = {label: position for position, label in enumerate(graph)}
        return cls(len(index), [(index[tail], index[head]) for tail, head in graph.edges()])

    @classmethod
    def from_adjacency(cls, adjacency: Adjacency) -> "Graph":
        """Wrap the arrays without checking or copying them."""
        graph = cls.__new__(cls)
        graph._adjacency = Adjacency(frozen(adjacency.offsets), frozen(adjacency.neighbours))
        return graph

    @property
    def adjacency(self) -> Adjacency:
        return self._adjacency

    @property
    def vertex_count(self) -> int:
        return len(self._adjacency.offsets) - 1

    @property
    def edge_count(self) -> int:
        return len(self._adjacency.neighbours) // 2

    def degrees(self) -> Int64Array:
        return np.diff(self._adjacency.offsets)

    def edges(self) -> Int32Array:
        """Return each edge once, as a row (u, v) with u < v, in ascending order."""
        tails = np.repeat(np.arange(self.vertex_count, dtype=np.int32), self.degrees())
        heads = self._adjacency.neighbours
        forward = tails < heads
        return np.column_stack((tails[forward], heads[forward]))

    @cached_property
    def digest(self) -> str:
        """Return a hash that is equal for equal graphs, however their edges were listed."""
        digest = hashlib.sha256(self._adjacency.offsets.data)
        digest.update(self._adjacency.neighbours.data)
        return digest.hexdigest()[:32]

    def __repr__(self) -> str:
        return f"<Graph of {self.vertex_count} vertices and {self.edge_count} edges>"


@step
def degree(graph: Adjacency, vertex: int) -> int:
    return graph.offsets[vertex + 1] - graph.offsets[vertex]


@step
def arcs(graph: Adjacency, vertex: int) -> range:
    """Return the positions in `graph.neighbours` of the vertex's neighbours."""
    return range(graph.offsets[vertex], graph.offsets[vertex + 1])


@step
def has_edge(graph: Adjacency, vertex: int, other: int) -> bool:
    arc = arc_towards(graph, vertex, other)
    return arc < graph.offsets[vertex + 1] and graph.neighbours[arc] == other


@step
def arc_towards(graph: Adjacency, vertex: int, other: int) -> int:
    """Return the position in `graph.neighbours` at which this vertex lists the other, or would list it."""
    low, high = graph.offsets[vertex], graph.offsets[vertex + 1]
    while low < high:
        middle = (low + high) >> 1
        if graph.neighbours[middle] < other:
            low = middle + 1
        else:
            high = middle
    return low


@kernel
def _build_adjacency(
    edges: Int32Array, starts: Int64Array, unsorted: Int32Array, neighbours: Int32Array
) -> tuple[Int64Array, Int32Array]:
    """Counting sort by tail and then by head leaves every list ascending. A last pass drops loops and repeats."""
    vertex_count = len(starts) - 1
    for edge in range(len(edges)):
        starts[edges[edge, 0] + 1] += 1
        starts[edges[edge, 1] + 1] += 1
    for vertex in range(vertex_count):
        starts[vertex + 1] += starts[vertex]

    ends = starts.copy()
    for edge in range(len(edges)):
        for side in range(2):
            unsorted[ends[edges[edge, side]]] = edges[edge, 1 - side]
            ends[edges[edge, side]] += 1

    ends = starts.copy()
    for vertex in range(vertex_count):
        for arc in range(starts[vertex], starts[vertex + 1]):
            other = unsorted[arc]
            neighbours[ends[other]] = vertex
            ends[other] += 1

    offsets = np.zeros(vertex_count + 1, np.int64)
    kept = 0
    for vertex in range(vertex_count):
        previous = -1
        for arc in range(starts[vertex], starts[vertex + 1]):
            other = neighbours[kept] = neighbours[arc]
            kept += other != vertex and other != previous
            previous = other
        offsets[vertex + 1] = kept
    return offsets, neighbours[:kept]
