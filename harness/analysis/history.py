"""How each solver has fared from one version of the code to the next. A version is a label or a commit."""

from typing import Literal, NamedTuple

import numpy as np
import pandas as pd

from harness.analysis.leaderboards import common_ground
from harness.analysis.regression.verdicts import Rules
from harness.analysis.resampling import ALPHA, sign_flip_p
from harness.analysis.scores import Cells, cell_places, cells_of
from harness.names import counted, listed

_MOST_VERSIONS = 40
_NEEDED = "instance_number status value best maximise optimal solve_s peak_mb"


class History(NamedTuple):
    """`versions` are in order, the oldest first. `table` has a row for each solver and version, with the newest
    `label` of that version. Its changes are from the solver's `previous` version, whose label is `baseline`.
    `score_mark` and `time_mark` are 1 for better, -1 for worse, and 0 where chance may explain the change.
    """

    versions: list[str]
    table: pd.DataFrame
    notes: list[str]


def history(runs: pd.DataFrame, by: Literal["label", "commit"]) -> History:
    """For runs under one pair of limits. Each solver is measured on the instances that its versions share."""
    starts = runs.groupby(by)["batch_started_at"].min().sort_values(kind="stable")
    versions = starts.index[-_MOST_VERSIONS:].tolist()
    notes = [f"Only the newest {_MOST_VERSIONS} of {len(starts):,} are shown."] if len(starts) > len(versions) else []
    runs = runs[list(dict.fromkeys([by, "label", "solver", "solver_fingerprint", "machine", *_NEEDED.split()]))].assign(
        version=runs[by].cat.set_categories(versions), started=runs["batch_started_at"].astype("int64")
    )
    if notes:
        runs = runs[runs["version"].notna()]
    tables = [_of_solver(str(solver), own, notes) for solver, own in runs.groupby("solver")]
    return History(versions, pd.concat(tables, ignore_index=True), notes)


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
    changes = _changes(cells, is_new_code, is_new_code & ~has_moved).reindex(table.index)
    changes = changes.fillna({"score_mark": 0, "time_mark": 0}).assign(code_changed=[False, *is_new_code])
    return table.assign(previous=table["version"].shift(), baseline=table["label"].shift()).join(changes)


def _changes(cells: Cells, is_new_code: np.ndarray, is_comparable: np.ndarray) -> pd.DataFrame:
    """Indexed from 1. Any change of score counts where the solver's code changed, and a significant one anywhere.

    A change of time counts if it is significant, as large as `regress` asks, and of new code on the same machine.
    """
    gains = np.diff(cells.score, axis=0).round(9)
    with np.errstate(divide="ignore", invalid="ignore"):
        losses = np.diff(np.log(cells.seconds), axis=0)
        is_timed = np.isfinite(losses)
        losses = np.where(is_timed, losses, 0)
        loss = losses.sum(axis=1) / is_timed.sum(axis=1)
    gain = gains.mean(axis=1).round(9)
    time_counts = (sign_flip_p(losses) < ALPHA) & (np.abs(loss) >= np.log1p(Rules.threshold)) & is_comparable
    columns = {
        "score_change": gain,
        "better": (gains > 0).sum(axis=1),
        "worse": (gains < 0).sum(axis=1),
        "time_ratio": np.exp(loss),
        "score_mark": np.where(is_new_code | (sign_flip_p(gains) < ALPHA), np.sign(gain), 0),
        "time_mark": np.where(time_counts, -np.sign(loss), 0),
    }
    return pd.DataFrame(columns, index=range(1, len(gain) + 1))
