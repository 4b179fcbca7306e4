"""Solvers that misbehave in every way: each must end as a measurement with the right status."""

import mmap
import os
import signal
import subprocess
import sys
import time

import numpy as np
import pytest

from harness.limits import Limits
from harness.problems.mhv import PROBLEM
from harness.running.launchers import child as solving
from harness.running.launchers.attempt import KILLED, STOPPED
from harness.running.launchers.fork import run_forked
from harness.running.worker.answer_check import judge, trace_of
from solvers.contract import Contradiction, Parameters, Progress, Skipped, Solver
from solvers.graph import Graph
from solvers.instance import FREE, Instance
from solvers.registry import Variant, solve
from tests.support.processes import assert_ends

INSTANCE = Instance(Graph(4, [(0, 1), (0, 2), (0, 3)]), [FREE, 1, 1, 2])
POOR, BEST = Progress(np.array([2, 1, 1, 2]), 1), Progress(np.array([1, 1, 1, 2]), 2)


def attempt_of(behave, **limits):
    def function(instance, _parameters, _seed, budget):
        if instance is INSTANCE:
            yield from behave(budget) or ()

    return run_forked(
        Variant(Solver("mhv", "test", "", Parameters, function), Parameters()), INSTANCE, 1, Limits(**limits)
    )


def measured(behave, **limits):
    return judge(PROBLEM, INSTANCE, attempt_of(behave, **limits))


def spin_deafly():
    signal.signal(signal.SIGTERM, signal.SIG_IGN)
    while True:
        pass


def test_the_yields_are_the_trace():
    attempt = attempt_of(lambda _: [POOR, Progress(bound=3), Progress(BEST.solution), Progress(bound=2)])
    result = judge(PROBLEM, INSTANCE, attempt)
    assert (result.status, result.value, result.bound, result.message) == ("ok", 2, 2, None)
    assert [point[1:] for point in trace_of(attempt, result)] == [(1, None), (1, 3), (None, 3), (2, 2)]


def test_a_solver_that_ignores_its_time_limit_is_killed():
    result = measured(lambda _: spin_deafly(), time_s=0.1)
    assert (result.status, result.value) == ("timeout", None)
    assert result.solve_s > 0.1
    assert result.cpu_s > 0


def test_what_it_yielded_before_it_was_killed_counts():
    def behave(_):
        yield POOR
        spin_deafly()

    result = measured(behave, time_s=0.1)
    assert (result.status, result.value, result.message) == ("ok", 1, KILLED)


def test_an_anytime_solver_that_stops_at_its_limit_is_ok_and_says_so():
    def behave(budget):
        yield POOR
        while not budget.spent():
            time.sleep(0.001)

    assert measured(behave, time_s=0.05).message == STOPPED


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux limits the address space")
def test_an_allocation_over_the_limit_is_a_memout():
    assert measured(lambda _: np.ones(2**27), memory_mb=200).status == "memout"


def test_the_memory_limit_also_holds_where_the_system_does_not_enforce_it(monkeypatch, tmp_path):
    def behave(_):
        _held = np.ones(2**24)
        spin_deafly()

    # Like libraries, this is resident in the parent and not in its child, so it must not add to the allowance.
    mapped = np.memmap(tmp_path / "library", np.uint8, "w+", shape=2**27)
    assert not mapped.any()
    monkeypatch.setattr(solving, "_limit_address_space", lambda _: None)
    assert measured(behave, memory_mb=50, time_s=20).status == "memout"


def test_peak_memory_is_the_solvers_own():
    def behave(_):
        np.frombuffer(mmap.mmap(-1, 80 * 2**20), np.uint8).fill(1)
        yield BEST

    _the_parents = np.ones(2**24)
    assert measured(behave).peak_mb == pytest.approx(80, abs=8)
    assert measured(lambda _: [BEST]).peak_mb < 8


def raising(error):
    def behave(_):
        raise error

    return behave


def dying(_):
    os.write(2, b"last words")
    os.kill(os.getpid(), signal.SIGKILL)


@pytest.mark.parametrize(
    ("behave", "status", "message"),
    [
        (raising(KeyError("oops")), "crash", "KeyError: 'oops' (in behave"),
        (raising(Skipped("too wide")), "skipped", "too wide"),
        (raising(Contradiction(3, 2)), "invalid", "it found the value 3, beyond its own bound of 2"),
        (dying, "crash", "last words"),
        (lambda _: os._exit(0), "crash", "exit status 0"),
        (lambda _: [], "crash", "returned without a solution"),
        (lambda _: [Progress(BEST.solution, 2, bound=2.5)], "crash", "TypeError"),
        (lambda _: [Progress(BEST.solution, 4, bound=4)], "invalid", "states the value 4, but its value is 2"),
        (lambda _: [Progress(np.ones(4, int), 4)], "invalid", "vertex 4 is precoloured 2"),
    ],
)
def test_a_failure_has_its_status_and_reason_and_no_numbers(behave, status, message):
    result = measured(behave)
    assert (result.status, result.value, result.bound) == (status, None, None)
    assert message in result.message


def test_a_solver_cannot_change_the_instance_that_it_is_checked_against():
    def behave(_):
        INSTANCE.precolours = np.full(4, FREE)
        yield Progress(np.ones(4, int), 4)

    assert measured(behave).status == "invalid"


def test_compiling_on_the_clock_is_reported():
    def behave(_):
        import numba

        numba.njit(lambda: 1)()
        yield BEST

    solve("mhv", INSTANCE, "greedy")
    assert measured(behave, time_s=60).message == "the time includes compiling"


def test_a_solvers_children_do_not_outlive_it():
    def behave(_):
        raise Skipped(subprocess.Popen([sys.executable, "-c", "import time; time.sleep(600)"]).pid)

    assert_ends(int(measured(behave).message))
