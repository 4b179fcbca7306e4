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
from solvers.treewidth.elimination.greedy import greedy_order
from solvers.treewidth.min_max_degree import min_max_degree_order
from tests.support.oracles import as_networkx, eliminate, random_graph


def assert_greedy(graph, by_fill, seed):
    rest = as_networkx(graph)

    def key(vertex):
        pairs = itertools.combinations(rest[vertex], 2) if by_fill else ()
        return sum(not rest.has_edge(*pair) for pair in pairs), rest.degree(vertex)

    keys = {vertex: key(vertex) for vertex in rest}
    for vertex in greedy_order(graph, by_fill, seed, Budget.start()).tolist():
        assert keys.pop(vertex) == key(vertex) <= min(keys.values(), default=key(vertex))
        neighbours = eliminate(rest, vertex)
        keys |= {near: key(near) for near in {*neighbours, *nx.node_boundary(rest, neighbours)}}
    assert not rest


@pytest.mark.parametrize("by_fill", [False, True])
@pytest.mark.parametrize("seed", range(30))
def test_each_step_is_greedy_on_a_bit_matrix(seed, by_fill):
    assert_greedy(
        random_graph(seed, 90, densities=(0.03, 0.06, 0.1)) if seed % 3 else random_graph(seed, 25), by_fill, seed
    )


@pytest.mark.parametrize("by_fill", [False, True])
def test_each_step_is_greedy_on_lists_and_across_the_change_to_a_matrix(by_fill):
    parts = [nx.random_regular_graph(3 + seed % 2, 24, seed) for seed in range(110)] + [nx.wheel_graph(40)]
    assert_greedy(Graph.from_networkx(nx.disjoint_union_all(parts)), by_fill, seed=1)


@pytest.mark.parametrize("spec", ["min-degree", "min-fill", "amd", "mmd", "auto"])
def test_hubs_do_not_make_it_quadratic(spec):
    spokes = np.arange(2, 300_000)
    instance = Instance(Graph(300_000, np.concatenate([np.column_stack((spokes, spokes * 0 + hub)) for hub in (0, 1)])))
    assert checked_width(instance, solve("treewidth", instance, spec, budget=Budget.start(100)).solution) == 2


@pytest.mark.parametrize("spec", ["min-degree", "min-fill", "min-max-degree", "amd", "mmd", "auto"])
def test_with_a_spent_budget_the_vertices_left_share_one_bag(spec):
    instance = Instance(Graph.from_networkx(nx.path_graph(9)))
    assert checked_width(instance, solve("treewidth", instance, spec, budget=Budget.start(0)).solution) == 8


@pytest.mark.parametrize("seed", range(40))
def test_each_step_of_min_max_degree_leaves_the_least_maximum_degree(seed):
    graph = random_graph(seed, 40, densities=(0.05, 0.1, 0.2, 0.5))
    rest = as_networkx(graph)

    def key(vertex):
        degrees = [len({*rest[vertex], *rest[neighbour]}) - 2 for neighbour in rest[vertex]]
        return max(degrees, default=0), rest.degree(vertex)

    for vertex in min_max_degree_order(graph.adjacency, -1, random_state(seed), Budget.start()).tolist():
        assert key(vertex) == min(map(key, rest))
        eliminate(rest, vertex)
    assert not rest
