import random

import networkx as nx
import numpy as np
import pytest

from solvers.budget import Budget
from solvers.graph import Graph
from solvers.kernels.randomness import random_state
from solvers.treedepth.orders.elimination_forest import as_cell
from solvers.treedepth.search.corridor import narrowest_near
from solvers.treedepth.search.refinement import SEPARATOR, new_split
from solvers.treedepth.search.separators import fresh_separator
from solvers.treedepth.search.skeleton import skeleton_of
from tests.solvers.treedepth.test_auto import solved


def towns_on_a_river(side, bridges, chain):
    """Two grids, with so many vertices along each street."""
    grids = nx.disjoint_union(nx.grid_2d_graph(side, side), nx.grid_2d_graph(side, side))
    grids.add_edges_from((side * side - 1 - 5 * bridge, side * side + 5 * bridge) for bridge in range(bridges))
    roads = nx.Graph()
    for ends in grids.edges:
        nx.add_path(roads, [ends[0], *((ends, step) for step in range(chain)), ends[1]])
    return nx.convert_node_labels_to_integers(roads)


@pytest.mark.parametrize("seed", range(10))
def test_a_corridor_gives_a_least_cut_between_what_lies_beyond_it(seed):
    """Of 21 columns, it has the middle one and four to each side."""
    chance, graph = random.Random(seed), nx.convert_node_labels_to_integers(nx.grid_2d_graph(21, 8))
    graph.remove_edges_from((vertex, vertex + 8) for vertex in range(56, 104) if chance.random() < 0.3)
    split = new_split(168, 168.0)
    split.sides[:168] = [0] * 80 + [SEPARATOR] * 8 + [1] * 80
    cell = as_cell(Graph.from_networkx(graph))
    split.listed[:8], split.counts[:] = range(80, 88), 8
    cut, _ = narrowest_near(cell, split, 32, Budget.start())
    assert not nx.has_path(graph.subgraph(set(graph) - set(cut.tolist())), 0, 167)
    assert len(cut) < 8
    graph.add_edges_from((end, vertex + first) for end, first in (("left", 0), ("right", 160)) for vertex in range(8))
    assert len(cut) == nx.node_connectivity(graph, "left", "right")


@pytest.mark.parametrize("seed", range(5))
def test_the_bridges_of_a_road_network_are_found(seed):
    roads = towns_on_a_river(20, 3, 2)
    separator, _ = fresh_separator(as_cell(Graph.from_networkx(roads)), 10**7, random_state(seed), Budget.start())
    roads.remove_nodes_from(separator.tolist())
    assert len(separator) == 3
    assert max(map(len, nx.connected_components(roads))) < 0.51 * len(roads)


def test_chains_along_the_streets_add_little_to_the_depth():
    roads = towns_on_a_river(20, 3, 3)
    assert skeleton_of(Graph.from_networkx(roads), random.Random(1), Budget.start())
    assert solved(roads, "auto:steps=100").value <= 1.15 * solved(towns_on_a_river(20, 3, 0), "auto:steps=100").value


def test_a_mesh_has_no_skeleton():
    mesh = Graph.from_networkx(nx.triangular_lattice_graph(70, 70))
    assert np.median(mesh.degrees()) == 6
    assert skeleton_of(mesh, random.Random(1), Budget.start()) is None
