import sys

import networkx as nx
import pytest

from solvers import networkx as bridge
from solvers.contract import Progress, Skipped
from solvers.decomposition import TreeDecomposition
from solvers.networkx import treewidth
from tests.oracles import is_decomposition

LABELS = [0, "0", (1, 2), 2.5, frozenset("ab"), "Zoë", b"x", -7, object(), range(3)]


def assert_decomposes(graph, width, tree):
    numbers = {bag: number for number, bag in enumerate(tree)}
    assert is_decomposition(graph, list(tree), [(numbers[bag], numbers[other]) for bag, other in tree.edges])
    assert width == max(map(len, tree)) - 1


@pytest.mark.parametrize("solver", ["auto", "min-fill:build=bk", "lex-m", "flowcutter", "networkx-min-degree"])
@pytest.mark.parametrize("kind", [nx.Graph, nx.MultiDiGraph])
def test_any_labels_come_back_in_the_bags(solver, kind):
    graph = nx.relabel_nodes(nx.petersen_graph(), dict(enumerate(LABELS)))
    graph.add_edge("alone", "alone")
    width, tree = treewidth(kind(graph), solver)
    assert_decomposes(graph, width, tree)
    assert width == 4 or solver != "auto"


def test_the_graph_without_nodes_gets_what_networkx_gives():
    (width, tree), (their_width, theirs) = treewidth(nx.Graph()), nx.approximation.treewidth_min_degree(nx.Graph())
    assert (width, list(tree)) == (their_width, list(theirs))


def test_the_start_is_a_label():
    star = nx.star_graph(["hub", "a", "b", "c"])
    assert [treewidth(star, "amd", start=start)[0] for start in ("hub", "a")] == [3, 1]


def test_equal_bags_become_one_node_of_a_tree(monkeypatch):
    bags = [{1}, {0, 1}, {1, 2}, {1}, {1}, {1, 3}]
    found = TreeDecomposition.from_bags(bags, [(index, index + 1) for index in range(5)])
    monkeypatch.setattr(bridge, "latest", lambda _steps: Progress(found))
    graph = nx.Graph([(0, 1), (1, 2), (1, 3)])
    assert_decomposes(graph, *treewidth(graph))


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ({"solver": "minfill"}, ValueError, "did you mean 'min-fill'"),
        ({"time_limit": 0}, ValueError, "positive"),
        ({"solver": "amd", "start": "x"}, ValueError, "no node 'x'"),
        ({"start": 0}, ValueError, "unknown auto parameter 'start'"),
        ({"solver": "lex-m", "time_limit": 1e-9}, TimeoutError, "lex-m found no decomposition"),
        ({"solver": "goatd"}, Skipped, r"widthbench\[peers\]"),
    ],
)
def test_errors_name_their_cause(arguments, error, message, monkeypatch):
    monkeypatch.setitem(sys.modules, "goatd", None)
    with pytest.raises(error, match=message):
        treewidth(nx.path_graph(3), **arguments)
