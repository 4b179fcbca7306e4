"""A process with all its descendants: what they take, and their end. It needs neither root nor cgroups."""

import ctypes
import os
import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress

import psutil

from harness.running.processes.guardian import post_guardian
from harness.running.processes.readings import Scheduling, scheduling_of
from solvers.budget import now

_FIRST_SAMPLE_S, _BETWEEN_SAMPLES_S = 0.02, 0.05
_PR_SET_PDEATHSIG, _PR_SET_CHILD_SUBREAPER = 1, 36
_PRCTL = ctypes.CDLL(None).prctl if sys.platform == "linux" else None


def die_with_parent() -> None:
    _prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)


@contextmanager
def adopting() -> Iterator[set[psutil.Process]]:
    """On Linux, descendants that lose their parent become our children, so that not even a daemon gets away.

    Yield the children that we have already.
    """
    post_guardian()
    _prctl(_PR_SET_CHILD_SUBREAPER, 1)
    try:
        yield set(psutil.Process().children(recursive=True))
    finally:
        _prctl(_PR_SET_CHILD_SUBREAPER, 0)


def _prctl(option: int, value: int) -> None:
    if _PRCTL:
        _PRCTL(option, ctypes.c_ulong(value))


class ProcessTree:
    """Its leader is our child and leads a process group. Given `strangers`, it has all our other descendants too."""

    def __init__(self, pid: int, strangers: set[psutil.Process] | None) -> None:
        self._pid, self._strangers = pid, strangers
        self._members: set[psutil.Process] = set()
        self._next_sample = now() + _FIRST_SAMPLE_S
        self.peak_bytes = 0
        self.sampled_cpu_s = self.orphans_cpu_s = 0.0
        self.scheduling: dict[int, Scheduling] = {}

    def note_scheduling(self, pid: int) -> None:
        if seen := scheduling_of(pid):
            self.scheduling[pid] = seen

    def sample(self) -> int:
        """Measure the tree if that is due, and return its peak resident memory so far."""
        if now() >= self._next_sample:
            started = now()
            self._update_members()
            resident, cpu_s = 0, 0.0
            for member in self._members:
                self.note_scheduling(member.pid)
                with suppress(psutil.Error):
                    resident += member.memory_info().rss
                    cpu_s += sum(member.cpu_times()[:2])
            self.peak_bytes, self.sampled_cpu_s = max(self.peak_bytes, resident), max(self.sampled_cpu_s, cpu_s)
            self._collect_orphans(os.WNOHANG)
            # Listing children reads the whole process table, which must not become a load on a busy machine.
            self._next_sample = now() + max(_BETWEEN_SAMPLES_S, 20 * (now() - started))
        return self.peak_bytes

    def kill(self) -> None:
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(self._pid, signal.SIGKILL)
        for member in self._members:
            with suppress(psutil.Error):
                member.kill()

    def clear_away(self) -> None:
        """Call once the leader has been collected. A member may start another as it is being killed."""
        self.kill()
        while self._strangers is not None:
            self._update_members()
            self.kill()
            if not self._collect_orphans(0):
                return

    def _update_members(self) -> None:
        with suppress(psutil.Error):
            if self._strangers is None:
                leader = psutil.Process(self._pid)
                self._members |= {leader, *leader.children(recursive=True)}
            else:
                self._members |= set(psutil.Process().children(recursive=True)) - self._strangers
        self._members = {member for member in self._members if member.is_running()}

    def _collect_orphans(self, options: int) -> bool:
        is_any = False
        for member in self._members:
            with suppress(psutil.Error, ChildProcessError):
                if member.pid != self._pid and member.ppid() == os.getpid():
                    # One that has become another user's cannot be killed, and must not be waited for.
                    member.send_signal(0)
                    found, _, usage = os.wait4(member.pid, options)
                    self.orphans_cpu_s += usage.ru_utime + usage.ru_stime
                    is_any |= found == member.pid
        return is_any
