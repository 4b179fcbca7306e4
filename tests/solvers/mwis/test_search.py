import networkx as nx
import numpy as np
import pytest

from harness.problems.mwis import checked_weight
from solvers.budget import Budget
from solvers.graph import Graph
from solvers.instance import Instance
from solvers.kernels.randomness import random_state
from solvers.mwis import auto
from solvers.mwis.bounds.branch_and_bound import BranchAndBound
from solvers.mwis.bounds.cliques import partition_costs
from solvers.mwis.greedy import greedy_set
from solvers.mwis.search.chains import follow_chains
from solvers.mwis.search.crossover import crossed
from solvers.mwis.search.portfolio import Portfolio
from solvers.registry import latest, solve
from solvers.runtime.pacing import Pace
from tests.support import families, oracles

UNLIMITED = Budget.start()


def weighted(graph, seed, heaviest):
    """With its optimum, which networkx finds as a clique of the complement."""
    weights, complement = np.random.default_rng(seed).integers(1, heaviest + 1, len(graph)), nx.complement(graph)
    nx.set_node_attributes(complement, dict(enumerate(weights.tolist())), "weight")
    return Instance(Graph.from_networkx(graph), weights=weights), nx.max_weight_clique(complement)[1]


def test_chains_and_the_partition_bound_enclose_the_optimum():
    hits = 0
    for seed in range(100):
        instance, optimum = weighted(nx.gnp_random_graph(1 + seed % 30, 0.25, seed), seed, 50)
        graph, weights = instance.graph.adjacency, instance.weights
        chosen, _ = follow_chains(
            graph, weights, np.zeros(len(weights), bool), 10.0, 10**5, random_state(seed), UNLIMITED
        )
        value = checked_weight(instance, np.flatnonzero(chosen))
        assert value <= optimum <= partition_costs(graph, weights, np.argsort(-weights)).sum()
        hits += value == optimum
    assert hits >= 95


def test_cold_chains_never_lose_and_a_crossover_beats_both_parents():
    gains = 0
    for seed in range(30):
        instance = Instance(Graph.from_networkx(nx.random_regular_graph(3, 300, seed)), weights=np.arange(300) % 9 + 1)
        graph, weights, random = instance.graph.adjacency, instance.weights, random_state(seed)
        start = greedy_set(graph, weights, random, UNLIMITED)
        cold, hot = (follow_chains(graph, weights, start, heat, 5000, random, UNLIMITED)[0] for heat in (0.0, 9.0))
        sets = (start, cold, hot, crossed(graph, weights, cold, hot))
        first, *parents, child = (checked_weight(instance, np.flatnonzero(chosen)) for chosen in sets)
        assert first <= parents[0] <= max(parents) <= child
        gains += child > max(parents)
    assert gains > 15


@pytest.mark.parametrize(("count", "density"), [(1, 0), (9, 0), (12, 0.2), (30, 0.3), (64, 0.5), (65, 0.6), (200, 0.8)])
@pytest.mark.parametrize("heaviest", [1, 20, 10**12])
def test_branch_and_bound_is_exact_and_its_bound_holds_after_every_slice(count, density, heaviest):
    for seed in range(3 + 200 // count):
        instance, optimum = weighted(nx.gnp_random_graph(count, density, seed), seed, heaviest)
        search, value, bound = BranchAndBound(instance), (optimum - 1) * (seed % 2), np.inf
        while value < bound:
            chosen, bound, _ = search.advance(value, 1, UNLIMITED)
            value = value if chosen is None else checked_weight(instance, np.flatnonzero(chosen))
            assert value <= optimum <= bound


@pytest.mark.parametrize("seed", range(10))
def test_dense_components_are_proved_one_by_one_without_highs(seed):
    parts = [weighted(nx.gnp_random_graph(40 + 25 * part, 0.6, 3 * seed + part), seed, 10**11) for part in range(3)]
    union = nx.disjoint_union_all(oracles.as_networkx(part.graph) for part, _ in parts)
    instance = Instance(Graph.from_networkx(union), weights=np.concatenate([part.weights for part, _ in parts]))
    for found in (latest(Portfolio(instance, seed, Pace(UNLIMITED, None)).run(False)), solve("mwis", instance, "auto")):
        assert checked_weight(instance, found.solution) == found.bound == sum(optimum for _, optimum in parts)


def test_auto_opens_its_portfolio_once_if_the_slow_dynamic_program_solves_nothing(monkeypatch):
    events, open_portfolio, solve_components = [], Portfolio.open, auto._solve_components
    monkeypatch.setattr(Portfolio, "open", lambda portfolio: events.append("open") or open_portfolio(portfolio))
    monkeypatch.setattr(
        auto,
        "_solve_components",
        lambda core, is_quick, *rest: events.append(is_quick) or solve_components(core, is_quick, *rest),
    )
    graph = families.planar(6000, np.random.default_rng(1))
    instance = Instance(graph, weights=np.random.default_rng(1).integers(90, 100, graph.vertex_count))
    found = solve("mwis", instance, "auto:steps=3000000")
    assert events[events.index("open") :] == ["open", False]
    assert checked_weight(instance, found.solution) == found.value < found.bound
