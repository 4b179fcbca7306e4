"""Intervals and tests by resampling instances. They are seeded, so the same runs always give the same figures.

Each function takes a matrix with a column for each instance, and treats every row by itself.
"""

import math
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

ALPHA = 0.05
FEWEST_INSTANCES = 6
_RESAMPLES = 2000
_MOST_RESAMPLED = 1000
"""With more instances than this the normal distribution gives the same, and far sooner."""
_Z = 1.959964

Floats = NDArray[np.float64]


def mean_intervals(rows: Floats) -> tuple[Floats, Floats]:
    """The 95% percentile bootstrap. Too few instances give NaN, where it would be far too narrow."""
    count = rows.shape[1]
    if count < FEWEST_INSTANCES:
        return np.full(len(rows), np.nan), np.full(len(rows), np.nan)
    if count > _MOST_RESAMPLED:
        margins = _Z * rows.std(axis=1) / math.sqrt(count)
        return rows.mean(axis=1) - margins, rows.mean(axis=1) + margins
    picks = np.random.default_rng(0).integers(count, size=(_RESAMPLES, count)) + count * np.arange(_RESAMPLES)[:, None]
    weights = np.bincount(picks.ravel(), minlength=picks.size).reshape(picks.shape) / count
    low, high = np.quantile(rows @ weights.T, [ALPHA / 2, 1 - ALPHA / 2], axis=1)
    return low, high


def sign_flip_p(differences: Floats) -> Floats:
    """How often a total as far from 0 arises if each difference is as likely to have the other sign."""
    count, totals = differences.shape[1], np.abs(differences.sum(axis=1))
    if count > _MOST_RESAMPLED:
        spreads = np.sqrt(2 * (differences**2).sum(axis=1))
        return np.array(
            [math.erfc(total / spread) if spread else 1.0 for total, spread in zip(totals, spreads, strict=True)]
        )
    return (np.abs(differences @ _signs(count)) >= totals[:, None] - 1e-9).mean(axis=1)


@lru_cache(maxsize=1)
def _signs(count: int) -> Floats:
    """Tiers ask for the same ones again and again."""
    return np.random.default_rng(0).choice([-1.0, 1.0], size=(count, _RESAMPLES))
