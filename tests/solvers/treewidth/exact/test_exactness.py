"""No false claim: the searches by themselves, where no bound can end them early, and the three solvers."""

import itertools
import random

import networkx as nx
import numpy as np
import pytest

from harness.formats.graphs.numeric.graph6 import codes_in
from harness.formats.text.files import read_text
from harness.problems.contraction_certificates import checked_contraction
from harness.problems.treewidth import checked_width
from solvers.budget import Budget
from solvers.graph import Graph
from solvers.instance import Instance
from solvers.kernels.randomness import random_state
from solvers.registry import latest, solve, variant
from solvers.treewidth.exact.bag_rows import bags_of, minimalised, order_of
from solvers.treewidth.exact.bit_graphs import rows_of
from solvers.treewidth.exact.blocks import pid_search as searching
from solvers.treewidth.exact.blocks.pid_search import BlockSearch
from solvers.treewidth.exact.contraction.rtw_recursion import Recursion
from solvers.treewidth.exact.effort import UNLIMITED
from solvers.treewidth.exact.proof import Proof
from solvers.treewidth.exact.separators.safe_split import SafeSplit
from solvers.treewidth.orders.elimination_tree import elimination_tree
from tests.support import oracles
from tests.support.bit_sets import connected_graph
from tests.support.subset_dp import treewidth

BUDGET = Budget.start()
EXACT = ["pid", "rtw", "rtw:jumps=true", "auto"]


def width_of_order(graph, order):
    assert sorted(order) == list(range(graph.vertex_count))
    return elimination_tree(graph.adjacency, order).width


def shuffled(graph, seed):
    return np.random.default_rng(seed).permutation(graph.vertex_count).astype(np.int32)


def assert_searches_decide(graph, optimum):
    rows = rows_of(graph.adjacency)
    for width, largest_first in itertools.product(range(max(optimum - 1, 0), optimum + 1), (True, False)):
        search = BlockSearch(rows, width, BUDGET)
        search.advance(UNLIMITED, largest_first)
        assert (search.is_solved, search.is_refuted) == (width == optimum, width < optimum)
        if search.is_solved:
            assert width_of_order(graph, order_of(search.tree(), len(rows))) == optimum


def assert_proves(graph, optimum, spec, seed=1):
    instance = Instance(graph)
    steps = list(variant("treewidth", spec).run(instance, seed, BUDGET))
    found = latest(steps)
    assert checked_width(instance, found.solution) == found.value == found.bound == optimum
    assert all(step.bound <= optimum for step in steps if step.bound is not None)
    return checked_contraction(instance, found.certificate).graph if spec.startswith("rtw") else None


def assert_is_minimal(graph, width):
    assert treewidth(graph) == width
    for kept, gone in graph.edges().tolist():
        assert treewidth(Graph(graph.vertex_count, np.where(graph.edges() == gone, kept, graph.edges()))) < width


@pytest.mark.parametrize("seed", range(30))
def test_the_two_oracles_agree(seed):
    graph = oracles.random_graph(seed, 9)
    assert treewidth(graph) == oracles.treewidth(oracles.as_networkx(graph))


@pytest.mark.parametrize("spec", EXACT)
def test_the_graph_that_other_solvers_got_wrong(spec):
    assert_proves(Graph.from_networkx(nx.from_graph6_bytes(b"I~~}vPlr_")), 5, spec)


@pytest.mark.parametrize("share", range(4))
def test_every_graph_of_up_to_eight_vertices(public_instances, share):
    path = public_instances / "treewidth/format-tests/n_upto_8.graph6"
    published = path.read_text().splitlines()
    for line, code in list(codes_in(read_text(path)))[share::4]:
        graph = Graph.from_networkx(nx.from_graph6_bytes(code))
        optimum = treewidth(graph)
        assert optimum == int(published[line - 1].split()[1])
        assert_proves(graph, optimum, "pid")
        assert_proves(graph, optimum, "auto")
        assert treewidth(assert_proves(graph, optimum, "rtw")) == optimum
        if nx.is_connected(oracles.as_networkx(graph)):
            assert_searches_decide(graph, optimum)


@pytest.mark.parametrize("hundred", range(20))
def test_random_graphs_of_up_to_fourteen_vertices(hundred):
    for seed in range(100 * hundred, 100 * hundred + 100):
        graph = connected_graph(seed, 9, 14)
        optimum = treewidth(graph)
        assert_searches_decide(graph, optimum)
        assert_proves(graph, optimum, "pid", seed)
        certificate = assert_proves(graph, optimum, EXACT[1 + seed % 3], seed)
        if certificate and seed % 4 == 0:
            assert_is_minimal(certificate, optimum)


