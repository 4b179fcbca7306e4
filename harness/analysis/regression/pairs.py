"""Finds each run of the baseline its counterpart, and says what the two can be compared in."""

import numpy as np
import pandas as pd

from harness.formats.tables.baselines import NEAR_THE_LIMIT
from harness.store.lineage import under_new_specs

_RUN = ["problem", "solver", "instance", "digest", "seed"]
_SEEDED = ["problem", "solver", "seed"]
_LIMITS = ["time_limit_s", "memory_limit_mb"]
_LIKENESSES = {"same_suite": ["suite"], "same_limits": _LIMITS, "same_host": ["host"]}
_PROBES = 15


def paired(baseline: pd.DataFrame, candidate: pd.DataFrame) -> pd.DataFrame:
    """Return a row for each run of the baseline, with its counterpart. Columns outside _RUN end in `_old` or `_new`.

    Of several counterparts it takes the most alike, and of those the newest. A run without one `is_missing`. It also
    `has_other_seed` if the candidate never ran that solver with its seed, and the two share a seed on its instance.
    """
    baseline, candidate = map(_with_slowness, _with_claims_tested(under_new_specs(baseline, candidate), candidate))
    old = baseline.drop_duplicates([*_RUN, *_LIMITS, "suite", "host"], keep="last")
    old = old.assign(number=range(len(old)))
    new = candidate.assign(age=range(len(candidate), 0, -1))
    pairs = old.merge(new, on=_RUN, how="left", suffixes=("_old", "_new"))
    pairs["is_missing"] = pairs["status_new"].isna()
    for name, columns in _LIKENESSES.items():
        pairs[name] = np.all([pairs[f"{column}_old"] == pairs[f"{column}_new"] for column in columns], axis=0)
    pairs = pairs.sort_values([*_LIKENESSES, "age"], ascending=[False, False, False, True], kind="stable")
    # A counterpart serves once, so a baseline with two limits misses the one that the candidate lacks.
    pairs = pairs.drop_duplicates("number").drop_duplicates([*_RUN, *(f"{name}_old" for name in _LIMITS), "age"])
    pairs["is_missing"] |= pairs.duplicated("age")
    used = pd.MultiIndex.from_frame(new[_SEEDED])
    is_shared = (~pairs["is_missing"]).groupby([pairs[name] for name in _RUN[:-1]]).transform("any")
    pairs["has_other_seed"] = is_shared & ~pd.MultiIndex.from_frame(pairs[_SEEDED]).isin(used)
    flags = [f"{name}_{side}" for name in ("optimal", "refuted", "repeatable", "cut_short") for side in ("old", "new")]
    pairs[flags] = pairs[flags].eq(True)
    pairs["maximise"] = pairs["maximise_old"].astype(bool)
    pairs["gain"] = np.where(pairs["maximise"], 1, -1) * (pairs["value_new"] - pairs["value_old"])
    pairs["took_turns"] = pairs["baseline_for_old"] == pairs["batch_id_new"]
    pairs["took_turns"] |= pairs["baseline_for_new"] == pairs["batch_id_old"]
    # Runs that took turns met the same machine, and the probe would only add its own noise.
    pairs["drift"] = (pairs["slowness_new"] - pairs["slowness_old"]).fillna(0).mask(pairs["took_turns"], 0)
    # A revision may differ in files that the solver uses without our knowing.
    is_revised = pairs["took_turns"] & (pairs["tree_old"] != pairs["tree_new"])
    pairs["same_files"] = (pairs["solver_fingerprint_old"] == pairs["solver_fingerprint_new"]) & ~is_revised
    return pairs.sort_values(["problem", "solver", "instance", "seed"], ignore_index=True)


def is_repeatable(pairs: pd.DataFrame) -> pd.Series:
    """Mark those of one solver's pairs in which the same code would have given the same result.

    That is not so where the clock had a say, or nearly had. Nor is it for a solver that, with no change to its files,
    has got both better and worse.
    """
    is_tight = pairs["solve_s_old"] >= NEAR_THE_LIMIT * (pairs["time_limit_s_new"] - pairs["queued_s_new"].fillna(0))
    by_clock = pairs["cut_short_old"] | (pairs["cut_short_new"] & is_tight)
    should_be = pairs["repeatable_old"] & pairs["repeatable_new"] & ~by_clock
    gains = pairs.loc[should_be & pairs["same_files"] & ~pairs["cut_short_new"], "gain"]
    return should_be & (not ((gains > 0).any() and (gains < 0).any()))


def _with_claims_tested(baseline: pd.DataFrame, candidate: pd.DataFrame) -> list[pd.DataFrame]:
    """Test both sides' claims against the best value that either knows, since they may come from different stores."""
    runs = pd.concat([baseline, candidate], ignore_index=True)
    sign = np.where(runs["maximise"].astype(bool), 1, -1)
    value, bound = sign * runs["value"], sign * runs["bound"]
    # A claim that a baseline file does not count as a proof had been refuted when the file was written.
    beaten = (value + 1).where((value == bound) & ~runs["optimal"].astype(bool))
    reached = pd.concat([value, sign * runs["best"], beaten], axis=1).max(axis=1)
    best = reached.groupby([runs["problem"], runs["digest"]]).transform("max")
    runs = runs.assign(refuted=bound < best, optimal=(value == bound) & (value == best), is_best=value == best)
    return [runs[: len(baseline)], runs[len(baseline) :]]


def _with_slowness(runs: pd.DataFrame) -> pd.DataFrame:
    """Add `slowness`, the logarithm of the speed probe's time. One probe is noisy, so nearby ones are averaged."""
    logarithms = runs.assign(log=np.log(runs["probe_s"])).groupby(["batch_id", "machine"], dropna=False)["log"]
    smoothed = logarithms.transform(lambda own: own.rolling(_PROBES, _PROBES // 2 + 1, center=True).mean())
    return runs.assign(slowness=smoothed)
