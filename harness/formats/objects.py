"""Instances and solutions as a user's Python function takes and gives them. Vertices count from 0."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from solvers.decomposition import TreeDecomposition
from solvers.instance import FREE, Instance

if TYPE_CHECKING:
    import networkx as nx


def as_networkx(instance: Instance) -> "nx.Graph[int]":
    import networkx as nx

    graph: nx.Graph[int] = nx.empty_graph(instance.graph.vertex_count)
    graph.add_edges_from(instance.graph.edges().tolist())
    graph.graph["k"] = instance.colour_count
    for vertex in np.flatnonzero(instance.precolours != FREE).tolist():
        graph.nodes[vertex]["colour"] = int(instance.precolours[vertex])
    if instance.is_weighted:
        nx.set_node_attributes(graph, dict(enumerate(instance.weights.tolist())), "weight")
    return graph


def colouring_from(answer: Any) -> NDArray[Any]:
    """Of each vertex's colour, in order or in a dict."""
    return _array_of(_in_order(answer, "colour"))


def decomposition_from(answer: Any) -> TreeDecomposition:
    """Of a networkx tree whose nodes are the bags, alone or after its width."""
    tree = answer[-1] if isinstance(answer, tuple) and answer else answer
    if not hasattr(tree, "edges"):
        raise TypeError(f"expected a networkx tree whose nodes are the bags, not {type(tree).__name__}")
    numbers = {bag: number for number, bag in enumerate(tree)}
    return TreeDecomposition.from_bags(list(numbers), [(numbers[bag], numbers[other]) for bag, other in tree.edges()])


def sequence_from(answer: Any) -> NDArray[Any]:
    """Of pairs (x, y), each of which merges y into x."""
    pairs = _array_of(answer)
    return pairs if pairs.size else pairs.reshape(0, 2)


def parents_from(answer: Any) -> NDArray[Any]:
    """Of each vertex's parent, in order or in a dict. A root has -1 or None."""
    return _array_of(-1 if parent is None else parent for parent in _in_order(answer, "parent"))


def vertices_from(answer: Any) -> NDArray[Any]:
    return _array_of(answer)


def _in_order(answer: Any, what: str) -> Any:
    if not isinstance(answer, Mapping):
        return answer
    if missing := set(range(len(answer))) - answer.keys():
        raise ValueError(f"vertex {min(missing)} has no {what}")
    return [answer[vertex] for vertex in range(len(answer))]


def _array_of(items: Any) -> NDArray[Any]:
    array = np.array(list(items))
    if array.size and array.dtype.kind not in "iu":
        raise TypeError(f"expected integers, not {array.dtype.name}")
    return array.astype(np.int64)
