import random

import networkx as nx
import numpy as np
import pytest

from harness.errors import InvalidSolution
from harness.problems import mhv, mwis, treedepth, treewidth, twinwidth
from harness.problems.catalogue import PROBLEMS
from harness.problems.contraction_certificates import checked_contraction
from solvers.decomposition import TreeDecomposition
from solvers.graph import Graph
from solvers.instance import FREE, Instance
from tests.support import oracles

PATH = Instance(Graph(4, [(0, 1), (1, 2), (2, 3)]), [1, FREE, FREE, 2])


@pytest.mark.parametrize("seed", range(40))
def test_happy_vertices_are_counted_by_the_definition(seed):
    instance = oracles.small_mhv(seed)
    free_colours = np.random.default_rng(seed).integers(instance.colour_count, size=instance.graph.vertex_count) + 1
    colours = np.where(instance.precolours == FREE, free_colours, instance.precolours)
    assert mhv.count_happy(instance, colours) == len(
        oracles.happy_vertices(oracles.as_networkx(instance.graph), colours)
    )


def test_damaged_decompositions_are_judged_by_the_definition():
    verdicts = []
    for seed in range(1500):
        chance, graph = random.Random(seed), oracles.random_graph(seed, 9)
        whole = oracles.random_decomposition(graph, seed)
        bags, edges = [whole.bag(index).tolist() for index in range(whole.bag_count)], whole.edges.tolist()
        bag = chance.choice(bags)
        if seed % 3 == 0:
            bag.remove(chance.choice(bag))
        elif seed % 3 == 1:
            bag.append(chance.randrange(graph.vertex_count))
        elif edges:
            chance.choice(edges)[1] = chance.randrange(len(bags))
        try:
            width = treewidth.checked_width(Instance(graph), TreeDecomposition.from_bags(bags, edges))
        except InvalidSolution:
            width = None
        valid = oracles.is_decomposition(oracles.as_networkx(graph), bags, edges)
        assert width == (max(map(len, bags)) - 1 if valid else None), seed
        verdicts.append(valid)
    assert 200 < sum(verdicts) < 1300


@pytest.mark.parametrize("seed", range(200))
def test_any_sequences_width_is_that_of_the_definition(seed):
    chance, graph = random.Random(seed), oracles.random_graph(seed, 14)
    alive, sequence = list(range(graph.vertex_count)), []
    while len(alive) > 1:
        sequence.append(chance.sample(alive, 2))
        alive.remove(sequence[-1][1])
    width = twinwidth.checked_width(Instance(graph), np.array(sequence, int).reshape(-1, 2))
    assert width == oracles.sequence_width(oracles.as_networkx(graph), sequence)


def test_any_parents_are_judged_by_the_definition():
    depths = []
    for seed in range(3000):
        graph, chance = oracles.random_graph(seed, 6, densities=(0.1, 0.3)), np.random.default_rng(seed)
        parents = chance.integers(-1, graph.vertex_count, graph.vertex_count)
        try:
            depths.append(treedepth.checked_depth(Instance(graph), parents))
        except InvalidSolution:
            depths.append(None)
        assert depths[-1] == oracles.forest_depth(oracles.as_networkx(graph), parents.tolist()), seed
    assert {None, 1, 2, 3, 4, 5} <= set(depths)


def test_any_set_is_judged_by_the_definition():
    verdicts = set()
    for seed in range(300):
        instance, chance = oracles.small_mwis(seed, 8), np.random.default_rng(seed)
        chosen = np.flatnonzero(chance.random(instance.graph.vertex_count) < 0.4)
        try:
            weight = mwis.checked_weight(instance, chance.permutation(chosen))
        except InvalidSolution:
            weight = None
        is_independent = not oracles.as_networkx(instance.graph).subgraph(chosen).edges
        assert weight == (sum(instance.weights[chosen].tolist()) if is_independent else None)
        verdicts.add(is_independent)
    assert verdicts == {True, False}


