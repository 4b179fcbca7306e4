"""What every registered solver must do."""

import itertools
import math
import pickle
import sys
from contextlib import suppress
from functools import cache
from unittest import mock

import networkx as nx
import numpy as np
import pytest

from harness.limits import Limits
from harness.problems.catalogue import PROBLEMS
from harness.running.launchers import fork
from harness.running.launchers.attempt import KILLED
from harness.running.launchers.fork import run_forked
from solvers.budget import Budget
from solvers.compiler.decorators import watch_compiler
from solvers.contract import Skipped
from solvers.graph import Graph
from solvers.instance import Instance
from solvers.registry import latest, solve, solvers_for, variant
from solvers.runtime.warm_up import warm_up
from tests.support import oracles
from tests.support.oracles import hard_mhv, precolour

GRAPHS = {
    "empty": nx.empty_graph(0),
    "single-vertex": nx.empty_graph(1),
    "edgeless": nx.empty_graph(7),
    "disconnected": nx.disjoint_union_all([nx.cycle_graph(5), nx.empty_graph(1), nx.path_graph(4)]),
    "complete": nx.complete_graph(6),
    "petersen": nx.petersen_graph(),
}
TOO_EASY_TO_MISS = {
    **dict.fromkeys(("empty", "single-vertex", "edgeless"), PROBLEMS),
    "disconnected": ["treewidth"],
    "complete": ["treewidth", "twinwidth", "treedepth", "mwis"],
    "petersen": [],
}
"""For each graph, the problems of which even the heuristics must find the optimum."""

SPECS = [(problem, name) for problem in PROBLEMS for name in solvers_for(problem)]
SPECS += [("mhv", f"{name}:reduce={name != 'auto'}") for name in solvers_for("mhv")]
SPECS += [("mwis", "td-dp:free_children=true,nice=true,root=aspvall"), ("treedepth", "fluid:strategy=communities")]
# With room for all tuples, these two are exact on every small graph.
SPECS += [("mhv", "tuple-dp:W=1"), ("mwis", "bounded-dp:W=1")]
WITH_STEPS = [spec for spec in SPECS if "steps" in variant(*spec).solver.parameters.model_fields]
IN_ONE_PASS = [("mhv", "greedy"), ("twinwidth", "balanced")]

# Nested loops each look at the budget once more on the way out.
MOST_LATER_MOMENTS = 25
# Enough to hand in an answer, and fewer than one for each vertex of a large graph.
MOST_LATER_CALLS = 2500


@pytest.fixture(params=SPECS, ids="/".join)
def solver(request):
    chosen = variant(*request.param)
    if chosen.solver.libraries and chosen.solver.name != "auto":
        pytest.importorskip(*chosen.solver.libraries)
    warm_up(chosen)
    return chosen


def instance_of(graph):
    return precolour(Graph.from_networkx(graph), seed=3)


@cache
def optimum_of(problem, name, share):
    instance = precolour(Graph.from_networkx(GRAPHS[name]), seed=3, share=share)
    if problem == "mhv":
        return oracles.most_happy(instance)
    if problem == "mwis":
        return oracles.heaviest_independent(instance)
    return getattr(oracles, problem)(GRAPHS[name])


def checked_values(problem, instance, steps, optimum):
    """Return the checker's values of the solutions, after holding each claim against the checker and the optimum."""
    found = [step for step in steps if step.solution is not None]
    values = [problem.check(instance, step.solution) for step in found]
    assert all(step.value in (None, value) for step, value in zip(found, values, strict=True))
    assert all(problem.is_better(later, earlier) for earlier, later in itertools.pairwise(values))
    assert not [value for value in values if problem.is_better(value, optimum)]
    assert not [step.bound for step in steps if step.bound is not None and problem.is_better(optimum, step.bound)]
    return values


@pytest.mark.parametrize("name", GRAPHS)
def test_every_yield_is_valid_true_to_its_claims_and_better_than_the_last(solver, name):
    problem = PROBLEMS[solver.solver.problem]
    for share in (0, 0.4, 1):
        instance = precolour(Graph.from_networkx(GRAPHS[name]), seed=3, share=share)
        optimum = optimum_of(problem.name, name, share)
        values = checked_values(problem, instance, list(solver.run(instance, 1, Budget.start())), optimum)
        assert values
        if problem.name in TOO_EASY_TO_MISS[name]:
            assert values[-1] == optimum


class StoppedRun:
    """A run that is stopped at its `moment`: when it has looked at its budget in Python, or yielded, that many times.

    The work that follows is counted in `later_moments`, and in `later_calls` of Python functions.
    """

    def __init__(self, solver, instance, moment):
        self.steps, self.later_moments, self.later_calls = [], -moment - 1, 0
        self._budget, seconds_left, profiler = Budget.start(), Budget.seconds_left, sys.getprofile()

        def look(budget):
            self._pass_a_moment()
            return seconds_left(budget)

        try:
            with mock.patch.object(Budget, "seconds_left", look), suppress(Skipped):
                self._pass_a_moment()
                for step in solver.run(instance, 1, self._budget):
                    self.steps.append(step)
                    self._pass_a_moment()
        finally:
            sys.setprofile(profiler)
        self.was_stopped = self._budget.spent()

    def _pass_a_moment(self):
        self.later_moments += 1
        assert self.later_moments <= MOST_LATER_MOMENTS, "it goes on although it has been stopped"
        if self.later_moments == 0:
            self._budget.stop()
            sys.setprofile(self._count)

    def _count(self, _frame, event, _argument):
        self.later_calls += event == "call"


