"""`exact` and `auto`, and the searches behind their proofs."""

import pickle
from functools import cache

import networkx as nx
import numpy as np
import pytest

from harness.problems.twinwidth import checked_width
from solvers.budget import Budget
from solvers.graph import Graph
from solvers.instance import Instance
from solvers.registry import solve
from solvers.twinwidth.model.sequences import completed
from solvers.twinwidth.model.trigraph import new_trigraph
from solvers.twinwidth.small_graphs.beam import beam_search
from solvers.twinwidth.small_graphs.branch_and_bound import decide, least_first_peak
from solvers.twinwidth.small_graphs.states import Taste, state_of
from tests.support.oracles import twinwidth


@cache
def small(seed):
    graph = nx.gnp_random_graph(6 + seed % 3, (0.3, 0.45, 0.5, 0.7)[seed % 4], seed)
    return graph, twinwidth(graph)


def state(graph):
    return state_of(new_trigraph(Graph.from_networkx(graph).adjacency))


def width_of(graph, start):
    return checked_width(Instance(Graph.from_networkx(graph)), completed(len(graph), start))


def assert_proved(graph, spec, optimum):
    instance = Instance(Graph.from_networkx(graph))
    result = solve("twinwidth", instance, f"{spec}:steps=3000000000")
    assert checked_width(instance, result.solution) == result.value == result.bound == optimum


@pytest.mark.parametrize("seed", range(90))
def test_each_search_agrees_with_exhaustive_search(seed):
    graph, optimum = small(seed)
    assert width_of(graph, decide(state(graph), optimum, 10**7, Budget.start()).sequence) == optimum
    assert width_of(graph, beam_search(state(graph), optimum, Taste(1, 1, 1), 5000, 1, Budget.start())[0]) == optimum
    assert least_first_peak(state(graph), Budget.start()) <= optimum
    if optimum:
        assert decide(state(graph), optimum - 1, 10**7, Budget.start()).is_refuted
        assert beam_search(state(graph), optimum - 1, Taste(1, 1, 1), 5000, 1, Budget.start())[0] is None
    for spec in ("exact", "auto"):
        assert_proved(graph, spec, optimum)


def test_bits_in_later_words_count_the_same():
    """Isolated vertices push the graph across the boundary between two words, and change nothing."""
    for seed in range(30):
        graph, optimum = small(seed)
        padded = nx.disjoint_union(nx.empty_graph(60), graph)
        assert width_of(padded, decide(state(padded), optimum, 10**8, Budget.start()).sequence) == optimum
        assert not optimum or decide(state(padded), optimum - 1, 10**8, Budget.start()).is_refuted


def test_a_search_that_is_cut_short_refutes_nothing():
    grid = state(nx.grid_2d_graph(7, 7))
    for verdict in (decide(grid, 3, 1000, Budget.start()), decide(grid, 3, 10**9, Budget.start(0))):
        assert verdict.sequence is None
        assert not verdict.is_refuted


def paley(order):
    return nx.Graph(nx.paley_graph(order))


@pytest.mark.parametrize("spec", ["exact", "auto"])
@pytest.mark.parametrize(
    ("graph", "optimum"),
    [
        (nx.path_graph(200), 1),
        (nx.cycle_graph(40), 2),
        (nx.complement(nx.cycle_graph(40)), 2),
        (nx.petersen_graph(), 4),
        (nx.grid_2d_graph(5, 5), 3),
        (paley(13), 6),
        (paley(17), 8),
        (nx.lexicographic_product(nx.petersen_graph(), nx.complete_graph(40)), 4),
        (nx.disjoint_union_all([*[nx.grid_2d_graph(5, 5)] * 20, nx.empty_graph(3), nx.petersen_graph()]), 4),
    ],
    ids=["path", "cycle", "complement", "petersen", "grid", "paley-13", "paley-17", "blown-up", "components"],
)
def test_published_values_are_proved(graph, optimum, spec):
    assert_proved(graph, spec, optimum)


@pytest.mark.parametrize("seed", range(12))
def test_every_component_is_brought_down_to_the_optimum_of_the_widest(seed):
    pieces = [nx.gnm_random_graph(14, 25 + 3 * piece, 20 * seed + piece) for piece in range(12)]
    optima = [solve("twinwidth", Instance(Graph.from_networkx(piece)), "exact").bound for piece in pieces]
    union = nx.disjoint_union_all(pieces)
    shuffled = nx.empty_graph(np.random.default_rng(seed).permutation(len(union)).tolist())
    shuffled.update(union)
    assert_proved(nx.complement(shuffled) if seed % 2 else shuffled, "auto", max(optima))


@pytest.mark.parametrize("seed", range(6))
def test_a_component_whose_complement_falls_apart_is_solved_too(seed):
    pieces = [nx.gnm_random_graph(13, 26, 2 * seed + piece) for piece in range(2)]
    optima = [solve("twinwidth", Instance(Graph.from_networkx(piece)), "exact").bound for piece in pieces]
    joined = nx.complement(nx.disjoint_union_all([*pieces, nx.empty_graph(1)]))
    assert_proved(nx.disjoint_union(joined, nx.path_graph(60)), "auto", max(optima))


def test_a_subgraph_proves_what_the_graph_is_too_large_for():
    tree = nx.random_labeled_tree(3000, seed=1)
    assert_proved(tree, "auto", 2)
    assert solve("twinwidth", Instance(Graph.from_networkx(tree)), "exact").bound == 1


@pytest.mark.parametrize("spec", ["auto", "exact", "red-alert"])
def test_with_steps_the_clock_makes_no_difference(spec):
    instance = Instance(Graph.from_networkx(nx.gnm_random_graph(100 if spec == "exact" else 600, 1500, 1)))
    results = [solve("twinwidth", instance, f"{spec}:steps=50000000", 1, Budget.start(limit)) for limit in (100, 1e4)]
    assert pickle.dumps(results[0]) == pickle.dumps(results[1])
    assert checked_width(instance, results[0].solution) == results[0].value
