"""The memory and cores that this process may use: the machine's, or less inside a container or a Slurm job.

Those set their limits through Linux's control groups, of which each may be limited by any group above it.
"""

import math
import os
import re
from contextlib import suppress
from functools import cache
from pathlib import Path

import psutil

_MEMBERSHIPS, _GROUPS = Path("/proc/self/cgroup"), Path("/sys/fs/cgroup")
_TOTAL_BYTES = psutil.virtual_memory().total


def memory_bytes() -> int:
    return int(min((limit for _, limit in _memory_limits()), default=_TOTAL_BYTES))


def has_memory_limit() -> bool:
    return bool(_memory_limits())


def free_memory_bytes() -> int:
    """Cached files count as free, since the system drops them when it needs the room."""
    free = [float(psutil.virtual_memory().available)]
    for group, limit in _memory_limits():
        used = _number(group, "memory.current", "memory.usage_in_bytes")
        files = re.findall(r"^(total_)?(?:in)?active_file (\d+)", _text(group / "memory.stat"), re.MULTILINE)
        # Version 1 lists the group's own files, and then the totals with the groups below it.
        cached = sum(int(size) for total, size in files if total == files[-1][0])
        free.append(limit - (max(used - cached, 0) if math.isfinite(used) else 0))
    return int(max(min(free), 0))


def cores() -> int:
    """A quota of a part of a core counts as a whole one."""
    allowed = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return math.ceil(min(allowed, _quota()))


@cache
def _quota() -> float:
    quotas = [math.inf]
    for group in _groups("cpu"):
        words = _text(group / "cpu.max").split() or [_text(group / f"cpu.cfs_{one}_us") for one in ("quota", "period")]
        with suppress(ValueError, ZeroDivisionError):
            quota, period = map(int, words)
            quotas += [quota / period] * (quota > 0)
    return min(quotas)


@cache
def _memory_limits() -> list[tuple[Path, float]]:
    """Return the groups that allow less than the machine has, with their limits."""
    limits = [(group, _number(group, "memory.max", "memory.limit_in_bytes")) for group in _groups("memory")]
    return [(group, limit) for group, limit in limits if limit < _TOTAL_BYTES]


def _groups(controller: str) -> list[Path]:
    """Return the folders of this process's group and of those above it. In a container, only the top one may exist."""
    found = []
    for names, path in re.findall(r"^\d+:([^:]*):/(.*)$", _text(_MEMBERSHIPS), re.MULTILINE):
        if not names or controller in names.split(","):
            found += [_GROUPS / (names and controller) / part for part in (Path(path), *Path(path).parents)]
    return found


def _number(group: Path, *names: str) -> float:
    """Read the first of these files that has a number. Version 2 writes `max` for no limit."""
    return next((int(text) for name in names if (text := _text(group / name).strip()).isdigit()), math.inf)


def _text(path: Path) -> str:
    try:
        return path.read_text(errors="replace")
    except OSError:
        return ""
