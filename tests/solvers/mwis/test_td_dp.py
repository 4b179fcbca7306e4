import itertools
import math
import re

import networkx as nx
import numpy as np
import pytest

from harness.problems.mwis import checked_weight
from harness.suites.instances.generators import PartialKTree
from solvers.budget import Budget
from solvers.contract import Skipped
from solvers.decomposition import TreeDecomposition
from solvers.graph import Graph
from solvers.instance import Instance
from solvers.kernels.nice_decompositions import root_decomposition
from solvers.mwis.dp.program import Program
from solvers.registry import solve
from tests.support import oracles

VARIANTS = [
    f"td-dp:free_children={frees},nice={nice},root={root}"
    for frees, nice, root in itertools.product((False, True), (False, True), ("given", "aspvall"))
]


def proved(instance, spec, **budget):
    found = solve("mwis", instance, spec, budget=Budget.start(**budget))
    assert checked_weight(instance, found.solution) == found.value == found.bound
    return found.value


def program_for(instance, decomposition, keeps_sets=True):
    rooted = root_decomposition(instance.graph, decomposition, Budget.start())
    return Program(instance, rooted, keeps_sets, Budget.start())


@pytest.mark.parametrize("spec", VARIANTS)
def test_it_equals_brute_force_on_any_decomposition(spec):
    for seed in range(120):
        instance = oracles.small_mwis(seed)
        if seed % 3:
            instance = instance.with_decomposition(oracles.random_decomposition(instance.graph, seed))
        assert proved(instance, spec) == oracles.heaviest_independent(instance), seed


@pytest.mark.parametrize(("width", "p"), [(63, 0.8), (64, 0.8), (70, 0.8), (127, 0.9), (128, 0.9), (200, 0.95)])
def test_bags_of_several_words_equal_the_heaviest_clique_of_the_complement(width, p):
    chance = np.random.default_rng(width)
    graph = PartialKTree(n=width + 12, width=width, p=p).build(chance)
    instance = Instance(graph, weights=chance.integers(0, 50, graph.vertex_count))
    complement = nx.complement(oracles.as_networkx(graph))
    optimum = max(instance.weights[clique].sum() for clique in nx.find_cliques(complement))
    wide = instance.with_decomposition(oracles.random_decomposition(graph, 1))
    assert wide.decomposition.width >= width
    assert {proved(given, spec) for given in (instance, wide) for spec in (VARIANTS[0], VARIANTS[-1])} == {optimum}


@pytest.mark.parametrize(("width", "p"), [(12, 0.5), (70, 0.9), (130, 0.97)])
def test_it_equals_the_integer_program_on_two_partial_k_trees_side_by_side(width, p):
    chance = np.random.default_rng(width)
    one, other = (PartialKTree(n=width + 60, width=width, p=p).build(chance) for _ in range(2))
    graph = Graph(2 * one.vertex_count + 3, np.concatenate((one.edges(), other.edges() + one.vertex_count)))
    instance = Instance(graph, weights=chance.integers(0, 30, graph.vertex_count))
    assert proved(instance, "td-dp") == proved(instance, "td-dp:free_children=true") == proved(instance, "mip")


def test_the_note_has_the_true_table_size_and_equation_2():
    for seed in range(30):
        graph = oracles.random_graph(seed, 11)
        decomposition, reference = oracles.random_decomposition(graph, seed), oracles.as_networkx(graph)
        bags, tree = oracles.bags_of(decomposition), decomposition.edges.tolist()
        entries = estimate = 0
        for shared in [frozenset(), *(bags[one] & bags[other] for one, other in tree)]:
            subsets = (part for size in range(len(shared) + 1) for part in itertools.combinations(shared, size))
            entries += sum(not reference.subgraph(part).edges for part in subsets)
            apart = 1 - nx.density(reference.subgraph(shared))
            estimate += sum(math.comb(len(shared), k) * apart ** math.comb(k, 2) for k in range(len(shared) + 1))
        note = solve("mwis", Instance(graph, decomposition=decomposition), "td-dp").note
        counted, estimated = map(int, re.fullmatch(r"(\d+) table entries, (\d+) estimated", note).groups())
        assert (counted, estimated) == (entries, pytest.approx(estimate, abs=0.51))


def test_aspvalls_root_needs_no_more_memory_than_any_other():
    gains = 0
    for seed in range(40):
        instance = Instance(oracles.random_graph(seed, 25, densities=(0.1, 0.15)))
        given = oracles.random_decomposition(instance.graph, seed)
        walks = [
            program_for(instance, TreeDecomposition(*given.bags, given.edges, root)).walk
            for root in range(given.bag_count)
        ]
        assert {walks[walk.best_root].need for walk in walks} == {min(walk.need for walk in walks)}
        gains += walks[given.root].need > walks[walks[0].best_root].need
    assert gains > 5


def test_freeing_the_children_solves_what_would_not_fit_otherwise():
    graph = PartialKTree(n=1500, width=30, p=0.6).build(np.random.default_rng(1))
    instance = Instance(graph, decomposition=solve("treewidth", Instance(graph), "min-fill").solution)
    with pytest.raises(Skipped, match=r"cannot fit in 3 MB: width 3.*entries estimated"):
        proved(instance, "td-dp", memory_mb=3)
    assert proved(instance, "td-dp:free_children=true", memory_mb=3) == proved(instance, "td-dp")


@pytest.mark.parametrize("spec", [VARIANTS[0], VARIANTS[-1]])
def test_a_wide_sparse_graph_is_skipped_with_the_estimate(spec):
    instance = Instance(Graph.from_networkx(nx.random_regular_graph(4, 1000, 1)))
    with pytest.raises(Skipped, match=r"the tables cannot fit in 1,000 MB: width \d+, .*e\+\d+ entries estimated"):
        proved(instance, spec, memory_mb=1000)


def test_an_estimate_that_is_far_too_high_does_not_stop_it():
    """Two cliques of 300 look like a random graph of density one half."""
    graph = Graph.from_networkx(nx.disjoint_union(nx.complete_graph(300), nx.complete_graph(300)))
    instance = Instance(graph, decomposition=TreeDecomposition.from_bags([range(600)] * 2, [(0, 1)]))
    assert program_for(instance, instance.decomposition).estimate > 1e9
    assert proved(instance, "td-dp", memory_mb=200) == 2


def test_a_root_by_number_must_exist_and_a_decomposition_must_be_the_graphs():
    path = Instance(Graph(3, [(0, 1), (1, 2)]), decomposition=TreeDecomposition.from_bags([[0, 1], [1, 2]], [(0, 1)]))
    assert proved(path, "td-dp:root=2,free_children=true") == 2
    with pytest.raises(Skipped, match="there is no bag 3"):
        proved(path, "td-dp:root=3")
    with pytest.raises(ValueError, match="not one of this graph"):
        proved(path.with_decomposition(TreeDecomposition.from_bags([[0, 1], [2]], [(0, 1)])), "td-dp")


def test_a_bag_with_a_large_set_is_skipped_whatever_the_memory():
    """Counting up to a petabyte would never end."""
    matching = Graph(200, [(vertex, vertex + 100) for vertex in range(100)])
    with pytest.raises(Skipped, match="the tables cannot fit"):
        proved(Instance(matching, decomposition=TreeDecomposition.from_bags([range(200)])), "td-dp", memory_mb=2**30)
