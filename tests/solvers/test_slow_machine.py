"""A repeatable run that stays within its time limit yields the same on any machine.

The machine is slowed by changing the clock that Python reads, while kernels keep the true one.
"""

import itertools
import pickle
import time
from functools import cache

import networkx as nx
import numpy as np
import pytest

from harness.problems.catalogue import PROBLEMS
from solvers import budget
from solvers.budget import Budget
from solvers.graph import Graph
from solvers.instance import Instance
from solvers.kernels.numbering import with_near_numbers
from solvers.registry import solve, solvers_for, variant
from solvers.runtime import pacing
from solvers.treewidth.orders import bags
from solvers.twinwidth.clustering import throttle
from tests.support import families
from tests.support.oracles import hard_mhv, precolour

SOLVERS = [solver for problem in PROBLEMS for solver in solvers_for(problem).values()]
STEPS = {"mhv": 4, "treewidth": 6, "treedepth": 6, "twinwidth": 30_000_000, "mwis": 10_000_000}
COUNTED = [
    (solver.problem, f"{solver.name}:steps={STEPS[solver.problem]}")
    for solver in SOLVERS
    if "steps" in solver.parameters.model_fields
]
OTHERS = [
    (solver.problem, solver.name)
    for solver in SOLVERS
    if "steps" not in solver.parameters.model_fields and not solver.plans_by_clock
]


def stalled(deadline):
    """Kernels find each share of the time used up as soon as it starts, but never the whole."""
    return lambda: time.monotonic() - 1e9


def last_moment(deadline):
    """A microsecond is left, and stays left, so nothing that is planned by the clock fits."""
    return lambda: deadline - 1e-6


def crawling(deadline):
    """Each look at the clock finds that a second has passed, of a limit that is still far away."""
    return itertools.count(time.monotonic()).__next__


def slowed(patch, clock):
    own = Budget.start(1e6, 2000)
    read = clock(own.deadline)
    for module in (budget, pacing, throttle):
        patch.setattr(module, "now", read)
    return own


def assert_same_yields(problem, spec, instance, clocks=(stalled, last_moment)):
    chosen = variant(problem, spec)
    expected = [pickle.dumps(found) for found in chosen.run(instance, 7, Budget.start(memory_mb=2000))]
    assert expected
    for clock in clocks:
        with pytest.MonkeyPatch.context() as patch:
            yielded = [pickle.dumps(found) for found in chosen.run(instance, 7, slowed(patch, clock))]
        assert yielded == expected, clock.__name__


def dressed(graph):
    weights = np.random.default_rng(1).integers(50, 100, graph.vertex_count)
    return Instance(graph, precolour(graph, 3, colours=4, share=0.1).precolours, weights=weights)


@cache
def mesh():
    return dressed(families.shuffled(families.planar(1500, np.random.default_rng(1)), 1))


def test_the_slowed_clock_does_change_what_is_planned_by_it(monkeypatch):
    graph = mesh().graph
    assert with_near_numbers(graph, Budget.start(1e6)).graph is not graph
    assert with_near_numbers(graph, slowed(monkeypatch, stalled)).graph is graph


@pytest.mark.parametrize(("problem", "spec"), [*COUNTED, ("mhv", "expansion:steps=4,reduce=true")])
def test_with_steps_the_clock_decides_nothing(problem, spec):
    assert_same_yields(problem, spec, mesh())
    assert_same_yields(problem, spec, hard_mhv(1, 40), [crawling])


def test_nor_does_it_in_the_later_stages_of_mhv():
    assert_same_yields("mhv", "auto:steps=70", hard_mhv(1, 40))


def test_nor_does_it_decide_whether_bags_are_merged(monkeypatch):
    monkeypatch.setattr(bags, "_GRACE_S", 0)
    assert_same_yields("treewidth", "flowcutter:steps=1", mesh(), [last_moment])


@pytest.mark.parametrize("rows", [30, 5], ids=["beam", "tables"])
def test_bounded_dp_gives_no_stage_a_share_of_the_time(rows):
    instance = dressed(Graph.from_networkx(nx.grid_2d_graph(rows, 900 // rows)))
    instance = instance.with_decomposition(solve("treewidth", instance, "min-fill").solution)
    assert_same_yields("mwis", "bounded-dp", instance)


@pytest.mark.parametrize(("problem", "name"), OTHERS)
def test_a_repeatable_solver_without_steps_ignores_the_speed(problem, name):
    for library in variant(problem, name).solver.libraries:
        pytest.importorskip(library)
    instance = dressed(Graph.from_networkx(nx.gnm_random_graph(12, 26, seed=5)))
    instance = instance.with_decomposition(solve("treewidth", instance, "min-fill").solution)
    # HiGHS is not started unless there is time to load its program.
    assert_same_yields(problem, name, instance, [crawling] if name == "mip" else [crawling, stalled, last_moment])


def test_steps_has_one_description():
    assert len({variant(*spec).solver.parameters.model_fields["steps"].description for spec in COUNTED}) == 1
