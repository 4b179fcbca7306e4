import tracemalloc

import networkx as nx
import pytest

from harness.problems.mhv import count_happy
from solvers.budget import Budget
from solvers.contract import Skipped
from solvers.graph import Graph
from solvers.instance import FREE, Instance
from solvers.registry import solve
from tests.support.oracles import most_happy, precolour, random_decomposition, small_mhv


@pytest.mark.parametrize("seed", range(150))
def test_exact_solvers_prove_the_true_optimum(seed):
    instance = small_mhv(seed)
    optimum = most_happy(instance)
    on_any_tree = instance.with_decomposition(random_decomposition(instance.graph, seed))
    for spec, given in [
        ("brute-force", instance),
        ("exact-dp", instance),
        ("exact-dp", on_any_tree),
        ("mip", instance),
        ("auto", instance),
    ]:
        result = solve("mhv", given, spec)
        assert result.value == result.bound == count_happy(instance, result.solution) == optimum, spec


@pytest.mark.parametrize("spec", ["exact-dp", "tuple-dp:W=1000000"])
def test_there_is_no_limit_on_the_colours(spec):
    """Each of 300 colours has a pendant path at one centre, and the colour 7000 has two."""
    colours = [*range(10, 3010, 10), 7000, 7000]
    edges = [(0, 1 + leg) for leg in range(len(colours))]
    result = solve("mhv", Instance(Graph(1 + len(colours), edges), [FREE, *colours]), spec)
    assert (result.value, result.bound, result.solution[0]) == (2, 2, 7000)


def test_exact_dp_says_why_it_is_skipped():
    instance = precolour(Graph.from_networkx(nx.complete_graph(600)), seed=1)
    with pytest.raises(
        Skipped, match=r"at width 599 the tables need at least 1,000 TB of memory, and the limit is 100 MB"
    ):
        solve("mhv", instance, "exact-dp", budget=Budget.start(memory_mb=100))


def test_exact_dps_estimate_is_the_memory_that_it_takes():
    instance = precolour(Graph.from_networkx(nx.grid_2d_graph(7, 12)), seed=2, share=0.15)
    solve("mhv", instance, "exact-dp")
    tracemalloc.start()
    solve("mhv", instance, "exact-dp")
    peak_mb = tracemalloc.get_traced_memory()[1] / 2**20
    tracemalloc.stop()

    assert peak_mb > 2
    assert solve("mhv", instance, "exact-dp", budget=Budget.start(memory_mb=1.1 * peak_mb)).bound
    with pytest.raises(Skipped):
        solve("mhv", instance, "exact-dp", budget=Budget.start(memory_mb=0.9 * peak_mb))
