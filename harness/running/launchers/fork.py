"""Runs a Python solver in a forked process, which starts with the instance and the compiled code in place."""

import math
import os
import pickle
import signal
import traceback
from collections.abc import Callable
from contextlib import suppress
from functools import partial

import psutil

from harness.limits import Limits
from harness.problems.problem import Problem
from harness.running.launchers.attempt import KILLED, NO_SOLUTION, Attempt
from harness.running.launchers.child import (
    LENGTH_BYTES,
    Finished,
    Prepared,
    Started,
    Yielded,
    redirect_output,
    release_free_memory,
    solve_and_report,
)
from harness.running.launchers.output import Account
from harness.running.processes.readings import own_memory
from harness.running.processes.supervisor import Exit, Order, clear_the_way, supervise
from harness.store.rows import TracePoint
from solvers import machine
from solvers.budget import Budget, now
from solvers.compiler.decorators import StandIn, standing_in
from solvers.instance import Instance
from solvers.registry import Variant, latest
from solvers.runtime.warm_up import rehearse, warm_up

_HURRIED_GRACE_S = 0.5
_REHEARSAL_S = 0.003
# A function may yield without end. This is far more than the store keeps of a trace.
_MOST_POINTS = 100_000


def run_forked(
    variant: Variant,
    instance: Instance,
    seed: int,
    limits: Limits,
    interrupted: Callable[[], bool] = lambda: False,
    stand_in: StandIn | None = None,
) -> Attempt:
    """Kernels that the cache lacks are compiled beforehand, unless something is to `stand_in` for them."""

    def prepare(budget: Budget) -> Prepared:
        # After a fork, the first touch of each page of code and data is a fault. This takes most of them off the clock.
        with suppress(Exception):
            rehearse(variant, budget._replace(deadline=now() + _REHEARSAL_S))
        return Prepared(partial(variant.run, instance, seed))

    with standing_in(stand_in):
        if not stand_in:
            warm_up(variant)
        return run_prepared(prepare, limits, interrupted)


def run_prepared(
    prepare: Callable[[Budget], Prepared],
    limits: Limits,
    interrupted: Callable[[], bool],
    strangers: set[psutil.Process] | None = None,
    preparing_s: float = 0.0,
    reporting_on: Problem | None = None,
) -> Attempt:
    """Once `interrupted` says so, the solver is told to stop, and what it has by then or soon after is the result.

    A user's solver may be `reporting_on` a problem in the lines that it prints.
    """
    release_free_memory()
    # No solver should plan on more memory than the machine or the container has.
    budget = Budget.start(memory_mb=min(limits.memory_mb, machine.memory_bytes() // 2**20))
    if interrupted():
        budget.stop()
    reports = _Reports(own_memory()[1], reporting_on)
    readers, writers = zip(os.pipe(), os.pipe(), os.pipe(), strict=True)

    clear_the_way()
    forked_at, pid = now(), os.fork()
    if pid == 0:
        try:
            os.setpgid(0, 0)
            signal.signal(signal.SIGTERM, signal.SIG_DFL)
            os.close(readers[0])
            redirect_output(*writers[1:])
            solve_and_report(prepare, limits, budget, os.fdopen(writers[0], "wb"))
            os._exit(0)
        except BaseException:
            os.write(2, traceback.format_exc().encode())
        finally:
            os._exit(1)

    # Both sides do this, so that the group exists whichever runs first.
    with suppress(OSError):
        os.setpgid(pid, pid)
    for writer in writers:
        os.close(writer)
    stopped_at = math.inf

    def decide() -> Order:
        nonlocal stopped_at
        if reports.finished:
            return Order.RELEASE
        if interrupted():
            budget.stop()
            stopped_at = min(stopped_at, now())
        hurried = reports.attempt.best.solution is not None and now() > stopped_at + _HURRIED_GRACE_S
        deadline = reports.started.at + limits.time_s + (0 if reports.has_started else preparing_s)
        overdue = now() > min(deadline, stopped_at) + limits.grace_s
        return Order.KILL if hurried or overdue else Order.WAIT

    def most_bytes() -> int:
        # Not from the parent's size, which includes pages of libraries that the child has never touched.
        return reports.started.resident_bytes + limits.memory_mb * 2**20

    try:
        receivers = reports.receive, reports.attempt.stdout.receive, reports.attempt.stderr.receive
        pipes = dict(zip(readers, receivers, strict=True))
        exit_ = supervise(pid, forked_at, pipes, most_bytes, decide, strangers)
    finally:
        for reader in readers:
            os.close(reader)
    return reports.conclude(exit_, limits, most_bytes())


class _Reports:
    """This builds the attempt from the solver's reports as they come, and keeps only the latest solution."""

    def __init__(self, resident_bytes: int, reporting_on: Problem | None) -> None:
        self.attempt = Attempt()
        self.started = Started(now(), 0.0, resident_bytes)
        self.has_started = False
        self.finished: Finished | None = None
        self._buffer = bytearray()
        self._account = reporting_on and Account(
            reporting_on, lambda: now() - self.started.at if self.has_started else 0
        )
        if self._account:
            self.attempt.listen(self._account)

    def receive(self, chunk: bytes) -> None:
        self._buffer += chunk
        while len(self._buffer) >= (end := LENGTH_BYTES + int.from_bytes(self._buffer[:LENGTH_BYTES], "big")):
            report = pickle.loads(self._buffer[LENGTH_BYTES:end])
            del self._buffer[:end]
            if isinstance(report, Yielded):
                best = self.attempt.best = latest((self.attempt.best, report.progress))
                if len(self.attempt.trace) >= _MOST_POINTS:
                    del self.attempt.trace[1::2]
                self.attempt.trace.append(TracePoint(report.solve_s, best.value, best.bound))
            elif isinstance(report, Started):
                self.started, self.has_started = report, True
            else:
                self.finished = report

    def conclude(self, exit_: Exit | None, limits: Limits, memory_bytes: int) -> Attempt:
        attempt, started, crash = self.attempt, self.started, None
        if finished := self.finished:
            attempt.solve_s, attempt.cpu_s, attempt.queued_s = finished.solve_s, finished.cpu_s, finished.queued_s
            attempt.message, attempt.exit_status = finished.message, finished.exit_status
            attempt.cut_short, peak_bytes = finished.cut_short, finished.peak_bytes
            if finished.failure == "crash":
                crash = finished.message or ""
            else:
                attempt.failure = finished.failure
        else:
            assert exit_
            attempt.solve_s = exit_.ended - started.at
            attempt.cpu_s = max(exit_.cpu_s - started.cpu_s, 0)
            attempt.queued_s = min(exit_.queued_s, max(attempt.solve_s - attempt.cpu_s, 0))
            attempt.exit_status, peak_bytes = exit_.code, exit_.reported_peak_bytes
            if exit_.sampled_peak_bytes > memory_bytes:
                attempt.fail("memout", limits.describe_memout())
            elif exit_.killed and exit_.is_by(signal.SIGKILL):
                attempt.cut_short, attempt.message = True, KILLED
            elif exit_.code != 0 or attempt.best.solution is None:
                crash = attempt.stderr.after(exit_.describe())
        if self._account:
            attempt.add_account(self._account, is_whole=finished is not None)
        if crash is not None:
            attempt.crash(crash)
        attempt.peak_mb = max(peak_bytes - started.resident_bytes, 0) / 2**20

        if attempt.failure is None and attempt.best.solution is None:
            if attempt.cut_short:
                attempt.fail("timeout", NO_SOLUTION)
            else:
                attempt.fail("crash", "the solver returned without a solution")
        return attempt
