"""The numbers that solvers report about their own work."""

import numpy as np
import pandas as pd

from harness.analysis.leaderboards import Leaderboard
from harness.analysis.resampling import Floats
from harness.analysis.scores import cell_places
from harness.store import details

METRIC = "metric."
"""This prefix sets a metric's name apart from those of our own columns."""


def metric_cells(board: Leaderboard) -> dict[str, Floats]:
    """Return each metric's means over seeds, shaped like the board's cells. A mean is NaN if a seed lacks it."""
    (rows, columns), counts = cell_places(board.runs), board.cells.runs
    matrices = {}
    for name, own in details.metrics(board.pool.store, board.runs["run_id"]).groupby("name"):
        runs = pd.Index(board.runs["run_id"]).get_indexer(pd.Index(own["run_id"]))
        places = rows[runs] * counts.shape[1] + columns[runs]
        totals, found = (np.bincount(places, one, counts.size).reshape(counts.shape) for one in (own["value"], None))
        matrices[str(name)] = np.where(found == counts, totals / counts, np.nan)
    return matrices


def metric_means(board: Leaderboard, solvers: dict[str, str]) -> pd.DataFrame:
    """Return the means of the metrics, with a row for each `name` and a column for each key of `solvers`.

    A mean covers the `instances` on which the metric was reported by every solver that ever reports it.
    """
    rows = []
    for name, matrix in metric_cells(board).items():
        own = pd.DataFrame({key: matrix[board.cells.solvers.index(solver)] for key, solver in solvers.items()})
        own = own.dropna(axis="columns", how="all").dropna()
        rows.append({"name": name, **own.mean(), "instances": len(own)})
    return pd.DataFrame(rows, columns=["name", *solvers, "instances"]).dropna(subset=list(solvers), how="all")
