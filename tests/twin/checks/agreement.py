"""Compares what the product shows with what the twin expects."""

import math
from dataclasses import dataclass

from tests.twin.manual.chance import Between

ANYTHING = object()
"""Stands where the twin has no opinion, as after a test by sampling that may go either way."""


@dataclass(frozen=True)
class OneOf:
    options: tuple


def agree(found, expected, where):
    """Of a dictionary, only the keys that are expected are compared."""
    problems = list(_differences(found, expected, where))
    assert not problems, "\n".join(problems[:12])


def _differences(found, expected, where):
    if isinstance(expected, dict) and isinstance(found, dict):
        where += "".join(f" ({expected[key]})" for key in ("solver", "Solver", "instance") if key in expected)
        for key, wanted in expected.items():
            yield from _differences(found.get(key, "<missing>"), wanted, f"{where}, {key}")
    elif type(expected) in (list, tuple) and isinstance(found, list | tuple) and len(found) == len(expected):
        for index, (one, wanted) in enumerate(zip(found, expected, strict=True)):
            yield from _differences(one, wanted, f"{where}[{index}]")
    elif not matches(found, expected):
        yield f"{where}: the product has {found!r}, and the twin {expected!r}"


def matches(found, expected):
    if expected is ANYTHING:
        return True
    if isinstance(expected, OneOf):
        return any(matches(found, option) for option in expected.options)
    found, expected = (None if isinstance(one, float) and math.isnan(one) else one for one in (found, expected))
    if isinstance(expected, Between):
        return _is_number(found) and expected.low - 1e-7 <= found <= expected.high + 1e-7
    if _is_number(found) and _is_number(expected):
        return math.isclose(found, expected, rel_tol=1e-7, abs_tol=1e-8)
    return found == expected


def _is_number(one):
    return isinstance(one, int | float)


def agree_in_any_order(found, expected, where):
    """Each expected row needs a row of its own, and none may be left over."""
    left, lacking = list(found), []
    for wanted in expected:
        places = (place for place, row in enumerate(left) if not any(_differences(row, wanted, "")))
        if (place := next(places, None)) is None:
            lacking.append(wanted)
        else:
            del left[place]
    assert not left and not lacking, f"{where}: only the product has {left[:4]}, and only the twin {lacking[:4]}"


def printed(number, places):
    """What a number may be read back as, after it was printed with that many decimals."""
    if number is None:
        return None
    low, high = number if isinstance(number, Between) else (number, number)
    return Between(low - 0.5 * 10**-places, high + 0.5 * 10**-places)
