import itertools

import networkx as nx
import numpy as np
import pytest

from harness.problems.treedepth import checked_depth
from solvers.budget import Budget
from solvers.graph import Graph
from solvers.instance import Instance
from solvers.kernels.randomness import random_state
from solvers.registry import solve
from solvers.treedepth.orders.elimination_forest import as_cell, tree_of
from solvers.treedepth.strategies.communities import fluid_communities, least_cover
from solvers.treedepth.strategies.greedy_separator import Sweeping, greedy_separator
from solvers.treedepth.strategies.scores import score_order
from tests.support import oracles


def cell_of(graph):
    return as_cell(Graph.from_networkx(graph))


def fill_in(graph, vertex):
    return sum(not graph.has_edge(*pair) for pair in itertools.combinations(graph[vertex], 2))


@pytest.mark.parametrize("by_fill_in", [False, True])
def test_each_vertex_has_the_highest_score_among_those_below_it(by_fill_in):
    for seed in range(60):
        graph = oracles.random_graph(seed, 20)
        rest, score = oracles.as_networkx(graph), fill_in if by_fill_in else nx.degree
        for vertex in score_order(as_cell(graph), by_fill_in, 0.0, random_state(seed), Budget.start())[::-1].tolist():
            assert score(rest, vertex) == max(score(rest, other) for other in rest), seed
            rest.remove_node(vertex)
        assert not rest


def test_union_find_gives_the_forest_of_removing_vertices_from_the_top():
    for seed in range(60):
        graph = oracles.random_graph(seed, 15)
        order = np.random.default_rng(seed).permutation(graph.vertex_count).astype(np.int32)
        rest, parents = oracles.as_networkx(graph), [-1] * graph.vertex_count
        for vertex in order[::-1].tolist():
            for other in nx.node_connected_component(rest, vertex) - {vertex}:
                parents[other] = vertex
            rest.remove_node(vertex)
        assert tree_of(as_cell(graph), order).parents.tolist() == parents


@pytest.mark.parametrize("seed", range(10))
def test_the_sweep_finds_a_small_balanced_separator_of_a_long_grid(seed):
    graph = nx.convert_node_labels_to_integers(nx.grid_2d_graph(5, 40))
    separator = greedy_separator(cell_of(graph), Sweeping(0.25, 4, 12), random_state(seed), Budget.start())
    graph.remove_nodes_from(separator.tolist())
    assert len(separator) == 5
    assert max(map(len, nx.connected_components(graph))) <= 145


def test_small_components_do_not_hold_their_neighbours_in_the_separator():
    """Each vertex of a path has three leaves. Without the refinement, those wait in the separator with it."""
    graph = nx.path_graph(100)
    graph.add_edges_from((leaf % 100, leaf) for leaf in range(100, 400))
    for seed in range(5):
        assert len(greedy_separator(cell_of(graph), Sweeping(0.4, 1, 12), random_state(seed), Budget.start())) == 1


def test_fluids_mostly_find_two_cliques_and_leave_no_vertex_dry():
    splits = [
        fluid_communities(cell_of(nx.barbell_graph(10, 0)), random_state(seed), Budget.start()) for seed in range(20)
    ]
    assert all(set(split) == {0, 1} for split in splits)
    assert sum(split.tolist() in ([0] * 10 + [1] * 10, [1] * 10 + [0] * 10) for split in splits) >= 15
    assert set(fluid_communities(cell_of(nx.path_graph(5000)), random_state(1), Budget.start())) == {0, 1}


def test_the_cover_takes_every_edge_between_the_sides_and_is_as_small_as_a_matching():
    for seed in range(200):
        graph = oracles.random_graph(seed, 30, densities=(0.1, 0.2))
        sides = np.random.default_rng(seed).integers(2, size=graph.vertex_count).astype(np.int32)
        between = nx.Graph([(one, other) for one, other in graph.edges().tolist() if sides[one] != sides[other]])
        cover = set(least_cover(as_cell(graph), sides, Budget.start()).tolist())
        assert all(cover & set(edge) for edge in between.edges)
        assert len(cover) == len(nx.max_weight_matching(between))


@pytest.mark.parametrize("strategy", ["degree", "fill-in", "greedy-separator", "communities", "all"])
def test_each_strategy_is_valid_and_mostly_optimal_on_small_graphs(strategy):
    gaps = []
    for seed in range(80):
        instance = Instance(oracles.random_graph(seed, 9))
        found = solve("treedepth", instance, f"fluid:strategy={strategy},steps=40", seed)
        assert checked_depth(instance, found.solution) == found.value
        gaps.append(found.value - oracles.treedepth(oracles.as_networkx(instance.graph)))
    assert min(gaps) == 0
    assert gaps.count(0) >= 65


@pytest.mark.parametrize("strategy", ["greedy-separator", "communities"])
def test_separators_halve_a_long_path(strategy):
    instance = Instance(Graph.from_networkx(nx.path_graph(4000)))
    assert solve("treedepth", instance, f"fluid:strategy={strategy},steps=5").value <= 22
