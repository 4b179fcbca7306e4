import networkx as nx
import numpy as np
import pytest

from harness.problems.treewidth import checked_width
from solvers.budget import Budget
from solvers.contract import Skipped
from solvers.graph import Graph
from solvers.instance import Instance
from solvers.kernels.forests import postorder
from solvers.kernels.randomness import random_state
from solvers.treewidth.orders import bags
from solvers.treewidth.orders.bags import decomposition_from_order
from solvers.treewidth.orders.by_degree import order_by_degree
from solvers.treewidth.orders.elimination_tree import elimination_tree
from tests.support.oracles import bags_of, bags_of_order, filled, random_graph


def with_random_order(seed, most_vertices=25):
    graph = random_graph(seed, most_vertices, densities=(0.05, 0.1, 0.2, 0.5))
    return graph, np.random.default_rng(seed).permutation(graph.vertex_count).astype(np.int32)


@pytest.mark.parametrize("seed", range(40))
def test_the_tree_and_its_postorder_have_the_widths_and_parents_of_the_elimination(seed):
    graph, order = with_random_order(seed)
    tree = elimination_tree(graph.adjacency, order)
    for listed in (order, postorder(tree.order, tree.parents)):
        for vertex, bag in zip(listed, bags_of_order(graph, listed), strict=True):
            assert tree.widths[vertex] == len(bag) - 1
            assert tree.parents[vertex] == min(bag - {vertex}, key=order.tolist().index, default=-1)


@pytest.mark.parametrize("seed", range(40))
def test_bk_has_a_bag_for_each_vertex_and_gavril_one_for_each_maximal_clique(seed):
    graph, order = with_random_order(seed)
    expected = bags_of_order(graph, order)
    for build, cliques in (("bk", expected), ("gavril", nx.find_cliques(filled(graph, expected)))):
        decomposition = decomposition_from_order(graph, order, Budget.start(), build)
        assert sorted(map(sorted, bags_of(decomposition))) == sorted(map(sorted, cliques))
        assert checked_width(Instance(graph), decomposition) == max(map(len, expected)) - 1


@pytest.mark.parametrize("build", ["gavril", "bk"])
@pytest.mark.parametrize("seed", range(40))
def test_the_vertices_that_an_order_leaves_out_share_the_roots_bag(seed, build):
    graph, order = with_random_order(seed, 15)
    cut = seed % graph.vertex_count
    left = set(order[cut:].tolist())
    expected = [*bags_of_order(graph, order[:cut]), left]

    decomposition = decomposition_from_order(graph, order[:cut], Budget.start(), build)
    assert checked_width(Instance(graph), decomposition) == max(map(len, expected)) - 1
    assert all(bag in expected for bag in bags_of(decomposition))
    assert left <= bags_of(decomposition)[decomposition.root]


@pytest.mark.parametrize("seed", range(40))
def test_too_many_bags_are_merged_within_the_width(seed, monkeypatch):
    graph, order = with_random_order(seed, 60)
    order = order[: None if seed % 2 else len(order) * 3 // 4]
    whole = decomposition_from_order(graph, order, Budget.start(), "bk")
    monkeypatch.setattr(bags, "MOST_ENTRIES", 0)
    merged = decomposition_from_order(graph, order, Budget.start(), "bk")
    assert checked_width(Instance(graph), merged) == whole.width
    assert merged.bag_count < whole.bag_count or whole.width < 2


def test_a_decomposition_that_cannot_fit_is_skipped_with_its_width():
    graph = Graph.from_networkx(nx.grid_2d_graph(100, 100))
    with pytest.raises(Skipped, match="of width 100, needs 11 MB"):
        decomposition_from_order(graph, np.arange(10_000, dtype=np.int32), Budget.start(memory_mb=1))


def test_without_time_to_list_large_bags_it_merges_them_and_keeps_the_width():
    graph, order = Graph.from_networkx(nx.grid_2d_graph(200, 200)), np.arange(40_000, dtype=np.int32)
    whole, hurried = (decomposition_from_order(graph, order, Budget.start(seconds)) for seconds in (1000, 0))
    assert whole.width == hurried.width == 200
    assert len(hurried.bags.vertices) <= len(whole.bags.vertices)
    assert hurried.bag_count < whole.bag_count


def test_a_long_row_of_full_bags_is_merged_beyond_the_width_only_if_that_is_allowed(monkeypatch):
    graph, order = Graph.from_networkx(nx.grid_2d_graph(100, 100)), np.arange(10_000, dtype=np.int32)
    monkeypatch.setattr(bags, "MOST_ENTRIES", 200_000)
    strict, widened = (decomposition_from_order(graph, order, Budget.start(), may_widen=may) for may in (False, True))
    assert strict.width == 100 < checked_width(Instance(graph), widened) <= 110
    assert len(widened.bags.vertices) <= 200_000 < len(strict.bags.vertices)


def test_the_order_by_degree_takes_the_small_vertices_before_the_hubs():
    graph = Graph.from_networkx(nx.complete_bipartite_graph(6, 5000))
    order = order_by_degree(graph, random_state(1), Budget.start())
    assert sorted(order) == list(range(5006))
    assert elimination_tree(graph.adjacency, order).width == 6
