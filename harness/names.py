"""Names and counts in sentences, and the order of names."""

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
