"""Scores runs, and sums them up for each solver."""

import numpy as np
import pandas as pd

INSTANCE = ["instance", "digest"]
"""What tells instances apart: two files of one name may hold different graphs."""


def score_runs(runs: pd.DataFrame) -> pd.Series:
    """100 x value / best, or best / value when minimising. Equal values score 100, and no valid solution 0."""
    value, best = runs["value"], runs["best"]
    ratio = (value / best).where(runs["maximise"], best / value)
    return (100 * ratio.mask(value == best, 1)).where(runs["status"] == "ok", 0).astype(np.float64)


def summarise(runs: pd.DataFrame) -> pd.DataFrame:
    """A row for each solver, the best first. Seeds are averaged first, so that every instance counts the same."""
    solved = runs["status"] == "ok"
    scored = runs.assign(
        score=score_runs(runs),
        is_best=solved & (runs["value"] == runs["best"]),
        failed=~solved,
        # A solver that is skipped or crashes at once is not fast, but one that times out is slow.
        seconds=runs["solve_s"].where(solved | (runs["status"] == "timeout")),
    )
    cells = scored.groupby(["solver", *INSTANCE]).agg(
        score=("score", "mean"),
        is_best=("is_best", "all"),
        optimal=("optimal", "mean"),
        seconds=("seconds", "mean"),
        failures=("failed", "sum"),
        runs=("failed", "size"),
    )
    table = cells.groupby("solver").agg(
        score=("score", "mean"),
        times_best=("is_best", "sum"),
        optimal_share=("optimal", "mean"),
        median_s=("seconds", "median"),
        failures=("failures", "sum"),
        runs=("runs", "sum"),
        instances=("runs", "size"),
    )
    table = table.reset_index()
    table.insert(0, "rank", table["score"].round(9).rank(method="min", ascending=False).astype(int))
    return table.sort_values(["rank", "optimal_share", "median_s"], ascending=[True, False, True], ignore_index=True)
