"""The inside of a forked solver's process: it times the solver, and reports each thing that it yields at once."""

import ctypes
import gc
import operator
import os
import pickle
import resource
import sys
import time
import traceback
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ExitStack, nullcontext, suppress
from dataclasses import dataclass, replace
from typing import Any, BinaryIO, NamedTuple

from harness.errors import InvalidSolution
from harness.limits import Limits
from harness.running.launchers.attempt import STOPPED
from harness.running.processes.contention import queued_seconds
from harness.running.processes.process_tree import die_with_parent
from harness.running.processes.readings import Scheduling, own_memory, scheduling_of
from harness.running.processes.supervisor import peak_resident_bytes
from harness.status import Status
from solvers.budget import Budget, now
from solvers.compiler.decorators import watch_compiler
from solvers.contract import Contradiction, Progress, Skipped

LENGTH_BYTES = 8
_LIBC = ctypes.CDLL(None)
# Looked up once, and not in each fork.
_FLUSH = _LIBC.fflush
_INHERITED: list[object] = []


class Prepared(NamedTuple):
    """The solver is ready to `start`. Its surroundings, and translating what it yields, are not timed."""

    start: Callable[[Budget], Iterator[Progress[Any]]]
    translate: Callable[[Progress[Any]], Progress[Any]] = lambda progress: progress
    surroundings: Callable[[], AbstractContextManager[None]] = nullcontext


class Started(NamedTuple):
    at: float
    cpu_s: float
    resident_bytes: int


class Yielded(NamedTuple):
    progress: Progress[Any]
    solve_s: float


class Finished(NamedTuple):
    """`exit_status` is what the solver would have ended with as a program."""

    failure: Status | None
    message: str | None
    exit_status: int | None
    cut_short: bool
    solve_s: float
    cpu_s: float
    queued_s: float
    peak_bytes: int


@dataclass
class _Stopwatch:
    """It runs only while the solver does, and not while its solutions are being sent."""

    solve_s: float = 0.0
    cpu_s: float = 0.0
    queued_s: float = 0.0

    def next(self, steps: Iterator[Progress[Any]], prepared: Prepared) -> Progress[Any] | None:
        with prepared.surroundings():
            seen, (cpu, preemptions) = scheduling_of("thread-self"), _usage()
            own, wall = time.thread_time(), time.perf_counter()
            try:
                return next(steps, None)
            finally:
                wall, own = time.perf_counter() - wall, time.thread_time() - own
                cpu, preemptions = (after - before for after, before in zip(_usage(), (cpu, preemptions), strict=True))
                later = scheduling_of("thread-self")
                threads = [Scheduling(own, later.queued_s - seen.queued_s)] if seen and later else []
                self.solve_s += wall
                self.cpu_s += cpu
                self.queued_s += queued_seconds(wall, cpu, threads, int(preemptions))


def release_free_memory() -> None:
    """Call before forking. A solver that reused the parent's freed pages would not seem to take any memory."""
    if hasattr(_LIBC, "malloc_trim"):
        _LIBC.malloc_trim(0)


def redirect_output(stdout: int, stderr: int) -> None:
    """Each line goes out as it is printed, so that a kill loses none and a report arrives on time."""
    os.dup2(stdout, 1)
    os.dup2(stderr, 2)
    # The old streams are kept, since closing them would send what the parent left in their buffers.
    _INHERITED.extend((sys.stdout, sys.stderr))
    sys.stdout, sys.stderr = (
        os.fdopen(number, "w", 1, encoding="utf-8", errors="backslashreplace", closefd=False) for number in (1, 2)
    )


def solve_and_report(prepare: Callable[[Budget], Prepared], limits: Limits, budget: Budget, reports: BinaryIO) -> None:
    die_with_parent()
    gc.freeze()
    stopwatch = _Stopwatch()
    failure: Status | None = None
    exit_status: int | None = 0
    cut_short = False
    has_compiled: Callable[[], bool] = bool
    with ExitStack() as watch:
        try:
            prepared = prepare(budget)
            # What a function compiles as it is imported is not on the clock.
            has_compiled = watch.enter_context(watch_compiler())
            _limit_address_space(own_memory()[0] + limits.memory_mb * 2**20)
            _send(reports, Started(now(), time.process_time(), _peak_bytes()))
            budget = budget._replace(deadline=now() + limits.time_s)
            steps = prepared.start(budget)
            while (progress := stopwatch.next(steps, prepared)) is not None:
                progress = prepared.translate(progress)
                value, bound = (None if claim is None else _claim(claim) for claim in (progress.value, progress.bound))
                _send(reports, Yielded(replace(progress, value=value, bound=bound), stopwatch.solve_s))
            cut_short = budget.spent()
            message = STOPPED if cut_short else None
        except (InvalidSolution, Contradiction) as fault:
            failure, message = "invalid", str(fault)
        except Skipped as reason:
            failure, message = "skipped", str(reason)
        except MemoryError:
            failure, message, exit_status = "memout", limits.describe_memout(), None
        except SystemExit as leaving:
            exit_status = leaving.code % 256 if isinstance(leaving.code, int) else int(leaving.code is not None)
            failure = "crash" if exit_status else None
            message = f"exit status {exit_status}, by sys.exit({leaving.code!r})" if exit_status else None
        except Exception as error:
            frame = traceback.extract_tb(error.__traceback__)[-1]
            failure, message = "crash", f"{type(error).__name__}: {error} (in {frame.name}, line {frame.lineno})"
            exit_status = 1
            os.write(2, _their_traceback(error).encode(errors="backslashreplace"))
        if has_compiled():
            message = "; ".join(filter(None, (message, "the time includes compiling")))
    with suppress(OSError, ValueError, AttributeError):
        sys.stdout.flush()
        sys.stderr.flush()
    _FLUSH(None)
    times = stopwatch.solve_s, stopwatch.cpu_s, stopwatch.queued_s
    _send(reports, Finished(failure, message, exit_status, cut_short, *times, _peak_bytes()))


def _their_traceback(error: Exception) -> str:
    """Leave out the launcher's own frames."""
    frames = error.__traceback__
    while frames and frames.tb_next and frames.tb_frame.f_globals.get("__package__") == __package__:
        frames = frames.tb_next
    return "".join(traceback.format_exception(type(error), error, frames))


def _usage() -> tuple[float, float]:
    """Return the processor's seconds and how often it was taken away, including children that were waited for."""
    own, children = (resource.getrusage(who) for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    return time.process_time() + children.ru_utime + children.ru_stime, own.ru_nivcsw + children.ru_nivcsw


def _peak_bytes() -> int:
    return max(peak_resident_bytes(resource.getrusage(who)) for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))


def _claim(number: int) -> int:
    """Return a plain integer that the store can hold. Anything else is the solver's crash, not the batch's."""
    if abs(number) >= 2**63:
        raise OverflowError(f"the solver yielded {number}")
    return operator.index(number)


def _limit_address_space(size: int) -> None:
    """Make an allocation over the limit a MemoryError. Where the system will not, the supervisor's samples hold it."""
    with suppress(ValueError, OSError):
        resource.setrlimit(resource.RLIMIT_AS, (size, resource.getrlimit(resource.RLIMIT_AS)[1]))


def _send(reports: BinaryIO, report: Started | Yielded | Finished) -> None:
    data = pickle.dumps(report, pickle.HIGHEST_PROTOCOL)
    reports.write(len(data).to_bytes(LENGTH_BYTES, "big"))
    reports.write(data)
    reports.flush()
