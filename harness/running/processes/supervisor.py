"""Watches a process group from outside: collects its output, and ends it when its time or memory is up."""

import os
import resource
import selectors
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
_DEPARTING: list[int] = []


class Order(Enum):
    WAIT = auto()
    WAIT_FOR_ALL = auto()
    """Also for the descendants that hold its pipes: SIGTERM ends a wrapper script before its solver has answered."""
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
        """Also as shells and Java report it, and as a handler does that exits with the signal's number."""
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
    try:
        with selectors.DefaultSelector() as selector:
            for descriptor, receive in pipes.items():
                selector.register(descriptor, selectors.EVENT_READ, receive)
            pause, order = _TICK_S / 100, Order.WAIT
            while not reaped or (order is Order.WAIT_FOR_ALL and selector.get_map() and not killed):
                if selector.get_map():
                    _read_ready(selector, _TICK_S)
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
                    _drain(selector)
                    return None
                if not killed and (order is Order.KILL or tree.sample() > most_bytes()):
                    killed = True
                    tree.kill()
            ended = now()
            tree.clear_away()
            _drain(selector)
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


def _drain(selector: selectors.BaseSelector) -> None:
    """Not for ever, since a process that left the group may hold a pipe open and go on writing."""
    give_up = now() + 1
    while _read_ready(selector, 0) and now() < give_up:
        pass


def _read_ready(selector: selectors.BaseSelector, timeout: float) -> bool:
    ready = selector.select(timeout)
    for key, _ in ready:
        if chunk := os.read(key.fd, 1 << 20):
            key.data(chunk)
        else:
            selector.unregister(key.fd)
    return bool(ready)
