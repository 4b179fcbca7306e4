"""`auto` and `flowcutter`, and the bounds and reductions on which proofs rest."""

import itertools

import networkx as nx
import numpy as np
import pytest

from harness.problems.treewidth import checked_width
from solvers.budget import Budget
from solvers.graph import Graph
from solvers.instance import Instance
from solvers.kernels.randomness import random_state
from solvers.registry import solve
from solvers.treewidth.bounds.contraction_degeneracy import contraction_bound
from solvers.treewidth.bounds.reductions import reduce_graph
from solvers.treewidth.orders.elimination_tree import elimination_tree
from solvers.treewidth.orders.sweep import end_to_end_heights, sweep_order
from tests.support.oracles import as_networkx, eliminate, random_graph, treewidth


def solved(graph, spec, seed=1):
    instance = Instance(graph if isinstance(graph, Graph) else Graph.from_networkx(graph))
    found = solve("treewidth", instance, spec, seed)
    assert checked_width(instance, found.solution) == found.value
    return found


@pytest.mark.parametrize("seed", range(120))
def test_bounds_reductions_and_auto_agree_with_the_treewidth(seed):
    graph = random_graph(seed, 13, densities=(0.2, 0.3, 0.4, 0.5, 0.7))
    rest = as_networkx(graph)
    optimum, degeneracy = treewidth(rest), max(nx.core_number(rest).values())
    for candidates in (1, 8):
        bound = contraction_bound(graph.vertex_count, graph.edges(), candidates, random_state(seed), Budget.start())
        assert degeneracy <= bound <= optimum

    reduced = reduce_graph(graph.vertex_count, graph.edges(), seed % (optimum + 1), Budget.start())
    assert all(len(eliminate(rest, vertex)) <= reduced.bound for vertex in reduced.eliminated.tolist())
    assert set(map(frozenset, reduced.edges.tolist())) == set(map(frozenset, rest.edges))
    assert max(reduced.bound, treewidth(rest)) == optimum

    found = solved(graph, "auto", seed)
    assert found.bound == optimum == found.value


def test_an_almost_simplicial_vertex_goes_only_within_the_bound():
    edges = Graph.from_networkx(nx.cycle_graph(50)).edges()
    assert [len(reduce_graph(50, edges, bound, Budget.start()).eliminated) for bound in (1, 2)] == [0, 50]


def test_contraction_beats_the_degeneracy_of_a_subdivided_clique():
    graph = nx.Graph((end, pair) for pair in itertools.combinations(range(9), 2) for end in pair)
    found = solved(graph, "auto")
    assert (found.value, found.bound) == (8, 8)


def test_auto_improves_each_component_that_is_the_widest():
    parts = [nx.grid_2d_graph(7, 7)] * 6 + [nx.petersen_graph(), nx.empty_graph(3), nx.path_graph(9)]
    graph = nx.disjoint_union_all(parts)
    assert solved(graph, "amd").value > solved(graph, "auto").value == 7


@pytest.mark.parametrize("seed", range(5))
def test_a_sweep_passes_along_grids_with_a_single_front(seed):
    graph = Graph.from_networkx(nx.disjoint_union(nx.grid_2d_graph(20, 90), nx.grid_2d_graph(50, 20)))
    heights = end_to_end_heights(graph.adjacency, 20, random_state(seed), Budget.start())
    order = sweep_order(graph.adjacency, heights, 0.5, random_state(seed))
    assert np.array_equal(np.sort(order), np.arange(graph.vertex_count))
    assert elimination_tree(graph.adjacency, order).width in (20, 21)


@pytest.mark.parametrize("seed", range(30))
def test_flowcutter_is_within_one_of_the_treewidth_of_a_small_graph(seed):
    graph = random_graph(seed, 12)
    assert 0 <= solved(graph, "flowcutter", seed).value - treewidth(as_networkx(graph)) <= 1


def test_flowcutter_gives_a_tree_width_one():
    assert {solved(nx.random_labeled_tree(250, seed=seed), "flowcutter:steps=3").value for seed in range(10)} == {1}


def test_flowcutter_finds_the_necks_between_cliques():
    assert solved(nx.ring_of_cliques(8, 7), "flowcutter").value in (6, 7)