@pytest.mark.parametrize("seed", range(60))
def test_the_recursion_from_a_poor_start_and_with_tables_that_keep_filling_up(seed, monkeypatch):
    monkeypatch.setattr(searching, "_FIRST_CAPACITY", 12)
    monkeypatch.setattr(searching, "_FIRST_PATIENCE", 1)
    graph = connected_graph(seed, 12, 17)
    optimum, rows = treewidth(graph), rows_of(graph.adjacency)
    bags = minimalised(rows, bags_of(rows, shuffled(graph, seed)), BUDGET)
    yes, no = (Recursion(rows, bags, optimum - less, seed % 2 == 1, random_state(seed), BUDGET) for less in (0, 1))
    list(yes.steps()), list(no.steps())
    assert yes.obstacle is None and width_of_order(graph, order_of(yes.tree, len(rows))) == optimum
    assert no.tree is None and treewidth(checked_contraction(Instance(graph), no.obstacle).graph) == optimum


def glued(seed, count):
    """Small graphs that share a few vertices each, or none."""
    chance, graph = random.Random(seed), nx.Graph()
    while len(graph) < count:
        part = connected_graph(chance.getrandbits(30), 3, 7)
        shared = chance.sample(list(graph), min(len(graph), chance.choice([0, 1, 2, 2, 3, 3])))
        names = [*shared, *range(len(graph), len(graph) + part.vertex_count - len(shared))]
        graph.add_edges_from((names[one], names[other]) for one, other in part.edges().tolist())
    return Graph.from_networkx(graph)


@pytest.mark.parametrize("seed", range(80))
def test_each_piece_is_a_contraction_and_together_they_keep_the_treewidth(seed):
    graph = glued(seed, 11)
    split, widths = SafeSplit(graph, shuffled(graph, seed), BUDGET), []
    for width, top in split.waiting:
        piece = split.piece(top)
        assert checked_contraction(Instance(graph), split.labels(top)).graph.digest == piece.digest
        assert width_of_order(piece, np.arange(piece.vertex_count, dtype=np.int32)) == width
        widths.append(treewidth(piece))
    assert max(widths) == treewidth(graph)

    for prove in (Proof.by_search, Proof.from_below):
        proof = Proof(graph, shuffled(graph, seed), 0, seed, BUDGET)
        list(prove(proof))
        assert proof.bound == width_of_order(graph, proof.pieces.order()) == max(widths)


def test_an_almost_clique_separator_is_found_safe():
    graph = nx.compose(nx.complete_graph(4), nx.path_graph([0, *range(5, 12), 4]))
    graph.add_edges_from([(8, 1), (9, 2), (10, 3), *((12, other) for other in range(5))])
    order = np.array([*range(5, 13), *range(5)], np.int32)
    split = SafeSplit(Graph(13, list(graph.edges)), order, BUDGET)
    assert {12, 0, 1, 2, 3, 4} in [set(split.vertices(top).tolist()) for _, top in split.waiting]


@pytest.mark.parametrize("spec", EXACT)
@pytest.mark.parametrize(
    ("graph", "optimum"),
    [
        (nx.grid_2d_graph(5, 40), 5),
        (nx.complete_multipartite_graph(3, 3, *[1] * 125), 128),
        (nx.complete_bipartite_graph(4, 150), 4),
        (nx.hypercube_graph(4), 6),
        (nx.line_graph(nx.complete_graph(7)), 14),
        (nx.disjoint_union_all([nx.petersen_graph()] * 30 + [nx.hypercube_graph(4), nx.empty_graph(2)]), 6),
    ],
    ids=["grid", "multipartite", "bipartite", "cube", "line-graph", "components"],
)
def test_published_treewidths_of_graphs_wider_than_a_word(graph, optimum, spec):
    assert_proves(Graph.from_networkx(graph), optimum, spec)


@pytest.mark.parametrize("seed", range(8))
def test_beyond_the_oracle_the_solvers_agree_and_pid_confirms_the_certificate(seed):
    graph = Graph.from_networkx(
        nx.random_regular_graph(3, 46 + 2 * seed, seed) if seed % 2 else nx.gnm_random_graph(70, 115, seed)
    )
    optimum = solve("treewidth", Instance(graph), "pid").value
    assert_proves(graph, optimum, "auto", seed)
    assert_proves(assert_proves(graph, optimum, "rtw:jumps=true", seed), optimum, "pid")


@pytest.mark.parametrize("spec", ["pid", "rtw", "auto:steps=400"])
def test_without_memory_it_ends_with_what_it_has(spec):
    instance = Instance(Graph.from_networkx(nx.grid_2d_graph(14, 14)))
    found = solve("treewidth", instance, spec, budget=Budget.start(memory_mb=0.5))
    assert found.bound < 14 <= checked_width(instance, found.solution) and found.certificate is None


def test_pid_raises_its_bound_on_the_way():
    instance = Instance(Graph.from_networkx(nx.grid_2d_graph(14, 14)))
    first, later = (solve("treewidth", instance, f"pid:steps={steps}").bound for steps in (1, 20))
    assert first < later < 14