@pytest.mark.parametrize(
    ("problem", "solution", "cause"),
    [
        ("mhv", np.array([1, 1, 2]), "3 colours for 4 vertices"),
        ("mhv", np.array([1, 1, 2, 2, 2]), "5 colours for 4 vertices"),
        ("mhv", np.array([2, 2, 2, 2]), "vertex 1 is precoloured 1, but has colour 2"),
        ("mhv", np.array([1, 1, 1, 1]), "vertex 4 is precoloured 2, but has colour 1"),
        ("mhv", np.array([1, 3, 1, 2]), "vertex 2 has colour 3, which is not in 1..2"),
        ("mhv", np.array([1, 0, 1, 2]), "vertex 2 has colour 0"),
        ("treewidth", TreeDecomposition.from_bags([[0, 1, 2]]), "vertex 4 is in no bag"),
        ("treewidth", TreeDecomposition.from_bags([[0, 1, 2, 3, 4]]), "vertex 5 is in a bag, but not in the graph"),
        ("treewidth", TreeDecomposition.from_bags([[0, 1], [2, 3]], [(0, 1)]), "both ends of the edge 2 3"),
        ("treewidth", TreeDecomposition.from_bags([[0, 1], [1, 2, 3], [0]], [(0, 1), (1, 2)]), "vertex 1 are not conn"),
        ("treewidth", TreeDecomposition.from_bags([[0, 1, 2, 3], [], []], [(1, 2), (2, 1)]), "from bag 1 to bag 2"),
        ("treewidth", "a string", "not a tree decomposition"),
        ("treewidth", TreeDecomposition.from_bags([range(4)] * 3, [(0, 1), (1, 2), (2, 0)]), "3 bags and 3 edges"),
        ("treewidth", TreeDecomposition.from_bags([range(4)] * 3, [(0, 1)]), "3 bags and 1 edges"),
        ("twinwidth", np.array([[0, 1], [0, 2]]), "4 vertices take 3 contractions, but there are 2"),
        ("twinwidth", np.array([[0, 1], [0, 2], [0, 3], [0, 3]]), "but there are 4"),
        ("twinwidth", np.array([[0, 1], [0, 2], [0, -1]]), "vertex 0 is not in the graph"),
        ("twinwidth", np.array([[0, 1, 0], [0, 2, 0], [0, 3, 0]]), "array of pairs"),
        ("twinwidth", np.array([[0, 1], [1, 2], [0, 3]]), "contraction 2: vertex 2 has been merged already"),
        ("twinwidth", np.array([[0, 1], [0, 2], [3, 1]]), "contraction 3: vertex 2 has been merged already"),
        ("twinwidth", np.array([[0, 1], [2, 2], [0, 3]]), "contraction 2: vertex 3 cannot be merged with itself"),
        ("twinwidth", np.array([[0, 1], [0, 2], [0, 4]]), "vertex 5 is not in the graph"),
        ("treedepth", np.array([1, -1, 1]), "3 parents for 4 vertices"),
        ("treedepth", np.array([1, -1, 1, 2, 3]), "5 parents for 4 vertices"),
        ("treedepth", np.array([1, -1, 1, 4]), "vertex 4 has the parent 5, which is not a vertex"),
        ("treedepth", np.array([1, -2, 1, 2]), "vertex 2 has the parent -1"),
        ("treedepth", np.array([1, 2, 1, -1]), "the parents of vertex 1 lead into a cycle"),
        ("treedepth", np.array([1, -1, 1, 3]), "the parents of vertex 4 lead into a cycle"),
        ("treedepth", np.array([1, -1, 1, 1]), "neither end of the edge 3 4"),
        ("mwis", np.array([0, 2, 3]), "both ends of the edge 3 4"),
        ("mwis", np.array([0, 2, 0]), "vertex 1 is chosen twice"),
        ("mwis", np.array([0, 4]), "vertex 5 is chosen, but not in the graph"),
        ("mwis", np.array([-1]), "vertex 0 is chosen, but not in the graph"),
    ],
)
def test_a_wrong_solution_gets_its_reason(problem, solution, cause):
    with pytest.raises(InvalidSolution, match=cause):
        PROBLEMS[problem].check(PATH, solution)


