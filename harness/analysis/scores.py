"""Sums up comparable runs, for each instance and for each solver."""

from typing import Literal, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from harness.analysis.ground import without_gaps
from harness.analysis.resampling import ALPHA, mean_intervals, sign_flip_p

RankBy = Literal["score", "proved", "par2"]
_UNKNOWN_S = 1e12
"""This stands for an unknown time. It is longer than any real one, and unlike infinity it can be subtracted."""


class Cells(NamedTuple):
    """Matrices with a row for each solver and a column for each instance. Seeds are averaged, so that every instance
    counts the same. `value` is NaN where a seed failed, and `peak_mb` is the largest of any seed. `first_runs` has the
    position of a run on each instance.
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
        """Return the matrix to rank by, in which more is better."""
        return {"score": self.score, "proved": self.optimal, "par2": -self.par2_s.clip(max=_UNKNOWN_S)}[rank_by]


def cell_places(runs: pd.DataFrame) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """Return each run's row and column in the cells."""
    solvers, instances = np.asarray(runs["solver"].cat.codes, np.intp), runs["instance_number"].to_numpy()
    return without_gaps(solvers)[0], without_gaps(instances)[0]


def cells_of(runs: pd.DataFrame) -> Cells:
    rows, columns = cell_places(runs)
    solvers = runs["solver"].cat.categories[np.flatnonzero(np.bincount(runs["solver"].cat.codes))].tolist()
    shape = len(solvers), int(columns.max()) + 1
    places = rows * shape[1] + columns

    def total(weights: ArrayLike | None) -> NDArray[np.float64]:
        return np.bincount(places, weights, shape[0] * shape[1]).reshape(shape).astype(np.float64)

    count, first_runs = total(None), np.empty(shape[1], np.intp)
    first_runs[columns] = np.arange(len(runs))
    peaks = np.full(count.size, np.nan)
    np.fmax.at(peaks, places, runs["peak_mb"].to_numpy())
    return Cells(
        solvers,
        first_runs,
        runs=count,
        is_best=total(runs["score"] >= 100) == count,
        failures=total(runs["failed"]),
        peak_mb=peaks.reshape(shape),
        **{name: total(runs[name]) / count for name in ("score", "optimal", "seconds", "value", "par2_s")},
    )


def summarise(cells: Cells, rank_by: RankBy = "score") -> pd.DataFrame:
    """Return a row for each solver, the best first. Ties are broken by score, then by proofs, and then by time.

    A row is `separated` if it differs from the one above by more than the choice of instances explains. It starts a new
    `tier` if it differs that much from the first row of the tier above.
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
            "median_s": np.median(cells.seconds, axis=1),
            "peak_mb": np.fmax.reduce(cells.peak_mb, axis=1),
            "failures": cells.failures.sum(axis=1).astype(int),
            "runs": cells.runs.sum(axis=1).astype(int),
            "instances": len(cells.first_runs),
        }
    )
    merits = cells.merit(rank_by)
    costs = (-merits.mean(axis=1), -table["score"], -table["optimal_share"], table["median_s"])
    ranks = pd.Series(zip(*(np.round(cost, 9) for cost in costs), strict=True)).rank(method="min").astype(int)
    table.insert(0, "rank", ranks)
    table = table.sort_values("rank", kind="stable")
    table["separated"] = [True, *(sign_flip_p(np.diff(merits[table.index], axis=0)) < ALPHA)]
    table["tier"], table["par2_s"] = _tiers(merits[table.index]), cells.par2_s.mean(axis=1)[table.index]
    return table.replace(np.inf, np.nan).reset_index(drop=True)


def _tiers(merits: NDArray[np.float64]) -> list[int]:
    tiers: list[int] = []
    while len(rest := merits[len(tiers) :]):
        is_apart = [*(sign_flip_p(rest[1:] - rest[0]) < ALPHA), True]
        tiers += [max(tiers, default=0) + 1] * (1 + is_apart.index(True))
    return tiers
