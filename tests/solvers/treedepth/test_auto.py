import networkx as nx
import numpy as np
import pytest

from harness.problems.treedepth import checked_depth
from solvers.budget import Budget
from solvers.graph import Graph
from solvers.instance import Instance
from solvers.kernels.randomness import random_state
from solvers.kernels.subgraphs import OUTSIDE
from solvers.registry import solve
from solvers.treedepth.orders.bottom_up import bottom_up_order
from solvers.treedepth.orders.elimination_forest import as_cell, in_sequence, tree_of
from solvers.treedepth.search.minimax import CellSearch
from solvers.treedepth.search.rounds import improve
from solvers.treedepth.search.schedule import Schedule
from solvers.treedepth.search.separators import fresh_separator
from solvers.treedepth.search.small_exact import least_depth
from tests.support import families, oracles


def solved(graph, spec="auto", seed=1):
    instance = Instance(Graph.from_networkx(graph))
    found = solve("treedepth", instance, spec, seed)
    assert checked_depth(instance, found.solution) == found.value
    return found


def largest_component(graph):
    return Graph.from_networkx(graph.subgraph(max(nx.connected_components(graph), key=len)))


def test_small_graphs_get_their_treedepth_with_a_proof():
    for seed in range(400):
        graph = oracles.as_networkx(oracles.random_graph(seed, 12))
        found = solved(graph, seed=seed)
        assert found.value == found.bound == oracles.treedepth(graph), seed


def test_the_exact_search_alone_is_right_and_keeps_true_bounds_when_it_runs_out_of_room():
    for seed in range(400):
        graph = largest_component(oracles.as_networkx(oracles.random_graph(seed, 12)))
        cell, count, optimum = as_cell(graph), graph.vertex_count, oracles.treedepth(oracles.as_networkx(graph))
        for room in (2, 10, 5000):
            outcome = least_depth(cell, count, 0, room, Budget.start())
            depth = tree_of(cell, outcome.order).height if len(outcome.order) else count
            assert outcome.bound <= optimum <= depth
        assert outcome.bound == depth, seed


def test_forests_are_solved_without_a_round():
    for seed in range(100):
        graph = nx.random_labeled_tree(2 + seed % 15, seed=seed)
        graph.remove_edges_from(list(graph.edges)[: seed % 3])
        found = solve("treedepth", Instance(Graph.from_networkx(graph)), "auto", budget=Budget.start(0))
        assert found.value == found.bound == oracles.treedepth(graph), seed


@pytest.mark.parametrize(
    ("graph", "depth"),
    [
        (nx.path_graph(2**14 - 1), 14),
        (nx.path_graph(2**14), 15),
        (nx.star_graph(10_000), 2),
        (nx.balanced_tree(3, 7), 8),
        (nx.cycle_graph(64), 7),
        (nx.complete_graph(64), 64),
        (nx.complete_bipartite_graph(7, 200), 8),
        (nx.disjoint_union_all([nx.petersen_graph()] * 50), 6),
    ],
    ids=["path", "longer path", "star", "ternary tree", "cycle", "clique", "biclique", "petersens"],
)
def test_known_families_are_proved(graph, depth):
    found = solved(graph, "auto:steps=300")
    assert found.value == found.bound == depth


def test_a_round_never_deepens_the_forest_and_loses_no_vertex():
    for seed in range(60):
        graph, chance = oracles.random_graph(seed, 300, densities=(0.005, 0.01, 0.02, 0.1)), np.random.default_rng(seed)
        cell, count = as_cell(graph), graph.vertex_count
        tree, scratch = tree_of(cell, in_sequence(count)), np.full(count, OUTSIDE, np.int32)
        for effort in (0, 300, 3000):
            search = CellSearch(
                effort, effort / 10, 20, np.zeros(1, np.int64), scratch, random_state(seed), Budget.start()
            )
            lower = improve(cell, tree, int(chance.integers(count)) + 1, tree.height - 2, 1000, search)
            assert sorted(lower.order) == list(range(count))
            assert checked_depth(Instance(graph), lower.parents) == lower.height <= tree.height
            tree = lower


def test_the_greedy_order_takes_a_least_key_first_and_is_whole_when_it_gives_up():
    graph = Graph.from_networkx(nx.balanced_tree(2, 6))
    for to_beat in (2, 1000):
        order, _ = bottom_up_order(as_cell(graph), 16, 0, to_beat, random_state(1), Budget.start())
        assert sorted(order) == list(range(127))
    assert tree_of(as_cell(graph), order).height == 7


@pytest.mark.parametrize("seed", range(5))
def test_a_narrow_waist_is_found(seed):
    halves = nx.disjoint_union(*(nx.random_regular_graph(6, 600, seed + half) for half in range(2)))
    halves.add_edges_from((vertex, 600 + vertex) for vertex in range(3))
    separator, _ = fresh_separator(as_cell(Graph.from_networkx(halves)), 10**7, random_state(seed), Budget.start())
    assert sorted(separator % 600) == [0, 1, 2]


def test_a_grid_comes_out_below_its_dissection_along_rows_and_columns():
    """That takes 31 + 15 + 15 + 7 + 7 + 3 + 3 + 1 + 1 vertices."""
    assert solved(nx.grid_2d_graph(31, 31), "auto:steps=100").value < 83


@pytest.mark.parametrize(("family", "is_swept"), [("planar", False), ("geometric", False), ("expander", True)])
def test_only_a_graph_without_small_cuts_opens_with_a_sweep(monkeypatch, family, is_swept):
    """On a large mesh the sweep takes as long as the dissection that beats it."""
    calls = []
    monkeypatch.setattr(Schedule, "sweep", lambda _, tree: calls.append(tree) or tree)
    graph = families.shuffled(getattr(families, family)(9000, np.random.default_rng(2)), 3)
    solve("treedepth", Instance(graph), "auto:steps=1")
    assert bool(calls) == is_swept
