"""Tests of significance and intervals, by counting wherever that is possible."""

import random
from collections import Counter
from functools import cache
from typing import NamedTuple

LEVEL, FEWEST_FOR_AN_INTERVAL, MOST_COUNTED_EXACTLY = 0.05, 6, 12
_SAMPLES = 4000


class Between(NamedTuple):
    """Where a number that was found by sampling may lie."""

    low: float
    high: float


def mean(numbers):
    numbers = list(numbers)
    return sum(numbers) / len(numbers)


def level(number):
    """Rounds off the noise of arithmetic, so that equal things compare as equal."""
    return round(number, 9)


def is_significant(differences):
    """By the two-sided sign-flip test. None where a test that draws samples may come out either way."""
    return _is_significant(tuple(sorted(abs(one) for one in differences if level(one))), abs(sum(differences)))


@cache
def _is_significant(sizes, observed):
    if len(sizes) <= MOST_COUNTED_EXACTLY:
        sums = [0]
        for size in sizes:
            sums = [total + size for total in sums] + [total - size for total in sums]
    else:
        draw = random.Random(0)
        sums = [sum(size if draw.random() < 0.5 else -size for size in sizes) for _ in range(_SAMPLES)]
    p = mean(abs(total) >= observed - 1e-7 for total in sums)
    # Four standard errors of the difference between 2,000 samples and ours.
    return None if len(sizes) > MOST_COUNTED_EXACTLY and abs(p - LEVEL) < 0.024 else p < LEVEL


def wilcoxon(differences):
    """The exact two-sided p. Zeros are dropped, and equal sizes share their mean rank."""
    differences = [level(one) for one in differences if level(one)]
    sizes = [abs(one) for one in differences]
    ranks = [sum(other < size for other in sizes) + (sizes.count(size) + 1) / 2 for size in sizes]
    observed = sum(rank if one > 0 else -rank for rank, one in zip(ranks, differences, strict=True))
    ways = Counter({0: 1})
    for rank in ranks:
        added, taken_off = ({total + step: count for total, count in ways.items()} for step in (rank, -rank))
        ways = Counter(added) + Counter(taken_off)
    return sum(count for total, count in ways.items() if abs(total) >= abs(observed)) / 2 ** len(ranks)


def interval(numbers):
    """Where the two ends of the 95% percentile bootstrap of the mean may lie."""
    return _interval(tuple(sorted(numbers))) if len(numbers) >= FEWEST_FOR_AN_INTERVAL else (None, None)


@cache
def _interval(numbers):
    draw = random.Random(0)
    means = sorted(sum(draw.choices(numbers, k=len(numbers))) / len(numbers) for _ in range(_SAMPLES))
    # 2.5%, give or take four standard errors. A 90% interval would fall outside.
    outer, inner = round(0.009 * _SAMPLES), round(0.046 * _SAMPLES)
    return Between(means[outer], means[inner]), Between(means[-inner], means[-outer])
