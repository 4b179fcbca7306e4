"""Graphs of very different kinds, each with about a given number of edges."""

import numpy as np
from scipy.spatial import Delaunay, KDTree

from solvers.graph import Graph


def dense(edges, random):
    """Overlapping communities, each with most of its possible edges."""
    size = int(edges**0.5 / 2)
    count, pairs = 6 * size, np.column_stack(np.triu_indices(size, 1))
    blocks = [random.choice(count, size, replace=False)[pairs[random.random(len(pairs)) < 0.9]] for _ in range(9)]
    return Graph(count, np.concatenate(blocks))


def geometric(edges, random):
    """Points in a square, row by row, each joined to about twelve near ones."""
    points = _points(edges // 6, random)
    return Graph(len(points), KDTree(points).query_pairs((12 / np.pi / len(points)) ** 0.5, output_type="ndarray"))


def hubs(edges, random):
    """A long ladder, each of whose vertices also has an edge to one of many hubs."""
    count = edges * 2 // 5
    vertices, hub_count = np.arange(count), int(count**0.5 / 2)
    hub_of = count + (hub_count * random.random(count) ** 2).astype(int)
    ends = [(vertices[:-2], vertices[2:]), (vertices[:-1:2], vertices[1::2]), (vertices, hub_of)]
    return Graph(count + hub_count, np.concatenate([np.column_stack(pair) for pair in ends]))


def near_twins(edges, random):
    """A sparse random graph with a class of vertices for each vertex, less one edge in fifty."""
    size = int(edges**0.3)
    base = random.integers(edges // size**2 // 2, size=(edges // size**2, 1, 2))
    pairs = (size * base + np.indices((size, size)).reshape(2, -1).T).reshape(-1, 2)
    return Graph(int(pairs.max()) + 1, pairs[random.random(len(pairs)) < 0.98])


def expander(edges, random):
    """Two random cycles through all vertices."""
    cycles = [random.permutation(edges // 2) for _ in range(2)]
    return Graph(edges // 2, np.concatenate([np.column_stack((cycle, np.roll(cycle, 1))) for cycle in cycles]))


def planar(edges, random):
    triangles = Delaunay(_points(edges // 3, random)).simplices
    return Graph(edges // 3, triangles[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2))


FAMILIES = (dense, geometric, hubs, near_twins, expander, planar)


def shuffled(graph, seed):
    return Graph(graph.vertex_count, np.random.default_rng(seed).permutation(graph.vertex_count)[graph.edges()])


def _points(count, random):
    points = random.random((count, 2))
    return points[np.lexsort((points[:, 0], (points[:, 1] * count**0.5).astype(int)))]
