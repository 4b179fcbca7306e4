"""What every registered solver must do."""

import itertools
import math
import pickle
from functools import cache

import networkx as nx
import pytest

from harness.limits import Limits
from harness.problems.catalogue import PROBLEMS
from harness.running.launchers import fork
from harness.running.launchers.attempt import KILLED
from harness.running.launchers.fork import run_forked
from solvers.budget import Budget
from solvers.compiler.decorators import watch_compiler
from solvers.graph import Graph
from solvers.registry import latest, solvers_for, variant
from solvers.runtime.warm_up import warm_up
from tests.support.oracles import hard_mhv, precolour

GRAPHS = {
    "empty": (nx.empty_graph(0), {"mhv": 0, "treewidth": -1, "twinwidth": 0, "treedepth": 0, "mwis": 0}),
    "single-vertex": (nx.empty_graph(1), {"mhv": 1, "treewidth": 0, "twinwidth": 0, "treedepth": 1, "mwis": 1}),
    "edgeless": (nx.empty_graph(7), {"mhv": 7, "treewidth": 0, "twinwidth": 0, "treedepth": 1, "mwis": 7}),
    "disconnected": (nx.disjoint_union_all([nx.cycle_graph(5), nx.empty_graph(1), nx.path_graph(4)]), {"treewidth": 2}),
    "complete": (nx.complete_graph(6), {"treewidth": 5, "twinwidth": 0, "treedepth": 6, "mwis": 1}),
    "petersen": (nx.petersen_graph(), {}),
}


SPECS = [(problem, name) for problem in PROBLEMS for name in solvers_for(problem)]
SPECS += [("mhv", f"{name}:reduce={name != 'auto'}") for name in solvers_for("mhv")]
SPECS += [("mwis", "td-dp:free_children=true,nice=true,root=aspvall"), ("treedepth", "fluid:strategy=communities")]


@pytest.fixture(params=SPECS, ids="/".join)
def solver(request):
    chosen = variant(*request.param)
    if chosen.solver.libraries and chosen.solver.name != "auto":
        pytest.importorskip(*chosen.solver.libraries)
    warm_up(chosen)
    return chosen


def instance_of(graph):
    return precolour(Graph.from_networkx(graph), seed=3)


@pytest.mark.parametrize("name", GRAPHS)
@pytest.mark.parametrize("share", [0, 0.4, 1])
def test_every_yield_is_valid_true_to_its_claims_and_better_than_the_last(solver, name, share):
    problem, (graph, optima) = PROBLEMS[solver.solver.problem], GRAPHS[name]
    instance = precolour(Graph.from_networkx(graph), seed=3, share=share)
    steps = list(solver.run(instance, 1, Budget.start()))
    values = [
        problem.verified_value(instance, step.solution, step.value) for step in steps if step.solution is not None
    ]
    sign = 1 if problem.maximise else -1

    assert values
    assert all(sign * earlier < sign * later for earlier, later in itertools.pairwise(values))
    assert all(sign * step.bound >= sign * values[-1] for step in steps if step.bound is not None)
    assert values[-1] == optima.get(problem.name, values[-1])


def test_the_same_seed_gives_the_same_answer(solver):
    instance = instance_of(nx.gnm_random_graph(16, 26, seed=5))
    first, second = (latest(solver.run(instance, 7, Budget.start())) for _ in range(2))
    assert pickle.dumps(first) == pickle.dumps(second)


@pytest.mark.parametrize(
    ("problem", "name"), [spec for spec in SPECS if "steps" in variant(*spec).solver.parameters.model_fields]
)
def test_with_steps_it_ends_without_a_time_limit_and_the_same_way_each_time(problem, name):
    instance, chosen = hard_mhv(1, 150), variant(problem, name, {"steps": 3})
    first, second = (latest(chosen.run(instance, 7, Budget.start(limit))) for limit in (math.inf, 1000))
    assert pickle.dumps(first) == pickle.dumps(second)
    assert PROBLEMS[problem].verified_value(instance, first.solution, first.value)


@cache
def large(shape):
    return instance_of(nx.gnm_random_graph(30_000, 120_000, seed=1) if shape == "wide" else nx.grid_2d_graph(7, 400))


class Patient(Limits):
    """Far longer than any solver takes to stop, and far shorter than the slow ones take to finish."""

    grace_s = 20


@pytest.mark.parametrize("by_signal", [False, True], ids=["deadline", "stop-flag"])
@pytest.mark.parametrize("shape", ["wide", "narrow"])
def test_it_stops_by_itself_when_the_budget_is_spent(solver, shape, by_signal, monkeypatch):
    monkeypatch.setattr(fork, "_HURRIED_GRACE_S", Patient.grace_s)
    instance, polls = large(shape), itertools.count()
    limits = Patient(math.inf if by_signal else 0.05)
    attempt = run_forked(solver, instance, 1, limits, interrupted=lambda: by_signal and next(polls) > 5)

    assert attempt.failure in (None, "timeout", "skipped")
    assert attempt.message != KILLED
    if attempt.failure is None:
        PROBLEMS[solver.solver.problem].verified_value(instance, attempt.best.solution, attempt.best.value)


def test_nothing_compiles_after_the_warm_up(solver):
    graphs = [graph for graph, _ in GRAPHS.values()] + [nx.random_labeled_tree(5000, seed=1), nx.grid_2d_graph(4, 50)]
    instances = [instance_of(graph) for graph in graphs] + [hard_mhv(1)]
    with watch_compiler() as has_compiled:
        for instance in instances:
            latest(solver.run(instance, 2**63 - 1, Budget.start(0.1)))
        assert not has_compiled()


def test_it_and_its_parameters_are_described(solver):
    assert solver.solver.summary
    assert all(field.description for field in solver.solver.parameters.model_fields.values())
