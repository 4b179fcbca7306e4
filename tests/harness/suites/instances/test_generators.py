import itertools

import networkx as nx
import numpy as np
import pytest

from harness.problems.catalogue import PROBLEMS
from harness.suites.instances.sources import generated
from solvers.instance import FREE
from solvers.specs import SpecError
from tests.support.oracles import as_networkx


def make(generator, problem="treewidth", seed=1, /, **settings):
    return (
        generated(PROBLEMS[problem], generator, settings, range(seed, seed + 1))[0]
        .load(PROBLEMS[problem].vertex_data)
        .instance
    )


def graph(generator, /, **settings):
    return as_networkx(make(generator, **settings).graph)


def test_a_random_graph_has_each_edge_with_probability_p():
    counts = sum(
        nx.to_numpy_array(as_networkx(make("lewis", "treewidth", seed, n=6, p=0.3).graph)) for seed in range(500)
    )
    assert all(110 < count < 190 for count in counts[np.triu_indices(6, 1)])
    assert nx.density(graph("lewis", n=30, p=1)) == 1
    assert make("lewis", n=4000).graph.degrees().mean() == pytest.approx(5, abs=0.2)


def test_regular_and_scale_free_graphs():
    assert set(make("lewis", model="regular", n=50, degree=3).graph.degrees()) == {3}
    scale_free = make("lewis", model="scale-free", n=2000, degree=2).graph
    assert scale_free.edge_count == 2 * 1998
    assert scale_free.degrees().max() > 40


def test_trees_grids_and_networks():
    assert nx.is_tree(graph("tree", n=70))
    assert nx.is_isomorphic(graph("grid", rows=3, columns=5), nx.grid_2d_graph(3, 5))
    assert nx.is_isomorphic(graph("network", name="karate"), nx.karate_club_graph())


def test_a_partial_k_tree_with_all_its_edges_is_a_k_tree():
    whole = graph("partial-k-tree", n=60, width=4, p=1)
    assert nx.chordal_graph_treewidth(whole) == 4
    assert whole.number_of_edges() == 4 * 60 - 10
    assert 85 < graph("partial-k-tree", n=60, width=4, p=0.5).number_of_edges() < 145


def test_qn_vertices_are_precoloured_with_all_k_colours():
    precolours = make("lewis", "mhv", n=100, k=25, q=0.29).precolours
    assert np.count_nonzero(precolours != FREE) == 29
    assert set(precolours) == {FREE, *range(1, 26)}


def test_the_seed_fixes_the_instance_and_precolours_leave_the_graph_alone():
    assert make("tree", "mhv", n=40).digest == make("tree", "mhv", n=40).digest != make("tree", "mhv", 2, n=40).digest
    assert make("tree", "mhv", n=40, q=0.5).graph.digest == make("tree", n=40).graph.digest


@pytest.mark.parametrize(
    ("generator", "settings", "cause"),
    [
        ("lewis", {"n": 9, "model": "regular", "degree": 3}, "no 3-regular graph on 9 vertices"),
        ("lewis", {"n": 9, "p": 0.1, "degree": 3}, "in place of degree"),
        ("lewis", {}, "parameter n is missing"),
        ("tree", {"n": 9, "k": 3}, "k is for precolours, which treewidth does not have"),
        ("grid", {"rows": 2, "cols": 2}, "did you mean 'columns'"),
        ("partial-k-tree", {"n": 4, "width": 4}, "more than 4 vertices"),
    ],
)
def test_impossible_settings_are_refused(generator, settings, cause):
    with pytest.raises(SpecError, match=cause):
        make(generator, **settings)


def has_claw(graph):
    return any(
        not graph.subgraph(trio).number_of_edges()
        for vertex in graph
        for trio in itertools.combinations(graph[vertex], 3)
    )


def has_hamiltonian_cycle(graph):
    return any(len(cycle) == len(graph) for cycle in nx.simple_cycles(graph))


@pytest.mark.parametrize(
    ("name", "belongs"),
    {
        "bipartite": nx.is_bipartite,
        "claw-free": lambda graph: not has_claw(graph),
        "cubic": lambda graph: {degree for _, degree in graph.degree} == {3},
        "eulerian": nx.is_eulerian,
        "non-hamiltonian": lambda graph: (
            not (has_hamiltonian_cycle(graph) if len(graph) < 11 else nx.is_biconnected(graph))
        ),
        "planar": nx.is_planar,
        "tree": nx.is_tree,
    }.items(),
)
def test_each_graph_is_connected_and_in_its_class(name, belongs):
    for count, seed in itertools.product([6, 8, 10, 40, *([] if name == "cubic" else [5])], range(30)):
        instance = make("class", "mhv", seed, name=name, n=count, at_least_k=True)
        made = as_networkx(instance.graph)
        assert len(made) == count and nx.is_connected(made) and belongs(made), (count, seed)
        assert np.count_nonzero(instance.precolours != FREE) == max(3, count // 10)
