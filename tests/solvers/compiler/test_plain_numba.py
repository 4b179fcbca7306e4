"""A numba that our pipeline is not tested with compiles the kernels by itself, to the same results."""

import ast
import subprocess
import sys

import pytest

from solvers.compiler.decorators import HAS_OWN_PIPELINE

SAMPLE = """
import networkx as nx, numpy as np
from harness.problems.catalogue import PROBLEMS
from solvers.compiler.decorators import HAS_OWN_PIPELINE
from solvers.graph import Graph
from solvers.instance import Instance
from solvers.registry import solve

found = []
for seed, size in enumerate((9, 70, 140)):
    chance = np.random.default_rng(seed)
    graph = Graph.from_networkx(nx.gnm_random_graph(size, 3 * size, seed))
    instance = Instance(graph, chance.choice([-1, -1, -1, 1, 2, 3], size), weights=chance.integers(1, 2**33, size))
    for name, spec in SPECS.items():
        answer, problem = solve(name, instance, spec, seed), PROBLEMS[name]
        value = problem.check(instance, answer.solution)
        found.append((name, int(answer.value), int(value), problem.write_solution(answer.solution, instance, value)))
"""
SPECS = {
    "mhv": "growth",
    "mwis": "greedy",
    "treewidth": "mcs",
    "twinwidth": "greedy",
    "treedepth": "fluid:strategy=degree,steps=2",
}


@pytest.mark.skipif(not HAS_OWN_PIPELINE, reason="under this numba, all other tests use it plainly")
def test_both_ways_give_the_same_solutions_for_every_problem():
    untested = f"import numba; numba.__version__ = 'plain-' + numba.__version__; SPECS = {SPECS}"
    printed = subprocess.check_output([sys.executable, "-c", f"{untested}{SAMPLE}print((HAS_OWN_PIPELINE, found))"])
    exec(SAMPLE, ours := {"SPECS": SPECS})
    assert ast.literal_eval(printed.decode()) == (False, ours["found"])
