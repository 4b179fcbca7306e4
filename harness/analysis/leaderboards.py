"""Decides which runs can fairly be ranked together, and says what that leaves out."""

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from harness.analysis.scores import Cells, cells_of, instance_numbers, summarise

_LIMITS = ["time_limit_s", "memory_limit_mb"]


@dataclass(frozen=True)
class Leaderboard:
    """The solvers of one problem under one pair of limits. `runs` are those behind the table."""

    problem: str
    time_limit_s: float
    memory_limit_mb: int
    table: pd.DataFrame
    runs: pd.DataFrame
    cells: Cells
    notes: list[str]
    alarms: list[str]

    @property
    def limits(self) -> str:
        return limits_text(self.time_limit_s, self.memory_limit_mb)

    @property
    def maximise(self) -> bool:
        return bool(self.runs["maximise"].iloc[0])

    @property
    def instance_numbers(self) -> NDArray[np.intp]:
        """For each column of the cells."""
        return self.runs["instance_number"].to_numpy()[self.cells.first_runs]

    @property
    def legend(self) -> list[str]:
        marked = "~ marks a score that these instances cannot separate from the one above it."
        return [] if self.table["separated"].all() else [marked]

    @property
    def scope(self) -> str:
        instances = counted(int(self.table["instances"].iloc[0]), "instance")
        return f"{instances} of {listed(self.runs['suite'])}; {self.limits}; label {listed(self.runs['label'])}"


def leaderboards(runs: pd.DataFrame) -> list[Leaderboard]:
    """One for each problem and pair of limits."""
    keys = ["problem", *_LIMITS]
    if len(runs) and all((runs[key] == runs[key].iloc[0]).all() for key in keys):
        # Grouping would copy them all.
        return [_leaderboard(runs)]
    return [_leaderboard(group) for _, group in runs.groupby(keys)]


def limits_text(time_limit_s: float, memory_limit_mb: int) -> str:
    return f"{time_limit_s:g} s and {memory_limit_mb} MB a run"


def rank_text(row: Mapping[Hashable, Any]) -> str:
    return f"{'' if row['separated'] else '~'}{row['rank']}"


def interval_text(row: Mapping[Hashable, Any]) -> str:
    return "-" if np.isnan(row["score_low"]) else f"{row['score_low']:.1f} to {row['score_high']:.1f}"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def _leaderboard(runs: pd.DataFrame) -> Leaderboard:
    notes: list[str] = []
    current = _newest(runs, notes)
    ranked = _on_common_ground(current, notes)
    if ranked["machine"].nunique() > 1:
        notes.append(f"The times come from different machines: {listed(ranked['machine'])}.")
    for solver, crashes in current[current["status"] == "crash"].groupby("solver"):
        notes.append(f"{solver} crashed in {counted(len(crashes), 'run')}, as with: {crashes['message'].iloc[0]}")
    for solver, skips in current[current["status"] == "skipped"].groupby("solver"):
        notes.append(f"{solver} skipped {counted(len(skips), 'run')}, as with: {skips['message'].iloc[0]}")
    first = runs.iloc[0]
    limits = float(first["time_limit_s"]), int(first["memory_limit_mb"])
    cells = cells_of(ranked)
    return Leaderboard(first["problem"], *limits, summarise(cells), ranked, cells, notes, _alarms(current))


