import networkx as nx
import numpy as np
import pytest

from harness.problems.mwis import checked_weight
from solvers.budget import Budget
from solvers.graph import Graph
from solvers.instance import Instance
from solvers.mwis.reduction.core import Core
from solvers.mwis.reduction.relaxation import reduce_further
from solvers.mwis.reduction.rules import reduce_graph
from solvers.mwis.reduction.struction import fold
from solvers.registry import solve
from tests.support import families, oracles


def lifted_weight(instance, core, spec="td-dp"):
    rest = solve("mwis", core.instance, spec)
    chosen = core.lifted(np.isin(np.arange(core.instance.graph.vertex_count), rest.solution))
    weight = checked_weight(instance, np.flatnonzero(chosen))
    assert weight >= rest.value + core.gain
    return weight, rest.value + core.gain


@pytest.mark.parametrize("reduction", [Core.reduce, Core.fold])
def test_reductions_keep_the_optimum_and_restore_a_set_that_attains_it(reduction):
    shrunk = 0
    for seed in range(500):
        core = Core(instance := oracles.small_mwis(seed))
        reduction(core, Budget.start())
        assert lifted_weight(instance, core) == (oracles.heaviest_independent(instance),) * 2, seed
        shrunk += core.instance.graph.vertex_count < np.count_nonzero(instance.weights)
    assert shrunk > 200


def test_one_pass_of_structions_lowers_the_optimum_by_the_weight_of_its_centres():
    together = 0
    for seed in range(300):
        graph = Graph.from_networkx(nx.gnm_random_graph(18, 20 + seed % 25, seed))
        weights = Instance(graph, weights=np.random.default_rng(seed).integers(1, 2 + seed % 9, 18)).weights
        if folded := fold(graph, weights, Budget.start()):
            before = oracles.heaviest_independent(Instance(graph, weights=weights))
            after = oracles.heaviest_independent(Instance(folded.graph, weights=folded.weights))
            assert before == after + weights[folded.centres].sum(), seed
            together += len(folded.centres) > 1
    assert together > 200


@pytest.mark.parametrize("seed", range(10))
def test_many_layers_of_folding_keep_the_optimum_of_a_mesh(seed):
    random = np.random.default_rng(seed)
    graph = (families.planar, families.geometric)[seed % 2](900, random)
    core = Core(instance := Instance(graph, weights=random.integers(1, 2 + 3 * seed, graph.vertex_count)))
    core.fold(Budget.start())
    assert core.instance.graph.vertex_count < graph.vertex_count
    assert lifted_weight(instance, core) == (solve("mwis", instance, "td-dp").value,) * 2
    lifted_weight(instance, core, "greedy")


def test_the_relaxation_settles_bipartite_graphs_that_no_local_rule_touches():
    for seed in range(20):
        graph = nx.bipartite.gnmk_random_graph(20, 28, 200, seed)
        instance = Instance(Graph.from_networkx(graph), weights=np.random.default_rng(seed).integers(900, 1100, 48))
        local = reduce_graph(instance.graph.adjacency, instance.weights, Budget.start())
        further = reduce_further(instance.graph, local, Budget.start())
        assert local.weights.any()
        assert (further.weights.any(), further.gain) == (False, solve("mwis", instance, "td-dp").value)
