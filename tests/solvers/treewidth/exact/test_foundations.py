"""Separators, PMCs, the dynamic program over them, minimalisation and the index, each against its definition."""

import itertools
import random

import networkx as nx
import numpy as np
import pytest

from solvers.budget import Budget
from solvers.compiler.decorators import kernel
from solvers.kernels.randomness import random_state
from solvers.kernels.sieve import sift
from solvers.treewidth.exact.bag_rows import are_pmcs, bags_of, minimalised, minimalised_optimally, order_of, width_of
from solvers.treewidth.exact.bit_graphs import contracted, count_full, new_parts, rows_of, split_at
from solvers.treewidth.exact.blocks.pid_search import BlockSearch
from solvers.treewidth.exact.contraction.bag_program import INFINITE, least_weight, lightest_tree, recurrence_of
from solvers.treewidth.exact.contraction.contractors import edge_order, labels_for
from solvers.treewidth.exact.contraction.transfer import Carrier
from solvers.treewidth.exact.effort import UNLIMITED
from tests.support.bit_sets import as_rows, as_sets, connected_graph
from tests.support.oracles import as_networkx, bags_of_order, filled, is_minimal_triangulation

BUDGET = Budget.start()


@kernel
def is_minimal_separator(rows, separator):
    parts = new_parts(rows)
    return count_full(separator, parts, split_at(rows, separator, parts)) >= 2


@kernel
def sifted(blocks, block, width):
    found = np.empty(len(blocks.borders) + 64, np.int32)
    return found[: sift(blocks.sieve, blocks.table.sets, block, blocks.borders[block], block, width + 1, found)]


def minimal_triangulations(graph):
    """Each as its set of maximal cliques. Every one is the fill of some order."""
    fills = {
        frozenset(map(frozenset, filled(graph, bags_of_order(graph, order)).edges))
        for order in map(np.array, itertools.permutations(range(graph.vertex_count)))
    }
    minimal = [fill for fill in fills if not any(other < fill for other in fills)]
    return [set(map(frozenset, nx.find_cliques(nx.Graph(list(map(tuple, fill)))))) for fill in minimal]


def random_tree(graph, rows, seed):
    return bags_of(rows, np.random.default_rng(seed).permutation(graph.vertex_count).astype(np.int32))


@pytest.mark.parametrize("seed", range(25))
def test_separators_pmcs_and_the_weighted_program_agree_with_all_minimal_triangulations(seed):
    graph, chance = connected_graph(seed, 5, 6), random.Random(seed)
    reference, rows = as_networkx(graph), rows_of(graph.adjacency)
    trees = minimal_triangulations(graph)
    subsets = [
        frozenset(own) for size in range(1, len(reference) + 1) for own in itertools.combinations(reference, size)
    ]
    sets = as_rows(subsets, len(reference))
    assert set(itertools.compress(subsets, are_pmcs(rows, sets, BUDGET))) == set().union(*trees)

    def separates(removed, pair):
        return not nx.has_path(nx.restricted_view(reference, removed, []), *pair)

    for subset, bits in zip(subsets, sets, strict=True):
        pairs = itertools.combinations(set(reference) - subset, 2)
        is_minimal = any(
            separates(subset, pair) and not any(separates(subset - {one}, pair) for one in subset) for pair in pairs
        )
        assert is_minimal_separator(rows, bits) == is_minimal

    for _ in range(10):
        weights = {subset: chance.randrange(9) for subset in subsets if chance.random() < 0.8}
        recurrence = recurrence_of(rows, as_rows([*weights, *weights], len(reference)), BUDGET)
        own = np.array([weights[bag] for bag in as_sets(recurrence.bags)], np.int64)
        least = min((max(map(weights.get, tree)) for tree in trees if tree <= weights.keys()), default=INFINITE)
        assert least_weight(recurrence, own) == least
        if least < INFINITE:
            tree = set(as_sets(recurrence.bags[lightest_tree(recurrence, own, least, random_state(seed))]))
            assert tree in trees and max(map(weights.get, tree)) == least

    for order_seed in range(10):
        bags = random_tree(graph, rows, order_seed)
        within = [tree for tree in trees if all(any(bag <= other for other in as_sets(bags)) for bag in tree)]
        assert set(as_sets(minimalised(rows, bags, BUDGET))) in within
        best = set(as_sets(minimalised_optimally(rows, bags, 0, BUDGET)[0]))
        assert best in within and max(map(len, best)) == min(max(map(len, tree)) for tree in within)