def _newest(runs: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    """The newest version of each solver, so that no row mixes old code with new, under its newest labels."""
    solvers = runs["solver"].cat.codes.to_numpy(np.int64)
    if not (is_current := _is_as_in_the_newest(runs, solvers, "solver_fingerprint")).all():
        older = runs.loc[~is_current, "solver"]
        notes.append(f"Left out {counted(len(older), 'run')} of older versions of {listed(older)}.")
        runs, solvers = runs[is_current], solvers[is_current]
    if runs["label"].nunique() == 1:
        return runs
    cells = instance_numbers(runs) * (solvers.max() + 1) + solvers
    if cells.max() > 4 * len(cells):
        cells = pd.factorize(cells)[0]
    if not (is_newest := _is_as_in_the_newest(runs, cells, "label")).all():
        older = runs.loc[~is_newest, "label"]
        notes.append(f"Left out {counted(len(older), 'run')} that a newer label replaces: {listed(older)}.")
        runs = runs[is_newest]
    return runs


def _is_as_in_the_newest(runs: pd.DataFrame, groups: NDArray[Any], column: str) -> NDArray[np.bool_]:
    """Whether each run has the same in that column as the newest of its group."""
    started, codes = runs["batch_started_at"].to_numpy().view(np.int64), runs[column].cat.codes.to_numpy()
    latest, newest = np.zeros(groups.max() + 1, np.int64), np.zeros(groups.max() + 1, codes.dtype)
    newest[groups] = codes
    if (is_alike := codes == newest[groups]).all():
        return is_alike
    np.maximum.at(latest, groups, started)
    is_latest = started == latest[groups]
    newest[groups[is_latest]] = codes[is_latest]
    return codes == newest[groups]


def common_ground(covered: NDArray[np.bool_]) -> tuple[list[int], NDArray[np.bool_]]:
    """A set of rows, or solvers, and the columns, or instances, that all of them cover.

    Solvers join in order of how many instances they ran, and the set that allows the most comparisons wins. So one
    trial of a new variant does not shrink the table to its instance, and one extra instance does not empty it.
    """
    joined: list[int] = []
    common, options = covered.any(axis=0), []
    for solver in sorted(range(len(covered)), key=lambda row: -covered[row].sum()):
        if (common & covered[solver]).any():
            joined, common = [*joined, solver], common & covered[solver]
            options.append((joined, common))
    return max(options, key=lambda option: ((len(option[0]) - 1) * option[1].sum(), len(option[0])))


def _on_common_ground(runs: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    rows, columns, names = runs["solver"].cat.codes.to_numpy(), instance_numbers(runs), runs["solver"].cat.categories
    covered = np.zeros((len(names), columns.max() + 1), np.bool_)
    covered[rows, columns] = True
    present = np.flatnonzero(covered.any(axis=1)).tolist()
    solvers, common = common_ground(covered)
    for solver in present:
        if solver not in solvers:
            share = f"{(covered[solver] & common).sum()} of these {common.sum()} instances"
            notes.append(f"Left out {names[solver]}, which ran on {share}. Choose a suite or a label to rank it.")
    if not common.all():
        others, which = counted(int((~common).sum()), "instance"), listed(runs.loc[~common[columns], "instance"])
        notes.append(f"Left out {others} that not all of these solvers ran: {which}.")
    return runs if common.all() and len(solvers) == len(present) else runs[common[columns] & np.isin(rows, solvers)]


def _alarms(runs: pd.DataFrame) -> list[str]:
    """Wrong answers and false claims, ranked or not, and known optima that cannot be right."""
    alarms = [
        f"INVALID: {run['solver']} on {run['instance']} (seed {run['seed']}): {run['message']}"
        for run in runs[runs["status"] == "invalid"].to_dict("records")
    ]
    for run in runs[runs["refuted"]].to_dict("records"):
        claim = f"claimed that nothing beats {run['bound']:.0f}, but {_evidence(run)}"
        alarms.append(f"REFUTED: {run['solver']} on {run['instance']} (seed {run['seed']}) {claim}")
    beaten = runs[runs["known_optimum"].notna() & (runs["known_optimum"] != runs["best"])].drop_duplicates(
        "instance_number"
    )
    for run in beaten.to_dict("records"):
        claim = f"is given as {run['known_optimum']:.0f}, but {_evidence(run)}"
        alarms.append(f"REFUTED: the known optimum of {run['instance']} {claim}")
    return sorted(alarms)


def _evidence(run: Mapping[Hashable, Any]) -> str:
    return f"{run['best']:.0f} is {'attained' if run['best'] == run['best_checked'] else 'given as known'}"


def listed(names: Iterable[str], most: int = 4) -> str:
    distinct = sorted(names.unique() if isinstance(names, pd.Series) else set(names))
    more = f" and {len(distinct) - most} more" if len(distinct) > most else ""
    return ", ".join(distinct[:most]) + more
