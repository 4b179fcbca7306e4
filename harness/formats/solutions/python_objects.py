"""Solutions as Python objects: what a user's function gives, and what the package `widthbench` takes and returns."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvers.decomposition import TreeDecomposition


class Relabelling(NamedTuple):
    """`node` and `colour` translate labels. An answer that is a list has an entry for each node in `order`."""

    node: Callable[[Any], Any]
    colour: Callable[[Any], Any]
    order: Sequence[Hashable] = ()


class ObjectForm(NamedTuple):
    """In `read` and `write`, nodes count from 0. A misshapen answer raises TypeError or ValueError."""

    read: Callable[[Any], Any]
    write: Callable[[Any], Any]
    relabelled: Callable[[Any, Relabelling], Any]


class _Tree(NamedTuple):
    bags: list[Any]
    edges: list[tuple[int, int]]


def _tree_in(answer: Any) -> _Tree:
    """Take apart a networkx tree whose nodes are the bags. It may come as a pair of width and tree."""
    tree = answer[-1] if isinstance(answer, tuple) and answer else answer
    if not hasattr(tree, "edges"):
        raise TypeError(f"expected a networkx tree whose nodes are the bags, not {type(tree).__name__}")
    numbers = {bag: number for number, bag in enumerate(tree)}
    return _Tree(list(numbers), [(numbers[bag], numbers[other]) for bag, other in tree.edges()])


def _as_tree(decomposition: TreeDecomposition) -> Any:
    import networkx as nx

    bags = [frozenset(decomposition.bag(index).tolist()) for index in range(decomposition.bag_count)]
    tree: nx.Graph[frozenset[int]] = nx.empty_graph(bags or [frozenset()])
    edges = [(bags[one], bags[other]) for one, other in decomposition.edges.tolist()]
    if len(tree) < len(bags):
        # Equal bags are one node. That can close a cycle, which must be opened where the least is shared.
        joined = nx.Graph([(bag, other, {"weight": len(bag & other)}) for bag, other in edges])
        edges = list(nx.maximum_spanning_tree(joined).edges)
    tree.add_edges_from(edges)
    return tree


def _relabelled_tree(answer: Any, to: Relabelling) -> Any:
    import networkx as nx

    given = _tree_in(answer)
    bags = [(frozenset if isinstance(bag, frozenset) else tuple)(map(to.node, bag)) for bag in given.bags]
    tree: nx.Graph[Any] = nx.empty_graph(bags)
    tree.add_edges_from((bags[one], bags[other]) for one, other in given.edges)
    return tree


def _by_node(answer: Any, to: Relabelling, value: Callable[[Any], Any], what: str) -> dict[Any, Any]:
    given = answer if isinstance(answer, Mapping) else dict(zip(to.order, answer, strict=True))
    for node in to.order:
        if node not in given:
            raise ValueError(f"node {node!r} has no {what}")
    return {to.node(node): value(entry) for node, entry in given.items()}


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


def _pairs_in(answer: Any) -> NDArray[Any]:
    pairs = _array_of(answer)
    return pairs if pairs.size else pairs.reshape(0, 2)


COLOURING = ObjectForm(
    lambda answer: _array_of(_in_order(answer, "colour")),
    lambda colours: dict(enumerate(colours.tolist())),
    lambda answer, to: _by_node(answer, to, to.colour, "colour"),
)
DECOMPOSITION = ObjectForm(lambda answer: TreeDecomposition.from_bags(*_tree_in(answer)), _as_tree, _relabelled_tree)
SEQUENCE = ObjectForm(
    _pairs_in, np.ndarray.tolist, lambda answer, to: [(to.node(kept), to.node(merged)) for kept, merged in answer]
)
FOREST = ObjectForm(
    lambda answer: _array_of(-1 if parent is None else parent for parent in _in_order(answer, "parent")),
    lambda parents: {vertex: None if parent < 0 else parent for vertex, parent in enumerate(parents.tolist())},
    lambda answer, to: _by_node(answer, to, lambda parent: None if parent is None else to.node(parent), "parent"),
)
VERTEX_SET = ObjectForm(_array_of, np.ndarray.tolist, lambda answer, to: set(map(to.node, answer)))
