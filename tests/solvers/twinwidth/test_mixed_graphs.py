"""Every solver on unions of graphs of many kinds, with steps that cut it short anywhere."""

import random

import networkx as nx
import pytest

from harness.problems.twinwidth import PROBLEM
from solvers.budget import Budget
from solvers.graph import Graph
from solvers.instance import Instance
from solvers.registry import solvers_for, variant


def some_graph(chance):
    count, seed = chance.choice([1, 2, 5, 12, 40, 64, 65, 130, 257, 600]), chance.randrange(10**6)
    graph = chance.choice(
        [
            lambda: nx.gnp_random_graph(min(count, 130), chance.random(), seed),
            lambda: nx.gnm_random_graph(count, chance.randint(0, 3 * count), seed),
            lambda: nx.barabasi_albert_graph(count + 3, chance.randint(1, 3), seed),
            lambda: nx.bipartite.random_graph(chance.choice([2, 9, 70]), count, chance.random() / 3, seed),
        ]
    )()
    return nx.complement(graph) if chance.random() < 0.2 and len(graph) < 200 else graph


@pytest.mark.parametrize("seed", range(60))
def test_every_claim_holds_against_every_solver(seed):
    chance, widths, bounds = random.Random(seed), [], [0]
    instance = Instance(Graph.from_networkx(nx.disjoint_union_all(some_graph(chance) for _ in range(1 + seed % 3))))
    for name, solver in solvers_for("twinwidth").items():
        settings = {"steps": 10 ** chance.choice([0, 5, 7])} if "steps" in solver.parameters.model_fields else {}
        found = list(variant("twinwidth", name, settings).run(instance, seed, Budget.start()))
        widths += [
            PROBLEM.verified_value(instance, one.solution, one.value) for one in found if one.solution is not None
        ]
        bounds += [one.bound or 0 for one in found]
    assert max(bounds) <= min(widths)
