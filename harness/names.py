"""Names, counts and times in sentences, and the order of names."""

import math
import re
from collections.abc import Iterable

_LONGEST_WORD = 16


def natural_key(name: str) -> list[str | float]:
    """Return a sort key that compares the numbers in a name as numbers, so that W=8 comes before W=64."""
    return [float(part) if index % 2 else part for index, part in enumerate(re.split(r"([0-9]+(?:\.[0-9]+)?)", name))]


def counted(count: int, noun: str) -> str:
    plural = "vertices" if noun == "vertex" else f"{noun}s"
    return f"{count:,} {noun if count == 1 else plural}"


def listed(names: Iterable[str], most: int = 4) -> str:
    # A column of a million runs knows a quicker way to its few values.
    distinct = sorted(names.unique() if hasattr(names, "unique") else set(names), key=natural_key)
    more = f" and {len(distinct) - most} more" if len(distinct) > most else ""
    return ", ".join(distinct[:most]) + more


def rounded(number: float, form: str) -> str:
    """Format a number with halves rounded up, as browsers and spreadsheets do. Python would make 62 of 62.5."""
    number = round(float(number), 10) if form.endswith("f") else float(number)
    return format(math.nextafter(number, 2 * number) if abs(number) < 1e14 else number, form)


def percent(share: float) -> str:
    return f"{rounded(100 * share, '.0f')}%"


def duration(seconds: float) -> str:
    if not math.isfinite(seconds):
        return "-"
    if seconds >= 120:
        return f"{rounded(seconds / 60, '.1f')} min" if seconds < 7200 else f"{rounded(seconds / 3600, ',.1f')} h"
    if seconds >= 0.9995:
        return f"{rounded(seconds, '.3g')} s"
    return f"{rounded(1000 * seconds, '.3g')} ms" if seconds >= 1e-6 else "0 ms"


def in_lines(name: str, width: int) -> list[str]:
    """Break a name after its punctuation, into lines of that width where possible. A number is never broken."""
    lines = [""]
    for part in re.findall(r".+?(?:[:,=_/ ]|(?<![0-9][eE])(?<!=)-|$)", name, re.DOTALL):
        pieces = (
            [part]
            if len(part) <= max(width, _LONGEST_WORD)
            else re.findall(r"[-+]?[0-9.]+(?:[eE][-+]?[0-9]+)?|.", part, re.DOTALL)
        )
        for piece in pieces:
            if lines[-1] and len(lines[-1] + piece) > width:
                lines.append("")
            lines[-1] += piece
    return lines
