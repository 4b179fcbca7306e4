"""Decides which runs can fairly be ranked together, and says what that leaves out."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, replace
from typing import Any, get_args

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from harness.analysis.resampling import FEWEST_INSTANCES
from harness.analysis.scores import Cells, RankBy, cells_of, instance_numbers, summarise
from harness.names import counted, duration, listed
from harness.status import Status

_LIMITS = ["time_limit_s", "memory_limit_mb"]


@dataclass(frozen=True)
class Leaderboard:
    """The solvers of one problem under one pair of limits. `runs` are those behind the table.

    With `at_s`, they are as they stood after that many seconds.
    """

    problem: str
    time_limit_s: float
    memory_limit_mb: int
    table: pd.DataFrame
    runs: pd.DataFrame
    cells: Cells
    notes: list[str]
    alarms: list[str]
    rank_by: RankBy = "score"
    at_s: float | None = None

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
        tiers = "A solver does not differ significantly from the first one in its tier."
        if len(self.cells.first_runs) < FEWEST_INSTANCES:
            tiers = f"Intervals and tiers need at least {FEWEST_INSTANCES} instances."
        par2 = "PAR-2 is the mean time to a proof, where a run without one counts as twice the limit."
        return [tiers] * bool(self.table["tier"].duplicated().any()) + [par2] * (self.rank_by == "par2")

    @property
    def telling_columns(self) -> list[str]:
        """Those that a table for people shows only where they say something."""
        is_telling = {
            "par2_s": self.rank_by == "par2",
            "skipped": self.table["skipped"].any(),
            "abnormal": self.table["abnormal"].any(),
            "label": self.table["label"].nunique() > 1,
        }
        return [name for name in is_telling if is_telling[name]]

    @property
    def scope(self) -> str:
        instances = counted(int(self.table["instances"].iloc[0]), "instance")
        moment = "" if self.at_s is None else f"; after {duration(self.at_s)}, by the solvers' own account"
        names = self.runs["suite"].unique()
        suites = f"the suite{'s' * (len(names) > 1)} {listed(names)}"
        return f"{instances} of {suites}; {self.limits}; label {listed(self.runs['label'])}{moment}"


def leaderboards(runs: pd.DataFrame) -> list[Leaderboard]:
    """One for each problem and pair of limits."""
    keys = ["problem", *_LIMITS]
    if len(runs) and all((runs[key] == runs[key].iloc[0]).all() for key in keys):
        # Grouping would copy them all.
        return [_leaderboard(runs)]
    boards = [_leaderboard(group) for _, group in runs.groupby(keys)]
    versions = runs.groupby(["problem", "solver", "solver_fingerprint"])["asked_at"].max().sort_values().index
    latest = {(problem, solver): version for problem, solver, version in versions}
    for board in boards:
        shown = board.runs[["solver", "solver_fingerprint"]].drop_duplicates().itertuples(index=False)
        if older := [solver for solver, version in shown if version != latest[board.problem, solver]]:
            board.notes.append(
                f"This is an older version of {listed(older)}: the latest has not run under these limits."
            )
    return boards


def limits_text(time_limit_s: float, memory_limit_mb: int) -> str:
    return f"{time_limit_s:g} s and {memory_limit_mb} MB a run"


def interval_text(row: Mapping[Hashable, Any]) -> str:
    return "-" if np.isnan(row["score_low"]) else f"{row['score_low']:.1f} to {row['score_high']:.1f}"


def _leaderboard(runs: pd.DataFrame) -> Leaderboard:
    notes: list[str] = []
    current = _newest(runs, notes)
    ranked = _with_reported(current, notes) if current["reported"].any() else _on_common_ground(current, notes)
    if len(machines := set(ranked["machine"].unique()) - {""}) > 1:
        notes.append(f"The times come from different machines: {listed(machines)}.")
    for solver, crashes in current[current["status"] == "crash"].groupby("solver"):
        cause = _gist(crashes["message"].iloc[0])
        which = "One of them says" if len(crashes) > 1 else "It says"
        notes.append(f"{solver} crashed in {counted(len(crashes), 'run')}. {which}: {cause}")
    for solver, skips in current[current["status"] == "skipped"].groupby("solver"):
        cause = _gist(skips["message"].iloc[0])
        notes.append(f"{solver} did not attempt {counted(len(skips), 'run')}, for example because {cause}.")
    for solver, count in current.loc[current["abnormal"], "solver"].value_counts(sort=False).items():
        if count:
            ended = f"{solver} gave a valid solution and then ended abnormally in {counted(count, 'run')}"
            notes.append(f"{ended}: see `exit_status` and `message` in `results`.")
    first = runs.iloc[0]
    limits = float(first["time_limit_s"]), int(first["memory_limit_mb"])
    cells = cells_of(ranked)
    return Leaderboard(
        first["problem"], *limits, _table(ranked, cells, "score"), ranked, cells, notes, _alarms(current)
    )


def reranked(board: Leaderboard, rank_by: RankBy, earlier: tuple[float, pd.DataFrame] | None = None) -> Leaderboard:
    """By another measure, or at an `earlier` time, which comes with the `snapshots.standings_at` of that time."""
    if earlier is None:
        is_same = rank_by == board.rank_by
        return board if is_same else replace(board, table=_table(board.runs, board.cells, rank_by), rank_by=rank_by)
    runs = _runs_at(board, *earlier)
    cells = cells_of(runs)
    return replace(board, table=_table(runs, cells, rank_by), runs=runs, cells=cells, rank_by=rank_by, at_s=earlier[0])


def _runs_at(board: Leaderboard, seconds: float, standings: pd.DataFrame) -> pd.DataFrame:
    """No point of a trace counts for more than the run's checked value, nor a bound that is refuted."""
    runs, sign = board.runs, 1 if board.maximise else -1
    own = standings.set_index("run_id").reindex(runs["run_id"]).set_axis(runs.index)
    value, bound = (
        own["highest" if board.maximise else "lowest"],
        own["lowest_bound" if board.maximise else "highest_bound"],
    )
    is_over, is_solved = runs["solve_s"] <= seconds, runs["status"] == "ok"
    value = runs["value"].where(is_over, sign * np.minimum(sign * value, sign * runs["value"]))
    statuses = runs["status"].cat.set_categories(get_args(Status))
    return runs.assign(
        value=value,
        status=statuses.mask(is_solved & value.isna(), "timeout"),
        optimal=runs["optimal"] & (is_over | ((value == runs["value"]) & (bound == runs["value"]))),
        solve_s=runs["solve_s"].clip(upper=seconds),
        time_limit_s=min(seconds, board.time_limit_s),
    )


