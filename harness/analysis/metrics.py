"""The numbers that solvers report about their own work."""

import numpy as np
import pandas as pd

from harness.analysis.leaderboards import Leaderboard
from harness.analysis.resampling import Floats
from harness.analysis.scores import cell_places

METRIC = "metric."
"""Sets a metric's name apart from those of our own columns."""


def metric_cells(board: Leaderboard, metrics: pd.DataFrame) -> dict[str, Floats]:
    """For each name, a matrix like the board's cells, with the mean over seeds, or NaN where none reported it."""
    (rows, columns), shape = cell_places(board.runs, "solver"), board.cells.score.shape
    matrices = {}
    for name, own in metrics.groupby("name"):
        runs = pd.Index(board.runs["run_id"]).get_indexer(pd.Index(own["run_id"]))
        places = (rows[runs] * shape[1] + columns[runs])[runs >= 0]
        totals, counts = (
            np.bincount(places, weights, shape[0] * shape[1]) for weights in (own["value"][runs >= 0], None)
        )
        with np.errstate(invalid="ignore"):
            matrices[str(name)] = (totals / counts).reshape(shape)
    return matrices


def metric_means(board: Leaderboard, metrics: pd.DataFrame, solvers: dict[str, str]) -> pd.DataFrame:
    """A row for each metric's `name`, and a column for each key of `solvers`.

    The means are over the instances on which all of them reported it, of those solvers that ever did.
    """
    rows = []
    for name, matrix in metric_cells(board, metrics).items():
        own = pd.DataFrame({key: matrix[board.cells.solvers.index(solver)] for key, solver in solvers.items()})
        rows.append({"name": name, **own.dropna(axis="columns", how="all").dropna().mean()})
    return pd.DataFrame(rows, columns=["name", *solvers]).dropna(subset=list(solvers), how="all")
