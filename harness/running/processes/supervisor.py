"""Watches a process group from outside: collects its output, and ends it when its time or memory is up."""

import os
import resource
import select
import signal
import sys
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from enum import Enum, auto

import psutil

from harness.running.processes.contention import queued_seconds
from harness.running.processes.guardian import guard, post_guardian
from harness.running.processes.process_tree import ProcessTree
from solvers.budget import now

_TICK_S = 0.01
# This is all that a pipe holds. For a larger buffer, each read would map and unmap memory.
_CHUNK_BYTES = 1 << 16
_DEPARTING: list[int] = []


class Order(Enum):
    WAIT = auto()
    WAIT_FOR_ALL = auto()
    """Wait also for descendants that hold its pipes: SIGTERM ends a wrapper script before its solver has answered."""
    KILL = auto()
    RELEASE = auto()
    """The child has said all it has to. Return no Exit, but at once: clearing it away takes milliseconds."""


@dataclass(frozen=True)
class Exit:
    """`code` is negative for a signal. The kernel reports the peak of one process; samples cover the whole tree."""

    code: int
    ended: float
    killed: bool
    cpu_s: float
    queued_s: float
    reported_peak_bytes: int
    sampled_peak_bytes: int

    def describe(self) -> str:
        return f"exit status {self.code}" if self.code >= 0 else f"killed by signal: {signal.strsignal(-self.code)}"

    def is_by(self, number: signal.Signals) -> bool:
        """Shells and Java add 128 to the signal's number, and some handlers exit with the number itself."""
        return self.code in (-number, 128 + number, number)


def peak_resident_bytes(usage: resource.struct_rusage) -> int:
    return usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)


def clear_the_way() -> None:
    """Call before starting a process, so that it is guarded, and none that `supervise` let go still runs beside it."""
    post_guardian()
    _await_departures()


def _await_departures() -> None:
    while _DEPARTING:
        os.waitpid(_DEPARTING.pop(), 0)


def supervise(
    pid: int,
    started: float,
    pipes: Mapping[int, Callable[[bytes], None]],
    most_bytes: Callable[[], int],
    decide: Callable[[], Order],
    strangers: set[psutil.Process] | None,
) -> Exit | None:
    """Watch a child that leads its own process group. Each pipe's data goes to its function.

    `decide` is asked every few milliseconds. However this ends, the group and the descendants seen are killed.
    `strangers` come from `adopting`, with which that holds for all descendants.
    """
    guard(pid)
    tree = ProcessTree(pid, strangers)
    killed = reaped = False
    output = _Pipes(pipes)
    try:
        pause, order = _TICK_S / 100, Order.WAIT
        while not reaped or (order is Order.WAIT_FOR_ALL and output.open and not killed):
            if output.open:
                output.read(_TICK_S)
            else:
                # The pipes close as the process exits, so it is almost always about to be gone.
                time.sleep(pause)
                pause = min(1.5 * pause, _TICK_S)
            if not reaped:
                tree.note_scheduling(pid)
                found, status, usage = os.wait4(pid, os.WNOHANG)
                reaped = found == pid
            if reaped and order is Order.WAIT:
                break
            order = decide()
            if order is Order.RELEASE:
                output.drain()
                return None
            if not killed and (order is Order.KILL or tree.sample() > most_bytes()):
                killed = True
                tree.kill()
        ended = now()
        tree.clear_away()
        output.drain()
    finally:
        tree.kill()
        if not reaped:
            _DEPARTING.append(pid)
            if strangers is not None:
                _await_departures()
                tree.clear_away()
        guard(None)
    cpu_s = max(usage.ru_utime + usage.ru_stime + tree.orphans_cpu_s, tree.sampled_cpu_s)
    code = os.waitstatus_to_exitcode(status)
    queued_s = queued_seconds(ended - started, cpu_s, tree.scheduling.values(), usage.ru_nivcsw)
    return Exit(code, ended, killed, cpu_s, queued_s, peak_resident_bytes(usage), tree.peak_bytes)


class _Pipes:
    def __init__(self, receivers: Mapping[int, Callable[[bytes], None]]) -> None:
        self.open, self._poll = dict(receivers), select.poll()
        for descriptor in receivers:
            self._poll.register(descriptor, select.POLLIN)

    def read(self, timeout_s: float) -> bool:
        """Pass on what has come, and return whether anything happened."""
        ready = self._poll.poll(1000 * timeout_s)
        for descriptor, _ in ready:
            if chunk := os.read(descriptor, _CHUNK_BYTES):
                self.open[descriptor](chunk)
            else:
                self._poll.unregister(descriptor)
                del self.open[descriptor]
        return bool(ready)

    def drain(self) -> None:
        """Give up after a second, since a process that left the group may hold a pipe open and go on writing."""
        give_up = now() + 1
        while self.read(0) and now() < give_up:
            pass