def _table(runs: pd.DataFrame, cells: Cells, rank_by: RankBy) -> pd.DataFrame:
    table = summarise(cells, rank_by)
    for name, is_such in (("abnormal", runs["abnormal"]), ("skipped", runs["status"] == "skipped")):
        table[name] = table["solver"].map(runs.loc[is_such, "solver"].value_counts()).astype(int)
    table["reported"] = table["solver"].isin(runs.loc[runs["reported"], "solver"].unique())
    return table.assign(label=table["solver"].map(_labels_by_solver(runs)))


def _gist(message: object) -> str:
    """Its start and its last line, which is where a traceback has the cause."""
    first, *rest = str(message).strip().splitlines() or [""]
    return f"{first.partition(': ')[0]}: {rest[-1]}" if rest else first


def _labels_by_solver(runs: pd.DataFrame) -> dict[str, str]:
    solvers, labels = runs["solver"].cat, runs["label"].cat
    is_used = np.zeros((len(solvers.categories), len(labels.categories)), np.bool_)
    is_used[solvers.codes, labels.codes] = True
    return {solver: ", ".join(labels.categories[row]) for solver, row in zip(solvers.categories, is_used, strict=True)}


def _newest(runs: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    """The version of each solver that was last asked for, so that no row mixes two, under the labels last asked for."""
    solvers = runs["solver"].cat.codes.to_numpy(np.int64)
    if not (is_current := _is_as_in_the_newest(runs, solvers, "solver_fingerprint")).all():
        older = runs.loc[~is_current, "solver"]
        notes.append(f"Left out {counted(len(older), 'run')} of other versions of {listed(older)}.")
        runs, solvers = runs[is_current], solvers[is_current]
    if runs["label"].nunique() == 1:
        return runs
    cells = instance_numbers(runs) * (solvers.max() + 1) + solvers
    if cells.max() > 4 * len(cells):
        cells = pd.factorize(cells)[0]
    if not (is_newest := _is_as_in_the_newest(runs, cells, "label")).all():
        older = runs.loc[~is_newest, "label"]
        notes.append(
            f"Left out {counted(len(older), 'run')} under {listed(older)}, since a later label has the same runs."
        )
        runs = runs[is_newest]
    return runs


def _is_as_in_the_newest(runs: pd.DataFrame, groups: NDArray[Any], column: str) -> NDArray[np.bool_]:
    """Whether each run has the same in that column as the one of its group that was last asked for."""
    started, codes = runs["asked_at"].to_numpy().view(np.int64), runs[column].cat.codes.to_numpy()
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


def _with_reported(runs: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    """Reported results take no instance away from a ranking of checked ones."""
    checked, reported = runs[~runs["reported"]], runs[runs["reported"]]
    if checked["solver"].nunique() < 2:
        ranked = _on_common_ground(runs, notes)
    else:
        ranked = _on_common_ground(checked, notes)
        count, reported = (
            ranked["instance_number"].nunique(),
            reported[reported["instance_number"].isin(ranked["instance_number"])],
        )
        covered = reported.groupby("solver")["instance_number"].nunique()
        for name, share in covered[covered < count].items():
            notes.append(f"Left out {name}, which covers {share} of these {count} instances. `compare` uses those.")
        ranked = pd.concat([ranked, reported[reported["solver"].isin(covered.index[covered == count])]])
    for solver, own in ranked[ranked["reported"]].groupby("solver"):
        notes.append(f"{solver!s} is not checked, and its times are from elsewhere: {listed(own['message'], 2)}.")
    return ranked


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
