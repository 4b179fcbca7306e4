"""Tells the time that a solver took from the time that the machine cost it."""

import math
from typing import NamedTuple

import numpy as np
import pandas as pd

from harness.analysis.regression.evidence import NO_BIAS, Bias
from harness.analysis.resampling import Floats

_MOST_QUEUED = 0.05
_LEAST_QUEUED_S = 0.02
"""Even an idle machine lets a process wait for a few turns of the scheduler now and then."""
_MOST_DRIFT = math.log(1.15)
_MOST_LOAD_CHANGE, _LEAST_LOAD_S = 0.25, 0.5
_BUSY_SLOWDOWN = 2
"""Through shared caches and memory, a busy machine may slow a solver by this factor more than it slows the probe."""
_MOST_SENSITIVITY, _INDEPENDENT_PAIRS = 3, 4
_SIDES = {"old": "baseline", "new": "candidate"}


class Noise(NamedTuple):
    """The machine alone may make the times of two measurements differ by this `factor`."""

    factor: float
    is_disturbed: bool


def is_disturbed(runs: pd.DataFrame) -> pd.Series:
    """Mark the runs that waited so long for a processor that they are worth repeating."""
    return runs["queued_s"] > np.maximum(_MOST_QUEUED * runs["solve_s"], _LEAST_QUEUED_S)


def disturbances(pairs: pd.DataFrame) -> list[str]:
    """List the signs that one solver's runs met a busy machine, or one that differed between the two sides."""
    signs = [
        f"the {name} waited for a processor for {share:.0%} of its time"
        for side, name in _SIDES.items()
        if (share := _queued_share(pairs, side)) > _MOST_QUEUED
    ]
    if abs(drift := pairs["drift"].mean()) > _MOST_DRIFT:
        slower = "candidate" if drift > 0 else "baseline"
        signs.append(f"the machine was {math.expm1(abs(drift)):.0%} slower for the {slower}")
    old, new = (_load(pairs, side) for side in _SIDES)
    if abs(new - old) > _MOST_LOAD_CHANGE:
        signs.append(f"other work took {old:.0%} of the machine for the baseline, and {new:.0%} for the candidate")
    return signs


def was_busy(pairs: pd.DataFrame) -> bool:
    return max(_queued_share(pairs, side) for side in _SIDES) > _MOST_QUEUED


def is_candidate_hindered(pairs: pd.DataFrame) -> bool:
    """Return whether the machine let the candidate do less work in a second than the baseline."""
    waited_more = _queued_share(pairs, "new") - _queued_share(pairs, "old") > _MOST_QUEUED
    is_busier = _load(pairs, "new") - _load(pairs, "old") > _MOST_LOAD_CHANGE
    return bool(waited_more or is_busier or pairs["drift"].mean() > _MOST_DRIFT)


def bias_of(pairs: pd.DataFrame) -> Bias:
    """Estimate the error that all pairs share if the sides did not take turns. No number of runs evens it out.

    A solver that leans on the caches can slow several times as much as the probe, and its runs slow together.
    """
    if pairs["took_turns"].all():
        return NO_BIAS
    working, sleeping, _ = _parts(pairs, "new")
    share = max((working / (working + sleeping)).mean(), 0.01)
    return Bias(float(_MOST_SENSITIVITY * abs(pairs["drift"].mean()) * share), _INDEPENDENT_PAIRS / share**2)


def label_noise(probe_s: Floats, queued_s: Floats, solve_s: Floats) -> Noise:
    """Estimate the noise between two measurements, which are the rows of each matrix. A column is a run."""
    with np.errstate(divide="ignore", invalid="ignore"):
        probes = np.nansum(probe_s, axis=1) / np.isfinite(probe_s).sum(axis=1)
        share = np.nan_to_num(np.nansum(queued_s, axis=1) / np.nansum(solve_s, axis=1)).max().clip(0, 0.99)
    drift, wait = np.nan_to_num(abs(np.log(probes[1] / probes[0]))), -math.log1p(-share)
    if drift > _MOST_DRIFT or wait > _MOST_QUEUED:
        return Noise(_BUSY_SLOWDOWN * math.exp(wait + drift), True)
    return Noise(math.exp(wait + (1 + _MOST_SENSITIVITY) * drift), False)


def own_seconds(pairs: pd.DataFrame, side: str) -> pd.Series:
    """Return a run's time without its wait for a processor, on a machine as fast as the mean of the pair's.

    Time that it slept, or waited for anything else, stays as it is.
    """
    working, sleeping, _ = _parts(pairs, side)
    return sleeping + working * np.exp(pairs["drift"] / (2 if side == "old" else -2))


def least_candidate_seconds(pairs: pd.DataFrame) -> pd.Series:
    """Return the candidate's times less all that a disturbance might explain, to compare with `own_seconds`."""
    working, sleeping, queued = _parts(pairs, "new")
    # The wait of processes that were not seen is an estimate, and what it misses looks like sleep.
    return (sleeping - 2 * queued).clip(lower=0) + working * np.exp(-pairs["drift"].abs() / 2) / _BUSY_SLOWDOWN


def _parts(pairs: pd.DataFrame, side: str) -> tuple[pd.Series, pd.Series, pd.Series]:
    # Of two runs that took turns, the one whose wait is known must not gain by that.
    is_lopsided = pairs["took_turns"] & (pairs["queued_s_old"].isna() | pairs["queued_s_new"].isna())
    queued = pairs[f"queued_s_{side}"].fillna(0).mask(is_lopsided, 0)
    own = pairs[f"solve_s_{side}"] - queued
    working = pairs[f"cpu_s_{side}"].clip(upper=own).fillna(0)
    return working, own - working, queued


def _queued_share(pairs: pd.DataFrame, side: str) -> float:
    shares = (pairs[f"queued_s_{side}"] / pairs[f"solve_s_{side}"]).dropna()
    return float(shares.mean()) if len(shares) else 0.0


def _load(pairs: pd.DataFrame, side: str) -> float:
    """Return the share of the machine that other work took, or NaN if the runs were too short to tell."""
    seconds = pairs[f"solve_s_{side}"].where(pairs[f"load_{side}"].notna())
    if seconds.sum() < _LEAST_LOAD_S:
        return math.nan
    return float(np.clip((pairs[f"load_{side}"] * seconds).sum() / seconds.sum(), 0, 1))
