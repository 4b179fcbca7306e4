"""Scores runs, and sums them up for each solver."""

from typing import Literal, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from harness.analysis.resampling import ALPHA, mean_intervals, sign_flip_p

RankBy = Literal["score", "proved", "par2"]


class Cells(NamedTuple):
    """Matrices with a row for each solver and a column for each instance. Seeds are averaged, so that every instance
    counts the same. `value` is of the solved runs, and `peak_mb` the largest of any. `first_runs` has the position of a
    run on each instance. `par2_s` is the time to a proof, or twice the limit without one.
    """

    solvers: list[str]
    first_runs: NDArray[np.intp]
    runs: NDArray[np.float64]
    score: NDArray[np.float64]
    is_best: NDArray[np.bool_]
    optimal: NDArray[np.float64]
    seconds: NDArray[np.float64]
    failures: NDArray[np.float64]
    value: NDArray[np.float64]
    peak_mb: NDArray[np.float64]
    par2_s: NDArray[np.float64]

    def merit(self, rank_by: RankBy) -> NDArray[np.float64]:
        """More is better."""
        return {"score": self.score, "proved": self.optimal, "par2": -self.par2_s}[rank_by]


def instance_numbers(runs: pd.DataFrame) -> NDArray[np.intp]:
    """From 0 without gaps, in the order of their names."""
    return _without_gaps(runs["instance_number"].to_numpy())


def cell_places(runs: pd.DataFrame, by: str) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """Each run's row and column."""
    return _without_gaps(runs[by].cat.codes.to_numpy().astype(np.intp)), instance_numbers(runs)


def _without_gaps(numbers: NDArray[np.intp]) -> NDArray[np.intp]:
    return (np.cumsum(np.bincount(numbers) > 0) - 1)[numbers]


def scores_of(value: ArrayLike, best: ArrayLike, maximise: ArrayLike) -> NDArray[np.float64]:
    """100 x value / best, or best / value when minimising. Equal values score 100, and a missing one 0."""
    value, best = np.asarray(value, np.float64), np.asarray(best, np.float64)
    with np.errstate(divide="ignore", invalid="ignore"):
        ratio = np.where(value == best, 1, np.where(maximise, value / best, best / value))
    # Only a reported value can lack a best one, or beat a best of zero.
    return np.where(np.isnan(value), 0, 100 * np.where(np.isfinite(ratio), ratio, 1))


def cells_of(runs: pd.DataFrame, by: str = "solver") -> Cells:
    """Every solver has run on every instance. Another column, such as one solver's labels, may stand for solvers."""
    rows, columns = cell_places(runs, by)
    solvers = runs[by].cat.categories[np.flatnonzero(np.bincount(runs[by].cat.codes))].tolist()
    shape = len(solvers), int(columns.max()) + 1
    places = rows * shape[1] + columns

    def total(weights: ArrayLike | None) -> NDArray[np.float64]:
        return np.bincount(places, weights, shape[0] * shape[1]).reshape(shape).astype(np.float64)

    solved, count, first_runs = (runs["status"] == "ok").to_numpy(), total(None), np.empty(shape[1], np.intp)
    first_runs[columns] = np.arange(len(runs))
    # A solver that is skipped or crashes at once is not fast, but one that times out is slow.
    is_timed = (runs["status"].isin(["ok", "timeout"]) & runs["solve_s"].notna()).to_numpy()
    peaks = np.full(count.size, np.nan)
    np.fmax.at(peaks, places, runs["peak_mb"].to_numpy())
    failures, seconds, limits = total(~solved), runs["solve_s"].to_numpy(), runs["time_limit_s"].to_numpy()
    with np.errstate(invalid="ignore"):
        return Cells(
            solvers,
            first_runs,
            count,
            total(scores_of(runs["value"], runs["best"], runs["maximise"])) / count,
            total(solved & (runs["value"] == runs["best"])) == count,
            total(runs["optimal"]) / count,
            total(np.where(is_timed, runs["solve_s"], 0)) / total(is_timed),
            failures,
            total(np.where(solved, runs["value"], 0)) / (count - failures),
            peaks.reshape(shape),
            total(np.where(runs["optimal"], np.where(np.isnan(seconds), limits, seconds), 2 * limits)) / count,
        )


def summarise(cells: Cells, rank_by: RankBy = "score") -> pd.DataFrame:
    """A row for each solver, the best first. Ties fall by score, then by proofs, and then by time.

    A row is `separated` if it differs from the one above by more than the choice of instances explains. It starts a
    new `tier` if it so differs from the first of the tier above.
    """
    low, high = mean_intervals(cells.score)
    table = pd.DataFrame(
        {
            "solver": cells.solvers,
            "score": cells.score.mean(axis=1),
            "score_low": low.clip(0, cells.score.max(initial=100)),
            "score_high": high.clip(0, cells.score.max(initial=100)),
            "times_best": cells.is_best.sum(axis=1),
            "optimal_share": cells.optimal.mean(axis=1),
            "median_s": pd.DataFrame(cells.seconds.T).median(),
            "peak_mb": np.fmax.reduce(cells.peak_mb, axis=1),
            "failures": cells.failures.sum(axis=1).astype(int),
            "runs": cells.runs.sum(axis=1).astype(int),
            "instances": len(cells.first_runs),
        }
    )
    merits = cells.merit(rank_by)
    costs = (-merits.mean(axis=1), -table["score"], -table["optimal_share"], table["median_s"].fillna(np.inf))
    ranks = pd.Series(zip(*(np.round(cost, 9) for cost in costs), strict=True)).rank(method="min").astype(int)
    table.insert(0, "rank", ranks)
    table = table.sort_values("rank", kind="stable")
    table["separated"] = [True, *(sign_flip_p(np.diff(merits[table.index], axis=0)) < ALPHA)]
    table["tier"], table["par2_s"] = _tiers(merits[table.index]), cells.par2_s.mean(axis=1)[table.index]
    return table.reset_index(drop=True)


def _tiers(merits: NDArray[np.float64]) -> list[int]:
    tiers: list[int] = []
    while len(rest := merits[len(tiers) :]):
        is_apart = [*(sign_flip_p(rest[1:] - rest[0]) < ALPHA), True]
        tiers += [max(tiers, default=0) + 1] * (1 + is_apart.index(True))
    return tiers
