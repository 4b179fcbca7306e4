"""Scores runs, and sums them up for each solver."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from harness.analysis.resampling import ALPHA, mean_intervals, sign_flip_p


class Cells(NamedTuple):
    """Matrices with a row for each solver and a column for each instance. Seeds are averaged, so that every instance
    counts the same. `first_runs` has the position of a run on each instance.
    """

    solvers: list[str]
    first_runs: NDArray[np.intp]
    runs: NDArray[np.float64]
    score: NDArray[np.float64]
    is_best: NDArray[np.bool_]
    optimal: NDArray[np.float64]
    seconds: NDArray[np.float64]
    failures: NDArray[np.float64]


def instance_numbers(runs: pd.DataFrame) -> NDArray[np.intp]:
    """From 0 without gaps, in the order of their names."""
    return _without_gaps(runs["instance_number"].to_numpy())


def _without_gaps(numbers: NDArray[np.intp]) -> NDArray[np.intp]:
    return (np.cumsum(np.bincount(numbers) > 0) - 1)[numbers]


def scores_of(value: ArrayLike, best: ArrayLike, maximise: ArrayLike) -> NDArray[np.float64]:
    """100 x value / best, or best / value when minimising. Equal values score 100, and a missing one 0."""
    value, best = np.asarray(value, np.float64), np.asarray(best, np.float64)
    with np.errstate(divide="ignore", invalid="ignore"):
        ratio = np.where(value == best, 1, np.where(maximise, value / best, best / value))
    return np.where(np.isnan(value), 0, 100 * ratio)


def cells_of(runs: pd.DataFrame) -> Cells:
    """Every solver has run on every instance."""
    codes, columns = runs["solver"].cat.codes.to_numpy().astype(np.intp), instance_numbers(runs)
    solvers = runs["solver"].cat.categories[np.flatnonzero(np.bincount(codes))].tolist()
    shape = len(solvers), int(columns.max()) + 1
    places = _without_gaps(codes) * shape[1] + columns

    def total(weights: ArrayLike | None) -> NDArray[np.float64]:
        return np.bincount(places, weights, shape[0] * shape[1]).reshape(shape).astype(np.float64)

    solved, count, first_runs = (runs["status"] == "ok").to_numpy(), total(None), np.empty(shape[1], np.intp)
    first_runs[columns] = np.arange(len(runs))
    # A solver that is skipped or crashes at once is not fast, but one that times out is slow.
    is_timed = (runs["status"].isin(["ok", "timeout"]) & runs["solve_s"].notna()).to_numpy()
    with np.errstate(invalid="ignore"):
        return Cells(
            solvers,
            first_runs,
            count,
            total(scores_of(runs["value"], runs["best"], runs["maximise"])) / count,
            total(solved & (runs["value"] == runs["best"])) == count,
            total(runs["optimal"]) / count,
            total(np.where(is_timed, runs["solve_s"], 0)) / total(is_timed),
            total(~solved),
        )


def summarise(runs: pd.DataFrame) -> pd.DataFrame:
    """A row for each solver, the best first. It is `separated` if its score differs from that of the row above by
    more than the choice of instances explains.
    """
    cells = cells_of(runs)
    low, high = mean_intervals(cells.score)
    table = pd.DataFrame(
        {
            "solver": cells.solvers,
            "score": cells.score.mean(axis=1),
            "score_low": low.clip(0, 100),
            "score_high": high.clip(0, 100),
            "times_best": cells.is_best.sum(axis=1),
            "optimal_share": cells.optimal.mean(axis=1),
            "median_s": pd.DataFrame(cells.seconds.T).median(),
            "failures": cells.failures.sum(axis=1).astype(int),
            "runs": cells.runs.sum(axis=1).astype(int),
            "instances": len(cells.first_runs),
        }
    )
    table.insert(0, "rank", table["score"].round(9).rank(method="min", ascending=False).astype(int))
    table = table.sort_values(["rank", "optimal_share", "median_s"], ascending=[True, False, True])
    table["separated"] = [True, *(sign_flip_p(np.diff(cells.score[table.index], axis=0)) < ALPHA)]
    return table.reset_index(drop=True)
