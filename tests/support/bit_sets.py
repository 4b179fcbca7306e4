"""Between Python's sets and rows of bits, and connected graphs to try them on."""

import random

import networkx as nx
import numpy as np

from solvers.graph import Graph


def as_rows(sets, vertex_count):
    rows = np.zeros((len(sets), -(-vertex_count // 64) * 64), np.uint8)
    for row, members in zip(rows, sets, strict=True):
        row[list(members)] = 1
    return np.packbits(rows, axis=1, bitorder="little").view(np.uint64)


def as_sets(rows):
    return [frozenset(np.flatnonzero(np.unpackbits(row.view(np.uint8), bitorder="little")).tolist()) for row in rows]


def connected_graph(seed, least, most):
    """Random, regular, bipartite or with twins, of any density."""
    chance = random.Random(seed)
    while True:
        count, density, own = chance.randint(least, most), chance.uniform(0.15, 0.85), chance.getrandbits(30)
        kind = chance.choice(["random", "random", "sparse", "regular", "bipartite", "twins"])
        graph = nx.gnp_random_graph(count, min(density, 3.5 / count) if kind == "sparse" else density, own)
        if kind == "regular" and count > 5:
            graph = nx.random_regular_graph(chance.choice([4] if count % 2 else [3, 4, 5]), count, own)
        elif kind == "bipartite":
            graph = nx.bipartite.random_graph(count // 2, count - count // 2, density, own)
        elif kind == "twins":
            for twin in range(count // 2 + 1, count):
                graph.remove_node(twin)
                graph.add_edges_from([(twin, other) for other in graph[chance.randrange(count // 2 + 1)]])
        if len(graph) == count and nx.is_connected(graph):
            names = chance.sample(range(count), count)
            return Graph(count, [(names[one], names[other]) for one, other in graph.edges])