@pytest.mark.parametrize(
    "spoil",
    [np.ndarray.tolist, lambda _: None, lambda one: one + 0.5, lambda one: one > 0, lambda one: one[:, None]],
    ids=["list", "nothing", "floats", "truth values", "another dimension"],
)
@pytest.mark.parametrize(
    ("check", "valid"),
    [
        (mhv.count_happy, [1, 1, 2, 2]),
        (twinwidth.checked_width, [[0, 1], [0, 2], [0, 3]]),
        (treedepth.checked_depth, [1, -1, 1, 2]),
        (mwis.checked_weight, [0, 2]),
        (checked_contraction, [0, 0, 1, 1]),
    ],
)
def test_only_an_array_of_integers_in_the_right_shape_is_taken(check, valid, spoil):
    check(PATH, np.array(valid))
    with pytest.raises(InvalidSolution, match=r"must be .*array of .*integers"):
        check(PATH, spoil(np.array(valid)))


def test_the_colour_0_is_allowed_where_a_vertex_is_precoloured_with_it():
    assert mhv.count_happy(Instance(PATH.graph, [0, FREE, FREE, 2]), np.array([0, 0, 0, 2])) == 2


@pytest.mark.parametrize("stated", [0, 1, 3])
def test_a_stated_value_must_be_the_true_one_even_if_it_is_worse(stated):
    assert [mwis.PROBLEM.verified_value(PATH, np.array([0, 2]), fine) for fine in (None, 2)] == [2, 2]
    with pytest.raises(InvalidSolution, match=f"states the value {stated}, but its value is 2"):
        mwis.PROBLEM.verified_value(PATH, np.array([0, 2]), stated)


def contraction_by_definition(graph, parts):
    """Return the number of parts and the edges between them, or None if these parts are no contraction."""
    members = [[vertex for vertex in graph if parts[vertex] == part] for part in range(max(parts) + 1)]
    is_valid = (
        len(parts) == len(graph)
        and min(parts) >= -1
        and all((parts[tail] == -1) == (parts[head] == -1) for tail, head in graph.edges)
        and all(own and nx.is_connected(graph.subgraph(own)) for own in members)
    )
    edges = {frozenset((parts[tail], parts[head])) for tail, head in graph.edges if parts[tail] != parts[head]}
    return (len(members), edges) if is_valid else None


def test_any_parts_are_judged_by_the_definition():
    valid = 0
    for seed in range(1000):
        chance, graph = random.Random(seed), oracles.random_graph(seed, 5)
        parts = chance.choices(range(-2, 3), [1, 4, 12, 8, 4], k=graph.vertex_count + (seed % 20 == 0))
        try:
            minor = checked_contraction(Instance(graph), np.array(parts)).graph
            found = minor.vertex_count, set(map(frozenset, minor.edges().tolist()))
        except InvalidSolution:
            found = None
        assert found == contraction_by_definition(oracles.as_networkx(graph), parts), seed
        valid += found is not None
    assert 100 < valid < 900


@pytest.mark.parametrize("seed", range(60))
def test_the_red_degree_after_each_contraction_is_that_of_the_definition(seed):
    graph, random = oracles.random_graph(seed, 12), np.random.default_rng(seed)
    reference = oracles.as_networkx(graph)
    parts, sequence, expected = {vertex: {vertex} for vertex in reference}, [], []
    while len(parts) > 1:
        sequence.append(random.choice(list(parts), 2, replace=False))
        parts = oracles.merged(parts, *sequence[-1])
        expected.append(max(oracles.red_degrees(reference, parts).values()))
    assert twinwidth.red_degrees(Instance(graph), np.array(sequence, int).reshape(-1, 2)).tolist() == expected


def test_a_million_vertices_around_one_hub_can_be_checked():
    """Anything quadratic would not end: the hub is in every bag, and is merged into each leaf in turn."""
    count = 1_000_000
    leaves = np.arange(1, count)
    spokes = np.column_stack((leaves * 0, leaves))
    star = Instance(Graph(count, spokes))
    huge_root = TreeDecomposition(
        np.concatenate(([0], count + 2 * np.arange(count))), np.concatenate((np.arange(count), spokes.ravel())), spokes
    )
    assert mhv.count_happy(star, np.ones(count, int)) == count
    assert treewidth.checked_width(star, huge_root) == count - 1
    assert treedepth.checked_depth(star, np.append(leaves, -1)) == count
    assert mwis.checked_weight(star, leaves) == count - 1
    assert twinwidth.checked_width(star, np.column_stack((leaves, leaves - 1))) == count - 2
