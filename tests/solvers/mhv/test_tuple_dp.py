"""The three sanity checks of the paper's section 6.4, under every choice of rules, and the parts behind them."""

import itertools
import random
from typing import get_args

import networkx as nx
import numpy as np
import pytest

from harness.problems.mhv import count_happy
from solvers.budget import Budget
from solvers.decomposition import TreeDecomposition
from solvers.graph import Graph
from solvers.instance import FREE, Instance
from solvers.kernels.nice_decompositions import make_nice
from solvers.kernels.randomness import random_state
from solvers.kernels.selection import select_best
from solvers.mhv.model.precoloured import precoloured
from solvers.mhv.tuple_dp import TupleDpParameters, tuple_dp, walk
from solvers.mhv.tuples.backup import Join
from solvers.mhv.tuples.blend import blend
from solvers.mhv.tuples.distance import Distance, distance_weights, nearest_rows
from solvers.mhv.tuples.join import Outer
from solvers.mhv.tuples.region import region_around
from solvers.mhv.tuples.search import new_search
from solvers.mhv.tuples.tuples import P_U, H, U, new_tuples
from solvers.registry import latest, solve
from tests.support.oracles import as_networkx, happy_vertices, most_happy, precolour, random_decomposition, small_mhv

RULES = list(itertools.product(get_args(Outer), get_args(Distance), get_args(Join)))


def random_parameters(seed, **fixed):
    chance = random.Random(seed)
    outer, distance, join = RULES[seed % len(RULES)]
    weights = {f"weight_{label}": chance.randint(-10, 20) for label in ("h", "u", "ph", "pu")} if seed % 5 < 3 else {}
    return TupleDpParameters(
        **{"outer": outer, "distance": distance, "join": join, "diversity": seed % 4 * 9, **weights, **fixed}
    )


def run(instance, parameters, seed=1):
    return latest(tuple_dp(instance, parameters, seed, Budget.start()))


@pytest.mark.parametrize("seed", range(10 * len(RULES)))
def test_check_1_the_final_labels_are_true(seed):
    chance = random.Random(seed)
    count = chance.randint(5, 60)
    graph = Graph.from_networkx(nx.gnm_random_graph(count, chance.randint(count, 2 * count), seed))
    instance = precolour(graph, seed, colours=chance.randint(2, 5), share=chance.choice([0.1, 0.3]))
    parameters = random_parameters(seed, W=chance.choice([1, 2, 3, 8, 30]))
    problem, nice = precoloured(instance), make_nice(graph, random_decomposition(graph, seed), Budget.start())

    result = walk(problem, nice, parameters.rules(), random_state(seed), Budget.start())

    colours = problem.palette[result.colours]
    assert set(np.flatnonzero(result.labelled_happy)) == happy_vertices(as_networkx(graph), colours)
    assert result.happy == count_happy(instance, colours)
    assert result.score == parameters.weight_h * result.happy + parameters.weight_u * (count - result.happy)


def test_check_2_a_claim_of_optimality_is_true():
    verdicts = []
    for seed in range(300):
        instance = small_mhv(seed)
        instance = instance.with_decomposition(random_decomposition(instance.graph, seed))
        optimum = most_happy(instance)
        for capacity in (1, 3, 8, 20, 60, 1000):
            result = run(instance, random_parameters(seed, W=capacity), seed)
            assert result.bound is None or result.bound == result.value == optimum, (seed, capacity)
            verdicts.append("proved" if result.bound is not None else "short" if result.value < optimum else "unproved")
    assert min(map(verdicts.count, ("proved", "short", "unproved"))) > 100


@pytest.mark.parametrize("seed", range(200))
def test_check_3_equation_5_suffices_for_a_proof(seed):
    instance = small_mhv(seed)
    decomposition = random_decomposition(instance.graph, seed)
    capacity = (2 * instance.colour_count) ** (decomposition.width + 1)
    # The least lead of H over U, against which any other weight is large.
    parameters = random_parameters(seed, W=capacity, **({"weight_h": 1, "weight_u": 0} if seed % 5 < 3 else {}))
    result = run(instance.with_decomposition(decomposition), parameters, seed)
    assert result.value == result.bound == most_happy(instance)


def test_nothing_is_claimed_if_happiness_is_not_preferred():
    assert run(small_mhv(1), TupleDpParameters(W=10**9, weight_h=2, weight_u=2)).bound is None


def test_the_defaults_are_table_3():
    assert list(TupleDpParameters().model_dump(exclude={"decomposition", "reduce", "diversity"}).values()) == [
        67,
        15,
        -9,
        4,
        -8,
        "shorter",
        "count-outside",
        "copy",
    ]


def test_there_is_no_limit_on_the_width():
    graph = Graph.from_networkx(nx.disjoint_union(nx.complete_graph(300), nx.path_graph(3)))
    instance = Instance(graph, [2, *[FREE] * 299, 1, FREE, FREE])
    assert solve("mhv", instance, "tuple-dp").value == 303


