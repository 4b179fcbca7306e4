"""Step curves that compare solvers. Each is a frame of `solver`, `x` and `y`, where y holds from its x on.

Every instance counts the same, however many seeds it has.
"""

from collections.abc import Iterable
from typing import Literal

import numpy as np
import pandas as pd

from harness.analysis.comparable import scores_of
from harness.analysis.leaderboards import Leaderboard
from harness.analysis.resampling import Floats
from harness.analysis.scores import cell_places
from harness.store import details

SHORTEST_S = 1e-6
"""Shorter times count as this, since ratios and logarithms cannot take zero."""
_MOST_STEPS = 400


def performance_profile(board: Leaderboard, measure: Literal["value", "time"]) -> pd.DataFrame:
    """Return the share of instances on which each solver is within a factor x of the best (Dolan and Moré, 2002).

    By time, only the solvers that reach the instance's highest score take part. A failure is within no factor.
    """
    cells = board.cells
    is_top = (cells.score.round(9) == cells.score.max(axis=0).round(9)) & (cells.failures < cells.runs)
    with np.errstate(divide="ignore", invalid="ignore"):
        if measure == "value":
            ratios = np.where(is_top, 1, cells.score.max(axis=0) / cells.score)
        else:
            seconds = np.where(is_top, np.maximum(cells.seconds, SHORTEST_S), np.inf)
            ratios = seconds / seconds.min(axis=0)
    steps = np.full(ratios.shape[1], 1 / ratios.shape[1])
    return _curves((solver, own, steps) for solver, own in zip(cells.solvers, ratios, strict=True))


def proofs_over_time(board: Leaderboard) -> pd.DataFrame:
    """Return the number of instances proved optimal within x seconds each."""
    rows, weights = _rows_and_weights(board)
    seconds = np.where(board.runs["optimal"], np.maximum(board.runs["seconds"], SHORTEST_S), np.inf)
    solvers = board.cells.solvers
    return _curves((solver, seconds[rows == row], weights[rows == row]) for row, solver in enumerate(solvers))


def scores_over_time(board: Leaderboard) -> pd.DataFrame:
    """Return the score that each solver would have had if it had been stopped after x seconds, by its own account.

    No point of a trace counts for more than the run's checked value, so each curve ends at the leaderboard's score.
    """
    runs, (rows, weights) = board.runs, _rows_and_weights(board)
    traces = details.traces(board.pool.store, runs["run_id"])
    best, final = runs["best"].to_numpy(), runs["score"].to_numpy()
    traced = pd.Index(runs["run_id"]).get_indexer(pd.Index(traces["run_id"]))
    claimed = scores_of(traces["value"], best[traced], board.pool.maximise).clip(0, final[traced])
    owners = np.concatenate((traced, np.arange(len(runs))))
    ends = np.fmin(runs["seconds"].to_numpy(), runs["limit_s"].to_numpy())
    seconds = np.concatenate((np.minimum(traces["seconds"], ends[traced]), ends)).clip(SHORTEST_S)
    # By time first, and then stably by run, which is several times quicker than sorting by both at once.
    order = np.argsort(seconds)
    order = order[np.argsort(owners[order], kind="stable")]
    owners, seconds, scores = owners[order], seconds[order], np.concatenate((claimed, final))[order]
    # An offset for each run, beyond any score, makes one running maximum serve them all.
    offsets = np.ceil(final.max(initial=100) + 1) * owners
    scores = np.maximum.accumulate(scores + offsets) - offsets
    gains = np.where(np.diff(owners, prepend=-1) > 0, scores, np.diff(scores, prepend=0))
    gains *= weights[owners] / board.cells.score.shape[1]
    rows = np.where(gains > 0, rows[owners], -1)
    return _curves((solver, seconds[rows == row], gains[rows == row]) for row, solver in enumerate(board.cells.solvers))


def leaders_over_time(board: Leaderboard, curves: pd.DataFrame) -> pd.DataFrame:
    """List each `solver` that takes the lead in the `curves`, with the time `x`. A tie does not change the leader."""
    scores = curves.pivot_table("y", "x", "solver").reindex(columns=board.table["solver"]).ffill().fillna(0).round(9)
    leaders: list[tuple[str, float]] = []
    for x, row in zip(scores.index, scores.to_dict("records"), strict=True):
        if not leaders or row[leaders[-1][0]] < max(row.values()):
            leaders.append((str(max(row, key=row.__getitem__)), x))
    return pd.DataFrame(leaders, columns=["solver", "x"])


def _rows_and_weights(board: Leaderboard) -> tuple[np.ndarray, Floats]:
    """Return each run's row in the board's cells, and its weight in its cell's mean."""
    rows, columns = cell_places(board.runs)
    return rows, 1 / board.cells.runs[rows, columns]


def _curves(steps: Iterable[tuple[str, Floats, Floats]]) -> pd.DataFrame:
    """Add up each solver's steps, given by place and height. A long curve is thinned evenly along both axes."""
    parts = []
    for solver, places, heights in steps:
        is_taken = np.isfinite(places)
        x, which = np.unique(places[is_taken], return_inverse=True)
        y = np.bincount(which, heights[is_taken], len(x)).cumsum()
        if len(x) > _MOST_STEPS:
            marks = (np.geomspace(x[0], x[-1], _MOST_STEPS // 2), np.linspace(y[0], y[-1], _MOST_STEPS // 2))
            kept = np.union1d(np.searchsorted(x, marks[0]), np.searchsorted(y, marks[1])).clip(max=len(x) - 1)
            x, y = x[kept], y[kept]
        parts.append(pd.DataFrame({"solver": solver, "x": x, "y": y}))
    return pd.concat(parts, ignore_index=True)
