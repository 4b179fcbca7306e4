"""Numbers as tables print them, where a half is rounded up."""

from decimal import ROUND_HALF_UP, Decimal


def fixed(number, places):
    if number is None:
        return "-"
    return f"{Decimal(f'{number:.10f}').quantize(Decimal(10) ** -places, ROUND_HALF_UP):f}"


def percent(share):
    return fixed(100 * share, 0) + "%"


def digits(number, count):
    exact = Decimal(f"{number:.12g}")
    return f"{exact.quantize(Decimal(10) ** (exact.adjusted() + 1 - count), ROUND_HALF_UP).normalize():f}"


def duration(seconds):
    if seconds is None:
        return "-"
    if seconds >= 7200:
        return f"{fixed(seconds / 3600, 1)} h"
    if seconds >= 120:
        return f"{fixed(seconds / 60, 1)} min"
    return f"{digits(seconds, 3)} s" if float(digits(seconds, 3)) >= 1 else f"{digits(1000 * seconds, 3)} ms"


def mean_value(outcomes):
    """A solver that failed with some seeds has no mean."""
    failures = sum(outcome.failed for outcome in outcomes)
    if failures:
        return "-" if failures == len(outcomes) else f"{failures}/{len(outcomes)} failed"
    return fixed(sum(outcome.value for outcome in outcomes) / len(outcomes), 1).removesuffix(".0")
