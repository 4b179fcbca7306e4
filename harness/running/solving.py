"""The inside of a forked solver's process: it times the solver, and reports each thing that it yields at once."""

import ctypes
import gc
import operator
import pickle
import resource
import time
import traceback
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, nullcontext, suppress
from dataclasses import dataclass, replace
from typing import Any, BinaryIO, NamedTuple

import psutil

from harness.errors import InvalidSolution
from harness.limits import Limits
from harness.running.attempt import STOPPED
from harness.running.supervising import peak_resident_bytes
from harness.running.trees import die_with_parent
from harness.store.rows import Status
from solvers.budget import Budget, now
from solvers.compiling import watch_compiler
from solvers.contract import Progress, Skipped

LENGTH_BYTES = 8
_LIBC = ctypes.CDLL(None)


class Prepared(NamedTuple):
    """A solver that is ready for its instance. Its surroundings, and translating what it yields, are not timed."""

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
    failure: Status | None
    message: str | None
    solve_s: float
    cpu_s: float
    peak_bytes: int


@dataclass
class _Stopwatch:
    """Runs only while the solver does, and not while its solutions are being sent."""

    solve_s: float = 0.0
    cpu_s: float = 0.0

    def next(self, steps: Iterator[Progress[Any]], prepared: Prepared) -> Progress[Any] | None:
        with prepared.surroundings():
            cpu, wall = _cpu_seconds(), time.perf_counter()
            try:
                return next(steps, None)
            finally:
                self.solve_s += time.perf_counter() - wall
                self.cpu_s += _cpu_seconds() - cpu


def release_free_memory() -> None:
    """Call before forking. A solver that reused the parent's freed pages would not seem to take any memory."""
    if hasattr(_LIBC, "malloc_trim"):
        _LIBC.malloc_trim(0)


def solve_and_report(prepare: Callable[[Budget], Prepared], limits: Limits, budget: Budget, reports: BinaryIO) -> None:
    die_with_parent()
    gc.freeze()
    stopwatch = _Stopwatch()
    failure: Status | None = None
    with watch_compiler() as has_compiled:
        try:
            prepared = prepare(budget)
            _limit_address_space(psutil.Process().memory_info().vms + limits.memory_mb * 2**20)
            _send(reports, Started(now(), time.process_time(), _peak_bytes()))
            budget = budget._replace(deadline=now() + limits.time_s)
            steps = prepared.start(budget)
            while (progress := stopwatch.next(steps, prepared)) is not None:
                progress = prepared.translate(progress)
                value, bound = (None if claim is None else _claim(claim) for claim in (progress.value, progress.bound))
                _send(reports, Yielded(replace(progress, value=value, bound=bound), stopwatch.solve_s))
            message = STOPPED if budget.spent() else None
        except InvalidSolution as fault:
            failure, message = "invalid", str(fault)
        except Skipped as reason:
            failure, message = "skipped", str(reason)
        except MemoryError:
            failure, message = "memout", limits.describe_memout()
        except Exception as error:
            frame = traceback.extract_tb(error.__traceback__)[-1]
            failure, message = "crash", f"{type(error).__name__}: {error} (in {frame.name}, line {frame.lineno})"
        if has_compiled():
            message = "; ".join(filter(None, (message, "the time includes compiling")))
    _send(reports, Finished(failure, message, stopwatch.solve_s, stopwatch.cpu_s, _peak_bytes()))


def _cpu_seconds() -> float:
    """With the processes that the solver has started and waited for."""
    children = resource.getrusage(resource.RUSAGE_CHILDREN)
    return time.process_time() + children.ru_utime + children.ru_stime


def _peak_bytes() -> int:
    return max(peak_resident_bytes(resource.getrusage(who)) for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))


def _claim(number: int) -> int:
    """A plain integer that the store can hold. Anything else is the solver's crash, not the batch's."""
    if abs(number) >= 2**63:
        raise OverflowError(f"the solver yielded {number}")
    return operator.index(number)


def _limit_address_space(size: int) -> None:
    """Makes an allocation over the limit a MemoryError. Where the system will not, the supervisor's samples hold it."""
    with suppress(ValueError, OSError):
        resource.setrlimit(resource.RLIMIT_AS, (size, resource.getrlimit(resource.RLIMIT_AS)[1]))


def _send(reports: BinaryIO, report: Started | Yielded | Finished) -> None:
    data = pickle.dumps(report, pickle.HIGHEST_PROTOCOL)
    reports.write(len(data).to_bytes(LENGTH_BYTES, "big"))
    reports.write(data)
    reports.flush()
