"""Our solvers on networkx's graphs, with the results that networkx's own functions give."""

from collections.abc import Hashable
from typing import Any

import networkx as nx

from solvers.budget import Budget
from solvers.graph import Graph
from solvers.instance import Instance
from solvers.registry import latest, variant
from solvers.warming import warm_up

__all__ = ["treewidth"]


def treewidth(
    graph: "nx.Graph[Any]", solver: str = "auto", *, time_limit: float = 10, seed: int = 1, start: Hashable = None
) -> "tuple[int, nx.Graph[frozenset[Any]]]":
    """The width of a tree decomposition, and its tree, whose nodes are frozensets of the graph's own labels.

    `solver` is a SPEC, and `start` the node at which an ordering heuristic starts. Directions, loops and parallel edges
    are ignored. Compiling does not count towards the time limit, which is in seconds.

    Raises ValueError for a bad argument, TimeoutError if the solver has no answer in time, and
    `solvers.contract.Skipped` if it cannot run.
    """
    if not time_limit > 0:
        raise ValueError(f"the time limit must be a positive number of seconds, not {time_limit}")
    if start is not None and start not in graph:
        raise ValueError(f"the graph has no node {start!r} to start at")
    labels = list(graph)
    chosen = variant("treewidth", solver, {} if start is None else {"start": labels.index(start) + 1})
    instance = Instance(Graph.from_networkx(graph))
    warm_up(chosen)
    found = latest(chosen.run(instance, seed, Budget.start(time_limit))).solution
    if found is None:
        raise TimeoutError(f"{chosen.spec} found no decomposition in {time_limit:g} s")

    bags = [frozenset(labels[vertex] for vertex in found.bag(index).tolist()) for index in range(found.bag_count)]
    tree: nx.Graph[frozenset[Any]] = nx.empty_graph(bags or [frozenset()])
    edges = [(bags[one], bags[other]) for one, other in found.edges.tolist()]
    if len(tree) < len(bags):
        # Equal bags are one node. That can close a cycle, which must be opened where the least is shared.
        joined = nx.Graph([(bag, other, {"weight": len(bag & other)}) for bag, other in edges])
        edges = list(nx.maximum_spanning_tree(joined).edges)
    tree.add_edges_from(edges)
    return found.width, tree
