"""How much other work on the machine held a run up."""

import os
import time
from collections.abc import Iterable

from harness.running.processes.readings import Scheduling, busy_seconds
from solvers.machine import cores

_TURN_S = 0.005
"""Another process keeps a processor that it has taken over for about this long."""


def queued_seconds(wall_s: float, cpu_s: float, seen: Iterable[Scheduling], preemptions: int) -> float:
    """Return the part of a run's time that went on waiting for a processor, as opposed to working or sleeping.

    For the work of threads and processes that were not seen, it is estimated from how often they lost their processor.
    """
    running_s, queued_s = map(sum, zip(Scheduling(), *seen, strict=True))
    unseen = max(1 - running_s / cpu_s, 0) if cpu_s else 0
    # Processes that ran side by side also waited side by side.
    measured = queued_s * min(wall_s / (queued_s + cpu_s), 1) if queued_s else 0
    estimated = min(measured + unseen * preemptions * _TURN_S, wall_s - cpu_s)
    return max(min(measured, wall_s - cpu_s / cores()), estimated, 0)


class LoadMeter:
    """It starts when it is made. The system counts in ticks, so only the mean over many short runs is of use."""

    def __init__(self) -> None:
        self._started, self._others_s = time.monotonic(), busy_seconds() - time.process_time()

    def load(self, own_cpu_s: float) -> float:
        """Return the share of the machine's processors that went to other work than this process's and the solver's."""
        others_s = busy_seconds() - time.process_time() - self._others_s - own_cpu_s
        return others_s / (time.monotonic() - self._started) / (os.cpu_count() or 1)
