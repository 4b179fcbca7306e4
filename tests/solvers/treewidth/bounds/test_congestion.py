import networkx as nx
import pytest

from solvers.budget import Budget
from solvers.graph import Graph
from solvers.kernels.randomness import random_state
from solvers.treewidth.bounds.congestion import Congestion
from solvers.treewidth.bounds.contraction_degeneracy import contract_least
from tests.support.oracles import as_networkx, random_graph, treewidth


def bounds(graph, seed, slices, seconds=1000):
    """By contraction, and the best by routing alone."""
    random = random_state(seed)
    contraction = contract_least(graph.vertex_count, graph.edges(), 1, random, Budget.start())
    congestion = Congestion(graph, contraction.merges, random)
    return contraction.bound, max(congestion.advance(0, Budget.start(seconds)) for _ in range(slices))


@pytest.mark.parametrize("seconds", [0, 1000])
def test_it_never_exceeds_the_treewidth_of_a_small_graph(seconds):
    for seed in range(150):
        graph = random_graph(seed, 11)
        assert bounds(graph, seed, 2, seconds)[1] <= treewidth(as_networkx(graph)), seed


@pytest.mark.parametrize(
    ("graph", "width"),
    [
        (nx.random_labeled_tree(3000, seed=1), 1),
        (nx.cycle_graph(2000), 2),
        (nx.wheel_graph(2000), 3),
        (nx.grid_2d_graph(6, 400), 6),
        (nx.disjoint_union_all([nx.grid_2d_graph(5, 5)] * 60), 5),
        (nx.complete_bipartite_graph(9, 700), 9),
        (nx.empty_graph(900), 0),
    ],
    ids=["tree", "cycle", "wheel", "strip", "pieces", "biclique", "edgeless"],
)
def test_it_never_exceeds_a_known_treewidth_in_any_minor(graph, width):
    assert bounds(Graph.from_networkx(graph), 1, 40)[1] <= width


def test_it_sees_the_width_of_a_grid_where_degrees_do_not():
    by_degrees, by_routing = bounds(Graph.from_networkx(nx.grid_2d_graph(40, 40)), 1, 100)
    assert by_degrees <= 5
    assert 15 <= by_routing <= 40
