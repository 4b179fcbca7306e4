import networkx as nx
import numpy as np
import pytest

from solvers.budget import Budget
from solvers.graph import Graph
from solvers.kernels.numbering import with_near_numbers
from tests.support.families import FAMILIES, shuffled
from tests.support.oracles import random_graph


def median_gap(graph):
    return np.median(np.abs(np.diff(graph.edges())))


@pytest.mark.parametrize("seconds", [0, 1000])
def test_the_names_lead_back_to_the_same_graph(seconds):
    graphs = [shuffled(family(2000, np.random.default_rng(1)), 1) for family in FAMILIES]
    for graph in [Graph(0, []), *graphs, *(random_graph(seed, 30) for seed in range(100))]:
        renumbered, names = with_near_numbers(graph, Budget.start(seconds))
        assert sorted(names) == list(range(graph.vertex_count))
        assert np.array_equal(Graph(len(names), names[renumbered.edges()]).edges(), graph.edges())


def test_a_shuffled_mesh_gets_near_numbers_again_even_with_a_hub():
    mesh = nx.grid_2d_graph(60, 60)
    mesh.add_edges_from(("hub", vertex) for vertex in list(mesh)[::4])
    graph = shuffled(Graph.from_networkx(mesh), 1)
    assert median_gap(with_near_numbers(graph, Budget.start()).graph) < 60 < median_gap(graph) / 10


def test_a_regular_numbering_stays():
    graph = Graph.from_networkx(nx.circulant_graph(1000, [1, 37, 412]))
    assert with_near_numbers(graph, Budget.start()).graph is graph
