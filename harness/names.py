"""Names, counts and times in sentences, and the order of names."""

import math
import re
from collections.abc import Iterable


def natural_key(name: str) -> list[str | float]:
    """Sorts the numbers within names as numbers, so that W=8 comes before W=64."""
    return [float(part) if index % 2 else part for index, part in enumerate(re.split(r"([0-9]+(?:\.[0-9]+)?)", name))]


def counted(count: int, noun: str) -> str:
    plural = "vertices" if noun == "vertex" else f"{noun}s"
    return f"{count:,} {noun if count == 1 else plural}"


def listed(names: Iterable[str], most: int = 4) -> str:
    # A column of a million runs knows a quicker way to its few values.
    distinct = sorted(names.unique() if hasattr(names, "unique") else set(names))
    more = f" and {len(distinct) - most} more" if len(distinct) > most else ""
    return ", ".join(distinct[:most]) + more


def duration(seconds: float) -> str:
    if math.isnan(seconds):
        return "-"
    if seconds >= 120:
        return f"{seconds / 60:.1f} min" if seconds < 7200 else f"{seconds / 3600:,.1f} h"
    return f"{seconds:.3g} s" if seconds >= 0.9995 else f"{1000 * seconds:.3g} ms" if seconds >= 1e-6 else "0 ms"
