import itertools

import networkx as nx
import numpy as np
import pytest

from harness.problems.mwis import checked_weight
from solvers.budget import Budget
from solvers.graph import Graph
from solvers.instance import Instance
from solvers.kernels.randomness import random_state
from solvers.mwis.reduction.relaxation import reduce_further
from solvers.mwis.reduction.rules import reduce_graph, restore
from solvers.mwis.search.annealing import anneal
from solvers.mwis.search.cliques import covering_cliques, partition_bound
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


def test_reductions_keep_the_optimum_and_restore_a_set_that_attains_it():
    shrunk = 0
    for seed in range(500):
        instance = oracles.small_mwis(seed)
        reduced = reduce_graph(instance.graph.adjacency, instance.weights, Budget.start())
        reduced = reduce_further(instance.graph, reduced, Budget.start())
        rest = solve("mwis", Instance(instance.graph, weights=reduced.weights), "td-dp")
        chosen = np.isin(np.arange(len(reduced.weights)), rest.solution) & (reduced.weights > 0)
        restore(instance.graph.adjacency, reduced, chosen)
        optimum = oracles.heaviest_independent(instance)
        assert checked_weight(instance, np.flatnonzero(chosen)) == rest.value + reduced.gain == optimum, seed
        shrunk += 0 < np.count_nonzero(reduced.weights) < np.count_nonzero(instance.weights)
    assert shrunk > 20


def test_the_relaxation_settles_bipartite_graphs_that_no_local_rule_touches():
    for seed in range(20):
        graph = nx.bipartite.gnmk_random_graph(20, 28, 200, seed)
        instance = Instance(Graph.from_networkx(graph), weights=np.random.default_rng(seed).integers(900, 1100, 48))
        local = reduce_graph(instance.graph.adjacency, instance.weights, Budget.start())
        further = reduce_further(instance.graph, local, Budget.start())
        assert local.weights.any()
        assert (further.weights.any(), further.gain) == (False, solve("mwis", instance, "td-dp").value)


@pytest.mark.parametrize("seconds", [0, 1000])
def test_the_cliques_have_exactly_the_graphs_edges(seconds):
    for seed in range(60):
        graph = oracles.random_graph(seed, 25)
        offsets, members = covering_cliques(graph.adjacency, Budget.start(seconds))
        cliques = [sorted(members[start:end].tolist()) for start, end in itertools.pairwise(offsets)]
        pairs = {pair for clique in cliques for pair in itertools.combinations(clique, 2)}
        assert pairs == set(map(tuple, graph.edges().tolist()))


def test_annealing_and_the_partition_bound_enclose_the_optimum():
    hits = 0
    for seed in range(100):
        instance = oracles.small_mwis(seed, 22)
        graph, weights, optimum = instance.graph.adjacency, instance.weights, oracles.heaviest_independent(instance)
        chosen, _ = anneal(graph, weights, np.zeros(len(weights), bool), 2000, random_state(seed), Budget.start())
        value = checked_weight(instance, np.flatnonzero(chosen))
        assert value <= optimum <= partition_bound(graph, weights, np.argsort(-weights))
        hits += value == optimum
    assert hits >= 90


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
