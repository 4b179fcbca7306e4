"""A treewidth solver as a Python function. One that returns its only answer is as good as this generator."""

import random
from collections.abc import Iterator

import networkx as nx

import widthbench


def restarts(graph: "nx.Graph[int]", seed: int, tries: int = 1) -> "Iterator[nx.Graph[frozenset[int]]]":
    """networkx's least degree, with the vertices in another order each time."""
    chance, least = random.Random(seed), len(graph)
    for turn in range(tries):
        shuffled: nx.Graph[int] = nx.Graph()
        shuffled.add_nodes_from(chance.sample(list(graph), len(graph)))
        shuffled.add_edges_from(graph.edges)
        width, tree = nx.approximation.treewidth_min_degree(shuffled)
        print(f"try {turn + 1} has width {width}")
        if width < least:
            least = width
            widthbench.report(value=width, best_try=turn + 1)
            yield tree
