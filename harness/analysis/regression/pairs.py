"""Finds each run of the baseline its counterpart, and says what the two can be compared in."""

import numpy as np
import pandas as pd

_RUN = ["problem", "solver", "instance", "digest", "seed"]
_LIMITS = ["time_limit_s", "memory_limit_mb"]
_HOST = ["machine", "processor"]
_NEAR_THE_LIMIT = 0.5
_PROBES = 15


def paired(baseline: pd.DataFrame, candidate: pd.DataFrame) -> pd.DataFrame:
    """A row for each run of the baseline. Other columns than those of _RUN end in `_old` or `_new`.

    Of several counterparts it takes the most alike, and of those the newest.
    """
    baseline, candidate = _with_slowness(baseline), _with_slowness(candidate)
    old = baseline.drop_duplicates([*_RUN, *_LIMITS, *_HOST], keep="last").assign(number=lambda runs: range(len(runs)))
    new = candidate.assign(age=range(len(candidate), 0, -1))
    pairs = old.merge(new, on=_RUN, how="left", suffixes=("_old", "_new"))
    pairs["is_missing"] = pairs["status_new"].isna()
    for name, columns in (("same_limits", _LIMITS), ("same_host", _HOST)):
        pairs[name] = np.all([pairs[f"{column}_old"] == pairs[f"{column}_new"] for column in columns], axis=0)
    pairs = pairs.sort_values(["same_limits", "same_host", "age"], ascending=[False, False, True], kind="stable")
    # A counterpart serves once, so a baseline with two limits misses the one that the candidate lacks.
    pairs = pairs.drop_duplicates("number").drop_duplicates([*_RUN, *(f"{name}_old" for name in _LIMITS), "age"])
    pairs["is_missing"] |= pairs.duplicated("age")
    flags = [f"{name}_{side}" for name in ("optimal", "refuted", "repeatable", "cut_short") for side in ("old", "new")]
    pairs[flags] = pairs[flags].eq(True)
    pairs["maximise"] = pairs["maximise_old"].astype(bool)
    pairs["gain"] = np.where(pairs["maximise"], 1, -1) * (pairs["value_new"] - pairs["value_old"])
    pairs["drift"] = (pairs["slowness_new"] - pairs["slowness_old"]).fillna(0)
    return pairs.sort_values(["problem", "solver", "instance", "seed"], ignore_index=True)


def is_repeatable(pairs: pd.DataFrame) -> pd.Series:
    """For the pairs of one solver: whether the same code would have given the same result.

    That is not so where the clock had a say, or nearly had. Nor is it for a solver that, with no change to its files,
    has got both better and worse.
    """
    unchanged = pairs["solver_fingerprint_old"] == pairs["solver_fingerprint_new"]
    is_tight = pairs["solve_s_old"] > _NEAR_THE_LIMIT * pairs["time_limit_s_new"]
    by_clock = pairs["cut_short_old"] | (pairs["cut_short_new"] & is_tight)
    gains = pairs.loc[unchanged & ~by_clock & ~pairs["cut_short_new"], "gain"]
    is_random = (gains > 0).any() and (gains < 0).any()
    return pairs["repeatable_old"] & pairs["repeatable_new"] & ~by_clock & (not is_random)


def seconds_at_equal_speed(pairs: pd.DataFrame, side: str) -> pd.Series:
    """A run's time on a machine as fast as the mean of the pair's. Time that it spent waiting stays as it is."""
    wall = pairs[f"solve_s_{side}"]
    working = pairs[f"cpu_s_{side}"].clip(upper=wall).fillna(0)
    return wall - working + working * np.exp(pairs["drift"] / (2 if side == "old" else -2))


def _with_slowness(runs: pd.DataFrame) -> pd.DataFrame:
    """The logarithm of the probe's time. One probe is noisier than a run, so it is the mean of those around each."""
    logarithms = pd.Series(np.log(runs["probe_s"]), runs.index).groupby(
        [runs["batch_id"], runs["machine"]], dropna=False
    )
    smoothed = logarithms.transform(lambda own: own.rolling(_PROBES, _PROBES // 2 + 1, center=True).mean())
    return runs.assign(slowness=smoothed)
