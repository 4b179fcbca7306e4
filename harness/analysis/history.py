"""How each solver has fared from one version of the code to the next. A version is a label or a commit."""

from typing import Literal, NamedTuple

import numpy as np
import pandas as pd

from harness.analysis.leaderboards import common_ground
from harness.analysis.regression.disturbance import label_noise
from harness.analysis.regression.verdicts import Rules
from harness.analysis.resampling import ALPHA, sign_flip_p
from harness.analysis.scores import Cells, cell_places, cells_of
from harness.names import counted, listed

_MOST_VERSIONS = 40
_NEEDED = "instance_number status value best maximise optimal solve_s peak_mb time_limit_s"
_CIRCUMSTANCES = ["solver_fingerprint", "machine", "repeatable", "probe_s", "queued_share"]
_LEAST_TIMED_S, _SURE_FACTOR = 0.005, 3


class History(NamedTuple):
    """`versions` are in order, the oldest first. `table` has a row for each solver and version, with the newest
    `label` of that version. Its changes are from the solver's `previous` version, whose label is `baseline`.
    Each of `score_mark`, `proof_mark` and `time_mark` is 1 for better, -1 for worse, and 0 where chance may explain it.
    """

    versions: list[str]
    table: pd.DataFrame
    notes: list[str]


def usual_versions(runs: pd.DataFrame) -> Literal["label", "commit"]:
    return "commit" if runs.loc[~runs["reported"], "commit"].nunique() > 1 else "label"


def history(runs: pd.DataFrame, by: Literal["label", "commit"]) -> History:
    """For runs under one pair of limits. Each solver is measured on the instances that its versions share."""
    runs = runs[~runs["reported"]] if runs["reported"].any() else runs
    starts = runs.groupby(by)[["commit_rank", "batch_started_at"]].min()
    if by == "commit":
        # An old commit may have been measured last.
        starts = starts.assign(has_edits=starts.index.str.endswith("edits")).sort_values(
            ["commit_rank", "has_edits", "batch_started_at"], na_position="first"
        )
    else:
        starts = starts.sort_values("batch_started_at", kind="stable")
    versions = starts.index[-_MOST_VERSIONS:].tolist()
    notes = [f"Only the newest {_MOST_VERSIONS} of {len(starts):,} are shown."] if len(starts) > len(versions) else []
    runs = runs[list(dict.fromkeys([by, "label", "solver", *_CIRCUMSTANCES, *_NEEDED.split()]))].assign(
        version=runs[by].cat.set_categories(versions), started=runs["batch_started_at"].astype("int64")
    )
    if notes:
        runs = runs[runs["version"].notna()]
    tables = [_of_solver(str(solver), own, notes) for solver, own in runs.groupby("solver")]
    return History(versions, pd.concat(tables, ignore_index=True) if tables else pd.DataFrame(), notes)


def _of_solver(solver: str, runs: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    rows, columns = cell_places(runs, "version")
    covered = np.zeros((rows.max() + 1, columns.max() + 1), np.bool_)
    covered[rows, columns] = True
    kept, common = common_ground(covered)
    if len(kept) < len(covered):
        others = runs.loc[~np.isin(rows, kept), "version"]
        where = f"{counted(others.nunique(), 'version')} with too few of its instances"
        notes.append(f"Left out {solver} in {where}: {listed(others)}.")
    if not (is_kept := np.isin(rows, kept) & common[columns]).all():
        runs = runs[is_kept]
    cells = cells_of(runs, "version")
    rows, started = rows[is_kept], runs["started"].to_numpy()
    newest = runs.iloc[[int(np.where(rows == row, started, -1).argmax()) for row in sorted(kept)]]
    table = pd.DataFrame(
        {
            "solver": solver,
            "version": cells.solvers,
            "label": newest["label"].tolist(),
            "instances": cells.score.shape[1],
            "score": cells.score.mean(axis=1),
            "median_s": pd.DataFrame(cells.seconds.T).median(),
            "optimal_share": cells.optimal.mean(axis=1),
        }
    )
    is_new_code, has_moved = (np.diff(newest[name].cat.codes) != 0 for name in ("solver_fingerprint", "machine"))
    states = runs.groupby("version").agg({"repeatable": "all", "probe_s": "mean", "queued_share": "mean"})
    is_strict = is_new_code & states["repeatable"].to_numpy()[1:] & states["repeatable"].to_numpy()[:-1]
    doubts = np.where(is_new_code & ~has_moved, label_noise(states["probe_s"], states["queued_share"]), np.inf)
    changes = _changes(cells, is_strict, doubts).reindex(table.index)
    changes = changes.fillna({"score_mark": 0, "proof_mark": 0, "time_mark": 0}).assign(
        code_changed=[False, *is_new_code]
    )
    return table.assign(previous=table["version"].shift(), baseline=table["label"].shift()).join(changes)


def _changes(cells: Cells, is_strict: np.ndarray, doubts: np.ndarray) -> pd.DataFrame:
    """Indexed from 1. A change of score or proofs counts if it is significant, and always where `is_strict`.

    A change of time must be as large as `regress` asks, beyond the logarithm that the machine's `doubts` explain. It
    must also be significant, or threefold on every instance.
    """
    gains, proofs = (np.diff(matrix, axis=0).round(9) for matrix in (cells.score, cells.optimal))
    with np.errstate(divide="ignore", invalid="ignore"):
        losses = np.diff(np.log(cells.seconds), axis=0)
        is_timed = np.isfinite(losses) & (np.fmax(cells.seconds[1:], cells.seconds[:-1]) >= _LEAST_TIMED_S)
        ratio = np.exp(np.where(np.isfinite(losses), losses, 0).sum(axis=1) / np.isfinite(losses).sum(axis=1))
        losses = np.where(is_timed, losses, 0)
        loss = losses.sum(axis=1) / is_timed.sum(axis=1)
    is_sure = (~is_timed | (losses * np.sign(loss)[:, None] >= np.log(_SURE_FACTOR))).all(axis=1)
    time_counts = ((sign_flip_p(losses) < ALPHA) | is_sure) & (np.abs(loss) >= np.log1p(Rules.threshold) + doubts)

    def mark(changes: np.ndarray) -> np.ndarray:
        return np.where(is_strict | (sign_flip_p(changes) < ALPHA), np.sign(changes.mean(axis=1).round(9)), 0)

    columns = {
        "score_change": gains.mean(axis=1).round(9),
        "better": (gains > 0).sum(axis=1),
        "worse": (gains < 0).sum(axis=1),
        "time_ratio": ratio,
        "score_mark": mark(gains),
        "proof_mark": mark(proofs),
        "time_mark": np.where(time_counts, -np.sign(loss), 0),
    }
    return pd.DataFrame(columns, index=range(1, len(gains) + 1))


def marks_of(table: pd.DataFrame) -> list[str]:
    """In words, for each row of a history's table."""
    words = {
        "score_mark": ("better", "worse"),
        "proof_mark": ("more proofs", "fewer proofs"),
        "time_mark": ("quicker", "slower"),
    }
    rows = table[list(words)].to_dict("records")
    return [", ".join(words[str(name)][int(mark < 0)] for name, mark in row.items() if mark) for row in rows]


def with_a_history(runs: pd.DataFrame, by: str) -> list[str]:
    """The solvers that have run in several versions. None if that holds for all, or for none."""
    versions = runs.groupby("solver")[by].nunique()
    return versions.index[versions > 1].tolist() if (versions == 1).any() else []