@cache
def tricky(problem, seed):
    """Return an instance and its optimum. Dense ones mislead first answers, and sparse ones make first bounds tight."""
    if problem == "mhv":
        instance = hard_mhv(2 * seed, 6) if seed % 2 else oracles.small_mhv(seed + 6)
        return instance, oracles.most_happy(instance)
    count = {"treewidth": 13, "twinwidth": 16, "treedepth": 12, "mwis": 20}[problem]
    graph = nx.gnp_random_graph(count, 0.4 if seed % 2 else 0.15, seed)
    if problem == "mwis" and seed % 4 == 2:
        graph = nx.bipartite.random_graph(count // 2, count // 2, 0.3, seed)
    instance = Instance(Graph.from_networkx(graph), weights=np.random.default_rng(seed).integers(1, 4, count))
    if problem == "twinwidth":
        # On graphs that are small enough for the oracle, the first answer is already optimal.
        return instance, PROBLEMS[problem].check(instance, solve(problem, instance, "exact").solution)
    return instance, oracles.heaviest_independent(instance) if problem == "mwis" else getattr(oracles, problem)(graph)


def test_wherever_it_is_stopped_its_claims_hold_and_it_ends_after_a_few_more_steps(solver):
    problem = PROBLEMS[solver.solver.problem]
    for seed in range(8):
        instance, optimum = tricky(problem.name, seed)
        for moment in itertools.chain(range(12), (2**power for power in itertools.count(4))):
            run = StoppedRun(solver, instance, moment)
            checked_values(problem, instance, run.steps, optimum)
            # A stage that has just begun may still set up a program for HiGHS, through numpy and scipy.
            assert run.later_calls < 4 * MOST_LATER_CALLS
            if not run.was_stopped:
                break


def test_the_same_seed_gives_the_same_answer(solver):
    instance = instance_of(nx.gnm_random_graph(16, 26, seed=5))
    first, second = (latest(solver.run(instance, 7, Budget.start())) for _ in range(2))
    assert pickle.dumps(first) == pickle.dumps(second)


@pytest.mark.parametrize(("problem", "name"), WITH_STEPS)
def test_with_steps_it_ends_without_a_time_limit_and_the_same_way_each_time(problem, name):
    instance, chosen = hard_mhv(1, 150), variant(problem, name, {"steps": 3})
    first, second = (latest(chosen.run(instance, 7, Budget.start(limit))) for limit in (math.inf, 1000))
    assert pickle.dumps(first) == pickle.dumps(second)
    assert PROBLEMS[problem].verified_value(instance, first.solution, first.value)


@cache
def large(shape):
    return instance_of(nx.gnm_random_graph(30_000, 120_000, seed=1) if shape == "wide" else nx.grid_2d_graph(7, 400))


class Patient(Limits):
    """The grace only guards against a solver that never ends. How soon one ends is counted, in `StoppedRun`."""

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


@pytest.mark.parametrize("shape", ["wide", "narrow"])
def test_with_a_spent_budget_its_work_in_python_does_not_grow_with_the_graph(solver, shape):
    assert StoppedRun(solver, large(shape), 0).later_calls < MOST_LATER_CALLS


def soon_ends_by_itself(spec):
    """A library is stopped from outside, which test_foreign_calls.py checks."""
    return spec not in WITH_STEPS + IN_ONE_PASS and "brute-force" not in spec[1] and not variant(*spec).solver.libraries


@pytest.mark.parametrize("solver", list(filter(soon_ends_by_itself, SPECS)), ids="/".join, indirect=True)
def test_a_solver_that_would_soon_be_done_anyway_still_leaves_its_work_undone(solver):
    """The others would never end if their kernels did not look at the budget."""
    instance = instance_of(nx.grid_2d_graph(3, 1500))
    stopped, whole = StoppedRun(solver, instance, 0).steps, list(solver.run(instance, 1, Budget.start()))
    assert pickle.dumps(stopped) != pickle.dumps(whole)


def test_nothing_compiles_after_the_warm_up(solver):
    graphs = [*GRAPHS.values(), nx.random_labeled_tree(5000, seed=1), nx.grid_2d_graph(4, 50)]
    instances = [instance_of(graph) for graph in graphs] + [hard_mhv(1)]
    with watch_compiler() as has_compiled:
        for instance in instances:
            latest(solver.run(instance, 2**63 - 1, Budget.start(0.1)))
        assert not has_compiled()


def test_it_and_its_parameters_are_described(solver):
    assert solver.solver.summary
    assert all(field.description for field in solver.solver.parameters.model_fields.values())
