import itertools
import random

import networkx as nx
import numpy as np
import pytest

from harness.problems.treedepth import checked_depth
from solvers.budget import Budget
from solvers.compiler.decorators import kernel
from solvers.graph import Graph
from solvers.instance import Instance
from solvers.registry import solve
from solvers.treedepth.orders.elimination_forest import as_cell, tree_of
from solvers.treedepth.proofs.decision import Decision
from solvers.treedepth.proofs.subtrees import CLOSING, DROPPING, FOUND, FULL, REFUTED, RUNNING
from solvers.treedepth.search.small_exact import least_depth
from solvers.treewidth.exact.bit_graphs import rows_of
from tests.solvers.treedepth.test_auto import largest_component, solved
from tests.support import oracles

EACH_WAY = (0, CLOSING, DROPPING, CLOSING | DROPPING)
UNLIMITED = Budget.start()


@kernel
def depth_by_subsets(rows):
    """The definition, over all subsets of one word."""
    depths = np.zeros(1 << len(rows), np.int8)
    for members in range(1, len(depths)):
        part, best = members & -members, len(rows)
        for _ in range(len(rows)):
            for vertex in range(len(rows)):
                if part >> vertex & 1:
                    part |= np.int64(rows[vertex, 0]) & members
        for vertex in range(len(rows)):
            if members >> vertex & 1:
                best = min(best, 1 + depths[members ^ 1 << vertex])
        depths[members] = best if part == members else max(depths[part], depths[members ^ part])
    return depths[-1]


def decided(rows, depth, rules=CLOSING | DROPPING):
    decision = Decision(rows, depth, rules)
    decision.advance(2**60, UNLIMITED)
    return decision


def assert_decided(graph, optimum, ways=EACH_WAY):
    cell = as_cell(graph)
    rows = rows_of(cell)
    for rules in ways:
        assert decided(rows, optimum - 1, rules).state == REFUTED, (graph.edges(), rules)
        decision = decided(rows, optimum, rules)
        assert decision.state == FOUND, (graph.edges(), rules)
        assert sorted(order := decision.order()) == list(range(len(rows)))
        assert tree_of(cell, order).height == optimum


def connected_graphs(count):
    return [graph for graph in nx.graph_atlas_g()[1:] if len(graph) == count and nx.is_connected(graph)]


@pytest.mark.parametrize("count", range(1, 8))
def test_every_connected_graph_of_up_to_seven_vertices(count):
    for graph in connected_graphs(count):
        assert_decided(Graph.from_networkx(graph), oracles.treedepth(graph))


def test_every_connected_graph_of_eight_vertices():
    """Each is a connected graph of seven and one more vertex. Their walks tell them apart, as the count shows."""
    seen, additions = set(), np.array(list(itertools.product((0, 1), repeat=7))[1:])
    for smaller in connected_graphs(7):
        matrices = np.zeros((127, 8, 8), np.int64)
        matrices[:, :7, :7] = nx.to_numpy_array(smaller)
        matrices[:, 7, :7] = matrices[:, :7, 7] = additions
        weighted = matrices + np.eye(8, dtype=np.int64) * 11 * matrices.sum(axis=1)[:, None]
        walks = np.sort(np.linalg.matrix_power(weighted, 8).reshape(127, 64))
        for matrix, key in zip(matrices, map(bytes, walks), strict=True):
            if key not in seen:
                seen.add(key)
                graph = Graph(8, np.argwhere(matrix))
                assert_decided(graph, depth_by_subsets(rows_of(as_cell(graph))))
    assert len(seen) == 11_117


@pytest.mark.parametrize("density", [0.12, 0.2, 0.35, 0.6, 0.85])
def test_seeded_graphs_of_up_to_fifteen_vertices(density):
    for seed in range(100):
        graph = largest_component(nx.gnp_random_graph(9 + seed % 7, density, seed))
        assert_decided(graph, depth_by_subsets(rows_of(as_cell(graph))))


@pytest.mark.parametrize("seed", range(30))
def test_larger_graphs_agree_with_the_search_from_the_top(seed):
    graph = largest_component(
        nx.random_geometric_graph(26, 0.3, seed=seed) if seed % 2 else nx.gnm_random_graph(24, 32, seed)
    )
    outcome = least_depth(as_cell(graph), graph.vertex_count, 0, 2**20, UNLIMITED)
    assert tree_of(as_cell(graph), outcome.order).height == outcome.bound
    assert_decided(graph, outcome.bound)


@pytest.mark.parametrize("count", [63, 64, 65, 127, 128, 129, 200])
def test_shuffled_cycles_of_several_words(count):
    vertices = random.Random(count).sample(range(count), count)
    assert_decided(
        Graph(count, list(itertools.pairwise([*vertices, vertices[0]]))), 1 + (count - 1).bit_length(), EACH_WAY[3:]
    )


def test_slices_and_growing_tables_change_nothing():
    rows = rows_of(as_cell(Graph.from_networkx(nx.grid_2d_graph(6, 6))))
    whole, sliced = decided(rows, 10), Decision(rows, 10)
    while sliced.state == RUNNING:
        sliced.advance(1000, UNLIMITED)
    assert (sliced.state, sliced.set_count) == (REFUTED, whole.set_count)
    assert whole.set_count > 1100
    assert whole.set_count < decided(rows, 10, 0).set_count


def test_a_search_that_is_stopped_or_full_refutes_nothing():
    rows = rows_of(as_cell(Graph.from_networkx(nx.grid_2d_graph(7, 7))))
    for budget, state in ((Budget.start(0), RUNNING), (Budget.start(memory_mb=0.5), FULL)):
        decision = Decision(rows, 13)
        decision.advance(2**60, budget)
        assert decision.state == state


def test_the_solver_says_when_it_ran_out_of_memory():
    instance = Instance(Graph.from_networkx(nx.grid_2d_graph(12, 12)))
    found = solve("treedepth", instance, "exact", budget=Budget.start(memory_mb=2))
    assert found.bound < found.value == checked_depth(instance, found.solution)
    assert found.note == "the search ran out of memory"


def test_graphs_of_several_components_get_their_treedepth_with_a_proof():
    for seed in range(200):
        parts = [oracles.as_networkx(oracles.random_graph(3 * seed + part, 11)) for part in range(3)]
        found = solved(nx.disjoint_union_all(parts), "exact", seed)
        assert found.value == found.bound == max(map(oracles.treedepth, parts)), seed


@pytest.mark.parametrize("spec", ["exact", "auto"])
@pytest.mark.parametrize(("side", "depth"), [(4, 7), (5, 9), (6, 11), (7, 13)])
def test_square_grids_have_their_depths(spec, side, depth):
    found = solved(nx.grid_2d_graph(side, side), spec)
    assert found.value == found.bound == depth
