"""How fast the machine is right now, by the time that a fixed piece of work takes.

Stored times are compared through it, so the work must never change, and must share no code with any solver.
"""

import math
import time

import numpy as np

from solvers.compiler.arrays import Int64Array
from solvers.compiler.decorators import kernel

_TABLE = np.zeros(1 << 15, np.int64)
# A probe after one run is as good before the next, if that starts this soon.
_FRESH_S = 0.02
_latest = -math.inf, 0.0


def probe_seconds() -> float:
    global _latest
    _churn(_TABLE)
    started = time.thread_time()
    _churn(_TABLE)
    seconds = time.thread_time() - started
    _latest = time.monotonic(), seconds
    return seconds


def recent_probe_seconds() -> float:
    taken_at, seconds = _latest
    return seconds if time.monotonic() < taken_at + _FRESH_S else probe_seconds()


@kernel
def _churn(table: Int64Array) -> int:
    """Do scattered reads and writes, with branches that cannot be foreseen, as a graph algorithm does."""
    for place in range(len(table)):
        table[place] = place
    state = total = 1
    for _ in range(len(table)):
        state = (state * 1103515245 + 12345) & 0x7FFFFFFF
        place = state >> 16
        while table[place] & 1 and place:
            total, place = total + table[place], place >> 1
        table[place] += state >> 8
    return total
