"""The order in which names are listed."""

import re


def natural_key(name: str) -> list[str | float]:
    """Sorts the numbers within names as numbers, so that W=8 comes before W=64."""
    return [float(part) if index % 2 else part for index, part in enumerate(re.split(r"([0-9]+(?:\.[0-9]+)?)", name))]
