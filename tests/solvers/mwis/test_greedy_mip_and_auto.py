import itertools

import networkx as nx
import numpy as np
import pytest

from harness.problems.mwis import checked_weight
from solvers.budget import Budget
from solvers.graph import Graph
from solvers.instance import Instance
from solvers.mwis.bounds.cliques import covering_cliques
from solvers.registry import solve
from tests.support import oracles


@pytest.mark.parametrize(("spec", "count"), [("auto", 400), ("mip", 120), ("cp-sat", 40)])
def test_the_exact_solvers_equal_brute_force(spec, count):
    if spec == "cp-sat":
        pytest.importorskip("ortools")
    for seed in range(count):
        instance = oracles.small_mwis(seed, 20)
        found, optimum = solve("mwis", instance, spec), oracles.heaviest_independent(instance)
        assert checked_weight(instance, found.solution) == found.value <= optimum <= found.bound, seed
        # Floating point cannot tell such sums apart, so HiGHS claims no proof.
        assert found.value == found.bound or (spec == "mip" and optimum > 10**9), seed


def test_greedy_takes_a_best_ratio_each_time():
    for seed in range(100):
        graph = oracles.random_graph(seed, 25)
        weights = np.random.default_rng(seed).integers(1, 10**9, graph.vertex_count)
        rest, expected = oracles.as_networkx(graph), []
        while rest:
            expected.append(max(rest, key=lambda vertex: weights[vertex] / (rest.degree(vertex) + 1)))
            rest.remove_nodes_from([expected[-1], *rest[expected[-1]]])
        assert solve("mwis", Instance(graph, weights=weights), "greedy").solution.tolist() == sorted(expected)


@pytest.mark.parametrize("seconds", [0, 1000])
def test_the_cliques_have_exactly_the_graphs_edges(seconds):
    for seed in range(60):
        graph = oracles.random_graph(seed, 25)
        offsets, members = covering_cliques(graph.adjacency, Budget.start(seconds))
        cliques = [sorted(members[start:end].tolist()) for start, end in itertools.pairwise(offsets)]
        pairs = {pair for clique in cliques for pair in itertools.combinations(clique, 2)}
        assert pairs == set(map(tuple, graph.edges().tolist()))


def test_auto_joins_the_components_that_it_solves_in_different_ways():
    """The bipartite one is too wide for the dynamic program, and by König's theorem has half its vertices free."""
    wide = nx.convert_node_labels_to_integers(nx.hypercube_graph(9))
    parts = [wide, nx.petersen_graph(), nx.cycle_graph(101), nx.star_graph(5), nx.empty_graph(2)]
    instance = Instance(Graph.from_networkx(nx.disjoint_union_all(parts)))
    found = solve("mwis", instance, "auto")
    assert checked_weight(instance, found.solution) == found.bound == 256 + 4 + 50 + 5 + 2


@pytest.mark.parametrize(
    ("weights", "cause"),
    [([1, -1], "must lie in 0"), ([1.5, 1], "integers"), ([1], "expected 2 weights"), ([2**53, 1], "add up to more")],
)
def test_weights_are_validated(weights, cause):
    with pytest.raises(ValueError, match=cause):
        Instance(Graph(2), weights=weights)


def test_only_weights_other_than_one_make_another_instance():
    digests = [Instance(Graph(2), weights=weights).digest for weights in (None, [1, 1], [1, 2], [2, 1])]
    assert digests[0] == digests[1]
    assert len(set(digests)) == 3
