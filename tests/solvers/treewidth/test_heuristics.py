"""The properties that define the ordering heuristics."""

import sys

import networkx as nx
import numpy as np
import pytest

from harness.problems.treewidth import checked_width
from solvers.budget import Budget
from solvers.contract import Skipped
from solvers.graph import Graph
from solvers.instance import Instance
from solvers.kernels.randomness import random_state
from solvers.registry import solve
from solvers.treewidth.amd import amd_order
from solvers.treewidth.elimination.minimal_search import minimal_order
from solvers.treewidth.mcs import mcs_order
from solvers.treewidth.mmd import mmd_order
from solvers.treewidth.orders.elimination_tree import elimination_tree
from tests.support.oracles import (
    as_networkx,
    bags_of,
    bags_of_order,
    eliminate,
    filled,
    is_minimal_triangulation,
    random_graph,
)

ELIMINATIONS = ["min-degree", "min-fill", "min-max-degree", "amd", "mmd", "metis-nd"]
SEARCHES = ["mcs", "mcs-m", "lex-m"]


def decompose(graph, spec, seed=1):
    if spec.startswith("metis-nd"):
        pytest.importorskip("pymetis")
    instance = Instance(graph)
    found = solve("treewidth", instance, spec, seed)
    assert checked_width(instance, found.solution) == found.value
    return found.solution


@pytest.mark.parametrize("name", ["mcs-m", "lex-m"])
@pytest.mark.parametrize("seed", range(30))
def test_mcs_m_and_lex_m_triangulate_minimally(name, seed):
    graph = random_graph(seed, 18, densities=(0.15, 0.2, 0.3, 0.5))
    assert is_minimal_triangulation(graph, filled(graph, bags_of(decompose(graph, name, seed))))


@pytest.mark.parametrize("name", SEARCHES)
@pytest.mark.parametrize("seed", range(30))
def test_each_search_visits_a_vertex_of_highest_label(name, seed):
    graph, arguments = random_graph(seed, 40, (0.05, 0.1, 0.3)), (-1, random_state(seed), Budget.start())
    if name == "mcs":
        order = mcs_order(graph.adjacency, *arguments)
        labelled = as_networkx(graph)
    else:
        order = minimal_order(graph.adjacency, name == "lex-m", *arguments)
        labelled = filled(graph, bags_of_order(graph, order))
    labels = {vertex: [] for vertex in labelled}
    key = tuple if name == "lex-m" else len
    for position, vertex in reversed(list(enumerate(order.tolist()))):
        assert max(map(key, labels.values())) == key(labels.pop(vertex))
        for neighbour in labels.keys() & labelled[vertex]:
            labels[neighbour].append(position)
    assert not labels


@pytest.mark.parametrize("name", [*SEARCHES, "min-fill"])
@pytest.mark.parametrize("seed", range(20))
def test_a_chordal_graph_gets_no_fill(name, seed):
    chordal = nx.complete_to_chordal_graph(as_networkx(random_graph(seed, 30, densities=(0.05, 0.1, 0.2))))[0]
    bags = bags_of(decompose(Graph.from_networkx(chordal), name, seed))
    assert set(bags) == set(map(frozenset, nx.find_cliques(chordal)))


@pytest.mark.parametrize("seed", range(40))
def test_mmd_takes_vertices_whose_degree_is_least_among_those_that_its_round_left_alone(seed):
    """Twins go together, and count neither in each other's degree, nor as touched by each other."""
    graph = random_graph(seed, 50, densities=(0.04, 0.08, 0.15))
    rest, order = as_networkx(graph), mmd_order(graph.adjacency, -1, random_state(seed), Budget.start()).tolist()
    touched = set()
    while order:
        closed = {order[0], *rest[order[0]]}
        size = next((index for index, vertex in enumerate(order) if not {vertex, *rest[vertex]} <= closed), len(order))
        if order[0] in touched:
            touched = set()
        assert len(closed) - size <= min(rest.degree(vertex) for vertex in rest if vertex not in touched)
        touched |= closed
        for vertex in order[:size]:
            eliminate(rest, vertex)
        order = order[size:]
    assert not rest


@pytest.mark.parametrize(
    "make",
    [
        lambda seed: nx.grid_2d_graph(30, 30 + seed),
        lambda seed: nx.gnm_random_graph(500, 1200, seed),
        lambda seed: nx.barabasi_albert_graph(800, 2, seed),
        lambda seed: nx.random_regular_graph(3, 600, seed),
    ],
    ids=["grid", "random", "scale-free", "cubic"],
)
def test_the_widths_and_fill_of_amd_track_those_of_cvxopt(make):
    cvxopt, their_amd = pytest.importorskip("cvxopt"), pytest.importorskip("cvxopt.amd")
    ours, theirs = [], []
    for seed in range(12):
        graph = Graph.from_networkx(make(seed))
        # Their ties go by the vertices' numbers.
        graph = Graph(graph.vertex_count, np.random.default_rng(seed).permutation(graph.vertex_count)[graph.edges()])
        tails, heads = graph.edges().T.tolist()
        order = their_amd.order(cvxopt.spmatrix(1.0, heads, tails, (graph.vertex_count,) * 2))
        theirs.append(elimination_tree(graph.adjacency, np.array(list(order), np.int32)).widths)
        order = amd_order(graph.adjacency, -1, random_state(seed), Budget.start())
        ours.append(elimination_tree(graph.adjacency, order).widths)
    assert sum(map(np.max, ours)) == pytest.approx(sum(map(np.max, theirs)), rel=0.05)
    assert sum(map(np.sum, ours)) == pytest.approx(sum(map(np.sum, theirs)), rel=0.03)


@pytest.mark.parametrize("name", ELIMINATIONS + SEARCHES)
@pytest.mark.parametrize("start", [1, 4, 34])
def test_the_start_is_eliminated_first_or_by_a_search_last(name, start):
    graph = Graph.from_networkx(nx.karate_club_graph())
    bags = bags_of(decompose(graph, f"{name}:start={start},build=bk"))
    assert len(bags) == 34
    assert bags[-1] == {start - 1} if name in SEARCHES else bags[0] == {start - 1, *as_networkx(graph)[start - 1]}


@pytest.mark.parametrize("name", ELIMINATIONS + SEARCHES)
def test_seeds_matter_and_the_build_does_not_change_the_width(name):
    graph = Graph.from_networkx(nx.grid_2d_graph(15, 15))
    found = [decompose(graph, name, seed) for seed in range(4)]
    assert len({frozenset(bags_of(decomposition)) for decomposition in found}) == 4
    assert decompose(graph, f"{name}:build=bk", 0).width == found[0].width


def test_a_start_that_the_graph_lacks_is_skipped():
    with pytest.raises(Skipped, match="no vertex 4 to start at: the graph has 3"):
        decompose(Graph(3), "amd:start=4")


def test_metis_gives_a_large_graph_the_same_answer_from_its_own_process():
    graph = Graph.from_networkx(nx.grid_2d_graph(120, 120))
    first, second = (decompose(graph, "metis-nd") for _ in range(2))
    assert bags_of(first) == bags_of(second)
    assert 120 <= first.width < 240


def test_without_pymetis_its_solver_is_skipped_and_auto_goes_on(monkeypatch):
    monkeypatch.setitem(sys.modules, "pymetis", None)
    instance = Instance(Graph.from_networkx(nx.grid_2d_graph(6, 6)))
    with pytest.raises(Skipped, match="pymetis is not installed"):
        solve("treewidth", instance, "metis-nd")
    assert decompose(instance.graph, "auto").width == 6
