import networkx as nx
import numpy as np
import pytest

from harness.problems.mwis import checked_weight
from solvers.budget import Budget
from solvers.graph import Graph
from solvers.instance import Instance
from solvers.kernels.nice_decompositions import root_decomposition
from solvers.kernels.randomness import random_state
from solvers.mwis.beam.walk import bounded_walks
from solvers.registry import solve
from tests.support import oracles


def walked(instance, capacity, spec="min-fill", budget=None):
    rooted = root_decomposition(instance.graph, solve("treewidth", instance, spec).solution, Budget.start())
    (walk,) = bounded_walks(instance, rooted, [capacity], random_state(1), budget or Budget.start())
    assert walk.longest_list <= capacity
    return checked_weight(instance, np.flatnonzero(walk.chosen)), walk


def sparse(count, seed):
    graph = Graph.from_networkx(nx.gnm_random_graph(count, 2 * count, seed))
    return Instance(graph, weights=np.random.default_rng(seed).integers(1, 100, count))


@pytest.mark.parametrize("spec", ["min-fill", "mcs", "min-degree:build=bk"])
def test_a_walk_that_says_it_dropped_nothing_is_optimal(spec):
    complete = dict.fromkeys((1, 2, 5, 2**20), 0)
    for seed in range(250):
        instance = oracles.small_mwis(seed, 18)
        optimum = oracles.heaviest_independent(instance)
        for capacity in complete:
            value, walk = walked(instance, capacity, spec)
            assert value == optimum or not walk.is_complete, (seed, capacity)
            complete[capacity] += walk.is_complete
    assert 0 < complete[1] < complete[2] < complete[5] < complete[2**20] == 250


@pytest.mark.parametrize("seed", range(10))
def test_larger_graphs_agree_with_the_full_program(seed):
    instance = sparse(60, seed)
    value, walk = walked(instance, 2**20)
    assert walk.is_complete
    assert value == solve("mwis", instance, "td-dp").value


def test_the_solver_claims_a_proof_only_where_it_has_one_and_always_when_w_suffices():
    for seed in range(200):
        instance = oracles.small_mwis(seed, 16)
        optimum, width = oracles.heaviest_independent(instance), solve("treewidth", instance, "min-fill").value
        for capacity in (1, 3, 2 ** (width + 1)):
            found = solve("mwis", instance, f"bounded-dp:W={capacity}")
            assert checked_weight(instance, found.solution) == found.value <= optimum
            assert found.bound == (optimum if found.metrics["kept_all_tuples"] else None)
        assert found.value == found.bound


def test_on_graphs_too_wide_for_one_word_it_beats_greedy_and_gains_from_w():
    instances = [sparse(600, seed) for seed in range(5)]
    assert all(solve("treewidth", instance, "min-fill").value > 64 for instance in instances)
    greedy, narrow, wide = (
        sum(checked_weight(instance, solve("mwis", instance, spec).solution) for instance in instances)
        for spec in ("greedy", "bounded-dp:W=1", "bounded-dp:W=256")
    )
    assert greedy < narrow < wide


def test_four_times_the_tuples_never_give_less():
    for seed in range(3):
        values = [solve("mwis", sparse(600, seed), f"bounded-dp:W={4**power}").value for power in range(5)]
        assert values == sorted(values)


@pytest.mark.parametrize("budget", [Budget.start(0), Budget.start(memory_mb=0.2)], ids=["time", "memory"])
def test_it_goes_on_with_fewer_tuples_when_time_or_memory_is_short(budget):
    value, walk = walked(sparse(600, 1), 10**6, budget=budget)
    assert value > 0
    assert not walk.is_complete
    assert walk.longest_list < 100
