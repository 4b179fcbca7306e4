import random

import networkx as nx
import pytest

from solvers.decomposition import TreeDecomposition
from solvers.graph import Graph
from solvers.instance import Instance


@pytest.mark.parametrize("seed", range(20))
def test_loops_repeats_and_order_make_no_difference(seed):
    chance = random.Random(seed)
    edges = [(chance.randrange(8), chance.randrange(8)) for _ in range(30)]
    clean = sorted({(min(edge), max(edge)) for edge in edges if edge[0] != edge[1]})
    graph = Graph(9, edges)
    assert graph.edges().tolist() == [list(edge) for edge in clean]
    assert graph.digest == Graph(9, clean).digest != Graph(10, clean).digest


def test_networkx_labels_may_be_of_any_type():
    graph = Graph.from_networkx(nx.MultiDiGraph([("a", (1, 2)), ((1, 2), 7), ("a", (1, 2))]))
    assert graph.edges().tolist() == [[0, 1], [1, 2]]


def test_a_graph_cannot_be_changed():
    with pytest.raises(ValueError, match="read-only"):
        Graph(2, [(0, 1)]).adjacency.neighbours[0] = 0


@pytest.mark.parametrize(
    ("build", "cause"),
    [
        (lambda: Graph(3, [(0, 3)]), "must lie in 0..2, but one is 3"),
        (lambda: Graph(3, [(0, -1)]), "but one is -1"),
        (lambda: Graph(3, [(0, 1.5)]), "must be integers"),
        (lambda: Graph(3, [(0, 1, 2)]), "shape"),
        (lambda: Graph(-1), "cannot have -1 vertices"),
        (lambda: Instance(Graph(3), [1, 2]), "expected 3 precolours"),
        (lambda: TreeDecomposition([0, 2, 1, 2], [0, 1], []), "offsets must rise"),
        (lambda: TreeDecomposition.from_bags([[0]], [(0, 1)]), "tree edges must lie in 0..0"),
        (lambda: TreeDecomposition.from_bags([[0]], root=1), "no bag 1"),
    ],
)
def test_arrays_that_would_mislead_a_kernel_are_refused(build, cause):
    with pytest.raises(ValueError, match=cause):
        build()
