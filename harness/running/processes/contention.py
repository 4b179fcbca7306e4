"""How much other work on the machine held a run up."""

import os
import time
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

import psutil

from solvers.machine import cores

_TURN_S = 0.005
"""About how long another process keeps a processor that it has taken over."""


class Scheduling(NamedTuple):
    """The seconds that a thread ran, and those that it was ready to run but waited for a processor."""

    running_s: float = 0.0
    queued_s: float = 0.0


def scheduling_of(process: int | str) -> Scheduling | None:
    """Of its main thread. Only Linux tells, and only until the process has been collected."""
    try:
        running_ns, queued_ns, _ = Path(f"/proc/{process}/schedstat").read_bytes().split()
    except (OSError, ValueError):
        return None
    return Scheduling(int(running_ns) / 1e9, int(queued_ns) / 1e9)


def queued_seconds(wall_s: float, cpu_s: float, seen: Iterable[Scheduling], preemptions: int) -> float:
    """The part of a run's time that went on waiting for a processor, as opposed to working or sleeping.

    For the work of threads and processes that were not seen, it is estimated from how often they lost their processor.
    """
    running_s, queued_s = map(sum, zip(Scheduling(), *seen, strict=True))
    unseen = max(1 - running_s / cpu_s, 0) if cpu_s else 0
    # Processes that ran side by side also waited side by side.
    measured = queued_s * min(wall_s / (queued_s + cpu_s), 1) if queued_s else 0
    estimated = min(measured + unseen * preemptions * _TURN_S, wall_s - cpu_s)
    return max(min(measured, wall_s - cpu_s / cores()), estimated, 0)


class LoadMeter:
    """Measures from its making on. The system counts in ticks, so only the mean over many short runs is of use."""

    def __init__(self) -> None:
        self._started, self._others_s = time.monotonic(), _busy_seconds() - time.process_time()

    def load(self, own_cpu_s: float) -> float:
        """The share of the machine's processors that went to other work than this process's and the solver's."""
        others_s = _busy_seconds() - time.process_time() - self._others_s - own_cpu_s
        return others_s / (time.monotonic() - self._started) / (os.cpu_count() or 1)


def _busy_seconds() -> float:
    times = psutil.cpu_times()
    return sum(getattr(times, name, 0.0) for name in ("user", "nice", "system", "irq", "softirq", "steal"))
