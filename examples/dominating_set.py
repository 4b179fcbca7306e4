"""Dominating set, the problem of PACE 2025, and two small solvers. `dominating_set.toml` runs them."""

import random

import networkx as nx

import widthbench


def check(graph: "nx.Graph[int]", output: str) -> int | str:
    """A solution is its size, and then its vertices."""
    size, *vertices = map(int, output.split())
    if len(set(vertices)) != size or len(vertices) != size:
        return f"it states the size {size}, but lists {len(vertices)} vertices, of which {len(set(vertices))} differ"
    if strangers := set(vertices) - set(graph):
        return f"{min(strangers)} is not a vertex"
    if missed := set(graph).difference(vertices, *(graph[vertex] for vertex in vertices)):
        return f"vertex {min(missed)} is not dominated"
    return size


PROBLEM = widthbench.Problem(name="dominating-set", maximise=False, check=check, header="ds")


def greedy(graph: "nx.Graph[int]") -> str:
    """Takes the vertex that dominates the most others, until none is left."""
    left, chosen = set(graph), []
    while left:
        chosen.append(max(graph, key=lambda vertex: len(left.intersection([vertex, *graph[vertex]]))))
        left -= {chosen[-1], *graph[chosen[-1]]}
    widthbench.report(bound=-(-len(graph) // (1 + max(map(len, graph.adj.values()), default=0))))
    return "\n".join(map(str, [len(chosen), *chosen]))


def shuffled(graph: "nx.Graph[int]", seed: int) -> str:
    """Goes through the vertices in a random order, and takes each that is not yet dominated."""
    chosen: set[int] = set()
    for vertex in random.Random(seed).sample(list(graph), len(graph)):
        if chosen.isdisjoint(graph[vertex]):
            chosen.add(vertex)
    return "\n".join(map(str, [len(chosen), *chosen]))
