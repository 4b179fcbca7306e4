"""Decides which runs can fairly be ranked together, and says what that leaves out."""

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import pandas as pd

from harness.analysis.scores import INSTANCE, summarise

_LIMITS = ["time_limit_s", "memory_limit_mb"]


@dataclass(frozen=True)
class Leaderboard:
    """The solvers of one problem under one pair of limits. `runs` are those behind the table."""

    problem: str
    time_limit_s: float
    memory_limit_mb: int
    table: pd.DataFrame
    runs: pd.DataFrame
    notes: list[str]
    alarms: list[str]

    @property
    def limits(self) -> str:
        return f"{self.time_limit_s:g} s and {self.memory_limit_mb} MB a run"

    @property
    def scope(self) -> str:
        instances = counted(int(self.table["instances"].iloc[0]), "instance")
        return f"{instances} of {_listed(self.runs['suite'])}; {self.limits}; label {_listed(self.runs['label'])}"


def leaderboards(runs: pd.DataFrame) -> list[Leaderboard]:
    """One for each problem and pair of limits."""
    return [_leaderboard(group) for _, group in runs.groupby(["problem", *_LIMITS])]


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def _leaderboard(runs: pd.DataFrame) -> Leaderboard:
    notes: list[str] = []
    current = _newest(runs, notes)
    ranked = _common_ground(current, notes)
    if ranked["machine"].nunique() > 1:
        notes.append(f"The times come from different machines: {_listed(ranked['machine'])}.")
    for solver, crashes in current[current["status"] == "crash"].groupby("solver"):
        notes.append(f"{solver} crashed in {counted(len(crashes), 'run')}, as with: {crashes['message'].iloc[0]}")
    for solver, skips in current[current["status"] == "skipped"].groupby("solver"):
        notes.append(f"{solver} skipped {counted(len(skips), 'run')}, as with: {skips['message'].iloc[0]}")
    first = runs.iloc[0]
    limits = float(first["time_limit_s"]), int(first["memory_limit_mb"])
    return Leaderboard(first["problem"], *limits, summarise(ranked), ranked, notes, _alarms(current))


def _newest(runs: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    """The newest version of each solver, so that no row mixes old code with new, under its newest labels."""
    runs = runs.sort_values("batch_started_at", kind="stable")
    is_current = runs["solver_fingerprint"] == runs.groupby("solver")["solver_fingerprint"].transform("last")
    if not is_current.all():
        older = runs.loc[~is_current, "solver"]
        notes.append(f"Left out {counted(len(older), 'run')} of older versions of {_listed(older)}.")
    runs = runs[is_current]
    is_newest = runs["label"] == runs.groupby(["solver", *INSTANCE])["label"].transform("last")
    if not is_newest.all():
        older = runs.loc[~is_newest, "label"]
        notes.append(f"Left out {counted(len(older), 'run')} that a newer label replaces: {_listed(older)}.")
    return runs[is_newest]


def _common_ground(runs: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    """The runs of a set of solvers on the instances that all of them ran.

    Solvers join in order of how many instances they ran, and the set that allows the most comparisons wins. So one
    trial of a new variant does not shrink the table to its instance, and one extra instance does not empty it.
    """
    instance_numbers = runs.groupby(INSTANCE).ngroup()
    covered = {solver: set(numbers) for solver, numbers in instance_numbers.groupby(runs["solver"])}
    joined: list[object] = []
    common = set(instance_numbers)
    options = []
    for solver in sorted(covered, key=lambda name: -len(covered[name])):
        if common & covered[solver]:
            joined, common = [*joined, solver], common & covered[solver]
            options.append((joined, common))
    solvers, instances = max(options, key=lambda option: ((len(option[0]) - 1) * len(option[1]), len(option[0])))

    for solver in covered:
        if solver not in solvers:
            share = f"{len(covered[solver] & instances)} of these {len(instances)} instances"
            notes.append(f"Left out {solver}, which ran on {share}. Choose a suite or a label to rank it.")
    is_common = instance_numbers.isin(instances)
    if not is_common.all():
        others = counted(instance_numbers[~is_common].nunique(), "instance")
        notes.append(
            f"Left out {others} that not all of these solvers ran: {_listed(runs.loc[~is_common, 'instance'])}."
        )
    return runs[is_common & runs["solver"].isin(solvers)]


def _alarms(runs: pd.DataFrame) -> list[str]:
    """Wrong answers and false claims, ranked or not, and known optima that cannot be right."""
    alarms = [
        f"INVALID: {run['solver']} on {run['instance']} (seed {run['seed']}): {run['message']}"
        for run in runs[runs["status"] == "invalid"].to_dict("records")
    ]
    for run in runs[runs["refuted"]].to_dict("records"):
        claim = f"claimed that nothing beats {run['bound']:.0f}, but {_evidence(run)}"
        alarms.append(f"REFUTED: {run['solver']} on {run['instance']} (seed {run['seed']}) {claim}")
    beaten = runs[runs["known_optimum"].notna() & (runs["known_optimum"] != runs["best"])].drop_duplicates(INSTANCE)
    for run in beaten.to_dict("records"):
        claim = f"is given as {run['known_optimum']:.0f}, but {_evidence(run)}"
        alarms.append(f"REFUTED: the known optimum of {run['instance']} {claim}")
    return sorted(alarms)


def _evidence(run: Mapping[Hashable, Any]) -> str:
    return f"{run['best']:.0f} is {'attained' if run['best'] == run['best_checked'] else 'given as known'}"


def _listed(names: Iterable[str], most: int = 4) -> str:
    distinct = sorted(set(names))
    more = f" and {len(distinct) - most} more" if len(distinct) > most else ""
    return ", ".join(distinct[:most]) + more
