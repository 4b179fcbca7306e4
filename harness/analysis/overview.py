"""What a first screen says of each problem."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from harness.analysis import headlines
from harness.analysis.comparable import By, Pool, label_runs
from harness.analysis.figures.history import usual_versions
from harness.analysis.leaderboards import Leaderboard, largest, leaderboard
from harness.analysis.regression.findings import Report
from harness.analysis.regression.verdicts import Rules, compare
from harness.store import queries

MOST_RUNS_JUDGED_UNASKED = 20_000


class Gap(NamedTuple):
    """An instance's optimum lies between its best `value` and the best `bound` that is not refuted."""

    instance_number: int
    instance: str
    value: float
    bound: float


class Overview(NamedTuple):
    """`labels` are the latest two that can be compared. Their `report` is left out if it would take long.

    `others` are the problem's leaderboards under other limits.
    """

    board: Leaderboard
    others: list[Leaderboard]
    headline: str
    leader: str
    margin: float
    instances: int
    proved: int
    widest_gap: Gap | None
    labels: tuple[str, str] | None
    report: Report | None


def overview_of(pools: Sequence[Pool], suite: str | None = None) -> Overview:
    """Sum up one problem from its pools, of which the largest gives the main leaderboard."""
    board = leaderboard(pool := largest(pools))
    table = board.table
    checked = np.isin(board.cells.solvers, table.loc[~table["reported"], "solver"].tolist())
    is_proved = board.cells.optimal[checked].max(axis=0, initial=0) > 0
    labels, report = latest_labels(pool, usual_versions(pool)), None
    if labels and sum(label_sizes(one).get(label, 0) for one in pools for label in labels) <= MOST_RUNS_JUDGED_UNASKED:
        report = judge_labels(pool, suite, *labels)
    margin = table["score"][0] - table["score"][1] if len(table) > 1 else np.nan
    gap = _widest_gap(board, board.instance_numbers[~is_proved])
    counts = len(is_proved), int(is_proved.sum())
    others = [leaderboard(other) for other in pools if other is not pool]
    return Overview(board, others, headlines.of_board(board), table["solver"][0], margin, *counts, gap, labels, report)


def label_sizes(pool: Pool, by: By = "label") -> pd.Series:
    """Count the runs under each label. The labels come in the order of measuring, or in that of their commits."""
    places = {version: place for place, version in enumerate(pool.versions(by))}
    kinds = pool.kinds[~pool.kinds["reported"]]
    kinds = kinds.assign(place=kinds[by].astype("str").map(places), label=kinds["label"].astype("str"))
    own = kinds.groupby("label").agg({"place": "min", "batch_started_at": "min", "runs": "sum"})
    return own.sort_values(["place", "batch_started_at"])["runs"]


def latest_labels(pool: Pool, by: By) -> tuple[str, str] | None:
    """Return the newest pair of labels that have a solver in common, as baseline and candidate.

    A label that has not made all its runs is passed over, since those that it lacks would count as a regression.
    """
    unfinished = queries.unfinished_labels(pool.store)
    labels = [label for label in label_sizes(pool, by).index[::-1] if label not in unfinished]
    solvers = {label: set(own) for label, own in pool.kinds.groupby("label")["solver"]}
    pairs = ((old, new) for index, new in enumerate(labels) for old in labels[index + 1 :])
    sharing = (pair for pair in pairs if solvers[pair[0]] & solvers[pair[1]])
    # For the same reason, a baseline with no other solvers says more.
    return min(sharing, key=lambda pair: not solvers[pair[0]] <= solvers[pair[1]], default=None)


def judge_labels(pool: Pool, suite: str | None, baseline: str, candidate: str) -> Report:
    """Compare two labels as `regress` does, on all of the problem's limits and instances."""
    old, new = (label_runs(pool.store, pool.problem, suite, label) for label in (baseline, candidate))
    return compare(old, new, (baseline, candidate), Rules())


def _widest_gap(board: Leaderboard, open_numbers: np.ndarray) -> Gap | None:
    runs = board.runs[["instance_number", "instance", "best", "bound", "refuted", "reported"]]
    is_open = np.isin(runs["instance_number"], open_numbers, kind="table")
    runs = runs[is_open & ~runs["refuted"] & ~runs["reported"]].dropna()
    tightest = "min" if board.pool.maximise else "max"
    own = runs.groupby("instance_number").agg({"instance": "first", "best": "first", "bound": tightest})
    shares = (own["best"] - own["bound"]).abs() / own[["best", "bound"]].max(axis=1).clip(lower=1)
    if not (shares > 0).any():
        return None
    number = shares.index[int(shares.argmax())]
    return Gap(number, *own.loc[number].tolist())