def test_the_border_steers_the_choice_as_in_figure_3():
    """With room for one tuple, vertex 0 must take the colour that keeps its two uncoloured neighbours hopeful."""
    graph = Graph(7, [(0, 1), (0, 2), (0, 3), (1, 4), (2, 5), (3, 6)])
    one_bag = TreeDecomposition.from_bags([range(7)])
    instance = Instance(graph, [FREE, FREE, FREE, FREE, 2, 2, 1], decomposition=one_bag)
    assert {run(instance, TupleDpParameters(W=1), seed).solution[0] for seed in range(10)} == {2}
    assert {run(instance, TupleDpParameters(W=1, weight_ph=-20), seed).solution[0] for seed in range(10)} == {1}


@pytest.mark.parametrize(
    ("name", "options"), [("outer", get_args(Outer)), ("distance", get_args(Distance)[-3:]), ("join", get_args(Join))]
)
def test_each_option_has_an_effect_of_its_own(name, options):
    instances = [precolour(Graph.from_networkx(nx.gnm_random_graph(120, 280, seed)), seed) for seed in range(8)]
    answers = {
        b"".join(run(instance, TupleDpParameters(W=12, **{name: option})).solution.tobytes() for instance in instances)
        for option in options
    }
    assert len(answers) == len(options)


def search_at_join(instance, bag, forgotten, **settings):
    search = new_search(precoloured(instance), TupleDpParameters(**settings).rules(), random_state(1))
    search.forgotten_in[forgotten], search.slots[bag] = 1, range(len(bag))
    return search


@pytest.mark.parametrize(
    ("distance", "weights"),
    {
        "uniform": [1, 1, 1, 1],
        "any-outside": [1, 1, 1, 0],
        "any-border": [1, 0, 1, 0],
        "any-forgotten": [1, 1, 0, 0],
        "count-outside": [5, 1, 1, 0],
        "count-border": [3, 0, 1, 0],
        "count-forgotten": [2, 1, 0, 0],
    }.items(),
)
def test_the_seven_distance_weightings(distance, weights):
    graph = Graph(9, [(0, 1), (2, 3), (0, 4), (0, 5), (1, 5), (0, 6), (0, 7), (0, 8), (2, 8)])
    bag = np.arange(4, dtype=np.int32)
    assert distance_weights(search_at_join(Instance(graph), bag, [4, 5], distance=distance), bag, 1).tolist() == weights


@pytest.mark.parametrize("seed", range(20))
def test_the_nearest_tuple_is_found(seed):
    chance = np.random.default_rng(seed)
    outer, inner = new_tuples(15, 6), new_tuples(20, 6)
    for tuples in (outer, inner):
        tuples.cells[:] = 4 * chance.integers(3, size=tuples.cells.shape) + chance.integers(3, size=tuples.cells.shape)
        tuples.scores[:] = chance.permutation(len(tuples.scores))
    inner.cells[:, 2] = 5
    weights = chance.integers(4, size=6).astype(np.int32)

    def remoteness(cells, row):
        other = inner.cells[row]
        return weights @ (cells // 4 != other // 4) + weights @ ((cells % 4 == H) != (other % 4 == H)), -inner.scores[
            row
        ]

    expected = [min(range(20), key=lambda row, cells=cells: remoteness(cells, row)) for cells in outer.cells]
    assert nearest_rows(outer, inner, weights, Budget.start()).tolist() == expected


def test_blending_keeps_an_agreed_happy_vertex_happy():
    """The bag is the path 0-1-2, and 3 is a forgotten neighbour of 0. The tuples agree on vertex 0 alone."""
    instance = Instance(Graph(7, [(0, 1), (1, 2), (0, 3)]), [FREE] * 4 + [1, 2, 3])
    bag = np.arange(3, dtype=np.int32)
    search = search_at_join(instance, bag, [3])
    cells = np.array([4 + U, 0 + U, 0 + P_U, 8 + U], np.int32)
    blend(region_around(search, bag, 1, 2), cells, np.array([4 + H, 4 + U, 8 + U], np.int32), search.random)
    assert (cells // 4).tolist() == [1, 1, 1, 1]
    assert (cells[:3] % 4).tolist() == [H, H, H]


def test_the_best_are_selected_and_ties_for_the_last_place_are_drawn_fairly():
    scores, random_numbers = np.array([5, 9, 5, -3, 5, 7, 5, 0]), random_state(1)
    counts = np.bincount(np.concatenate([select_best(scores, 3, random_numbers) for _ in range(2000)]), minlength=8)
    assert counts[[1, 5, 3, 7]].tolist() == [2000, 2000, 0, 0]
    assert all(420 < count < 580 for count in counts[[0, 2, 4, 6]])