@pytest.mark.parametrize("seed", range(6))
def test_orders_and_minimal_trees_across_word_boundaries(seed):
    graph = connected_graph(seed, 63 + seed, 63 + seed) if seed < 3 else connected_graph(seed, 20, 30)
    rows = rows_of(graph.adjacency)
    order = np.random.default_rng(seed).permutation(len(rows)).astype(np.int32)
    assert set(as_sets(bags_of(rows, order))) == set(map(frozenset, bags_of_order(graph, order)))
    bags = minimalised(rows, bags_of(rows, order), BUDGET)
    assert are_pmcs(rows, bags, BUDGET).all()
    assert width_of(bags_of(rows, order_of(bags, len(rows)))) == width_of(bags)
    assert seed < 3 or is_minimal_triangulation(graph, filled(graph, as_sets(bags)))


@pytest.mark.parametrize("seed", range(40))
def test_contracting_never_widens_and_uncontracting_adds_at_most_one(seed):
    graph, state = connected_graph(seed, 8, 30), random_state(seed)
    rows, carrier = rows_of(graph.adjacency), Carrier(0, state, BUDGET)
    bags = minimalised(rows, random_tree(graph, rows, seed), BUDGET)
    labels = labels_for(graph.edges()[[seed % graph.edge_count]], len(rows))
    smaller = contracted(rows, labels, len(rows) - 1)

    def carried(carry, source_rows, source, target_rows):
        found = carry(recurrence_of(source_rows, source, BUDGET), labels, target_rows)[0]
        assert are_pmcs(target_rows, found, BUDGET).all()
        pool = recurrence_of(target_rows, found, BUDGET)
        return found, least_weight(pool, np.array([len(bag) - 1 for bag in as_sets(pool.bags)]))

    down, narrower = carried(carrier.contract, rows, bags, smaller)
    assert narrower <= width_of(bags)
    assert carried(carrier.uncontract, smaller, down, rows)[1] <= narrower + 1


@pytest.mark.parametrize("seed", range(10))
def test_edges_are_ordered_by_their_deficiency(seed):
    graph = connected_graph(seed, 8, 16)
    reference = as_networkx(graph)

    def value(kept, gone):
        around = nx.contracted_nodes(reference.subgraph([gone, *reference[gone]]), kept, gone, self_loops=False)
        return nx.complement(around).number_of_edges() / reference.degree[gone]

    edges = edge_order(rows_of(graph.adjacency), random_state(seed)).tolist()
    values = [min(value(*edge), value(*edge[::-1])) for edge in edges]
    assert sorted(edges) == graph.edges().tolist() and values == sorted(values)


@pytest.mark.parametrize(("side", "width"), [(7, 6), (9, 5), (12, 4)])
def test_the_sieve_finds_what_a_scan_finds(side, width):
    rows = as_rows(
        [set(row) for row in nx.convert_node_labels_to_integers(nx.grid_2d_graph(side, side)).adj.values()], side**2
    )
    search = BlockSearch(rows, width, BUDGET)
    search.advance(UNLIMITED, largest_first=True)
    insides, borders = as_sets(search.insides), as_sets(search.borders)
    assert search.is_refuted and len(insides) > 100
    for block in random.Random(1).sample(range(len(insides)), 100):
        inside, border = insides[block], borders[block]
        scanned = [
            other
            for other in range(block)
            if border & borders[other]
            and len(border | borders[other]) <= width + 1
            and not insides[other] & (inside | border)
        ]
        assert sorted(sifted(search._blocks, block, width)) == scanned
