"""`function.py` with a bug, for the demo's Regressions page: it forgets its best width, so its last try counts."""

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
            widthbench.report(value=width, best_try=turn + 1)
            yield tree
