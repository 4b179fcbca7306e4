"""What the system says about processes and the machine.

Around a fork, each page of memory that is touched costs a fault. psutil and pathlib touch dozens for each answer, which
would be a tenth of a short run. So on Linux the files are read here.
"""

import mmap
import os
from typing import NamedTuple

import psutil

_TICKS_PER_S = os.sysconf("SC_CLK_TCK")
# Their places in the first line of /proc/stat.
_BUSY_TIMES = {"user": 1, "nice": 2, "system": 3, "irq": 6, "softirq": 7, "steal": 8}


class Scheduling(NamedTuple):
    """These are the seconds that a thread ran, and those that it was ready to run but waited for a processor."""

    running_s: float = 0.0
    queued_s: float = 0.0


def scheduling_of(process: int | str) -> Scheduling | None:
    """Ask about its main thread. Only Linux tells, and only until the process has been collected."""
    words = _first_words(f"/proc/{process}/schedstat")
    return Scheduling(int(words[0]) / 1e9, int(words[1]) / 1e9) if words else None


def own_memory() -> tuple[int, int]:
    """Return the bytes of this process's address space, and those of them that are resident."""
    if words := _first_words("/proc/self/statm"):
        return int(words[0]) * mmap.PAGESIZE, int(words[1]) * mmap.PAGESIZE
    memory = psutil.Process().memory_info()
    return memory.vms, memory.rss


def busy_seconds() -> float:
    """Return how long all of the machine's processors have worked so far."""
    if words := _first_words("/proc/stat"):
        return sum(int(words[place]) for place in _BUSY_TIMES.values()) / _TICKS_PER_S
    times = psutil.cpu_times()
    return sum(getattr(times, name, 0.0) for name in _BUSY_TIMES)


def _first_words(path: str) -> list[bytes]:
    try:
        descriptor = os.open(path, os.O_RDONLY)
        try:
            return os.read(descriptor, 256).split()
        finally:
            os.close(descriptor)
    except OSError:
        return []
