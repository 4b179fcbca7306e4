"""Intervals and tests by resampling instances.

Each function takes a matrix with a column for each instance, and treats every row by itself. They are seeded and sort
each row first, so the same runs always give the same figures, whatever their instances are called.
"""

import math
from functools import cache

import numpy as np
from numpy.typing import NDArray

ALPHA = 0.05
FEWEST_INSTANCES = 6
_RESAMPLES = 2000
_MOST_ENUMERATED = 12
_MOST_RESAMPLED = 1000
"""With more instances than this, the normal distribution gives the same result far sooner."""
_Z = 1.959964

Floats = NDArray[np.float64]


def mean_intervals(rows: Floats) -> tuple[Floats, Floats]:
    """Return each row's 95% percentile bootstrap interval, or NaN if too few instances would make it too narrow."""
    count = rows.shape[1]
    if count < FEWEST_INSTANCES:
        return np.full(len(rows), np.nan), np.full(len(rows), np.nan)
    if count > _MOST_RESAMPLED:
        margins = _Z * rows.std(axis=1) / math.sqrt(count)
        return rows.mean(axis=1) - margins, rows.mean(axis=1) + margins
    picks = np.random.default_rng(0).integers(count, size=(_RESAMPLES, count)) + count * np.arange(_RESAMPLES)[:, None]
    weights = np.bincount(picks.ravel(), minlength=picks.size).reshape(picks.shape) / count
    low, high = np.quantile(np.sort(rows) @ weights.T, [ALPHA / 2, 1 - ALPHA / 2], axis=1)
    return low, high


def sign_flip_p(differences: Floats) -> Floats:
    """Return for each row the chance of a total this far from 0 if the differences had random signs."""
    return np.array([_sign_flip_p(row[row != 0]) for row in differences.round(9)])


def _sign_flip_p(differences: Floats) -> float:
    count, total = len(differences), abs(differences.sum())
    if count > _MOST_RESAMPLED:
        return math.erfc(total / math.sqrt(2 * (differences**2).sum()))
    signs = _all_signs() if count <= _MOST_ENUMERATED else _random_signs()
    return float((np.abs(np.sort(np.abs(differences)) @ signs[:count]) >= total * (1 - 1e-12) - 1e-8).mean())


@cache
def _all_signs() -> Floats:
    return 2.0 * (np.arange(2**_MOST_ENUMERATED) >> np.arange(_MOST_ENUMERATED)[:, None] & 1) - 1


@cache
def _random_signs() -> Floats:
    return 2.0 * np.random.default_rng(0).integers(2, size=(_MOST_RESAMPLED, _RESAMPLES), dtype=np.int8) - 1
