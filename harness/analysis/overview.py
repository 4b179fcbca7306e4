"""What a first screen says of each problem."""

from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from harness.analysis import headlines
from harness.analysis.leaderboards import Leaderboard, leaderboards
from harness.analysis.regression.findings import Report
from harness.analysis.regression.verdicts import Rules, compare
from harness.store import queries

MOST_RUNS_JUDGED_UNASKED = 20_000


class Gap(NamedTuple):
    """Between an instance's best value and the best bound that is not refuted."""

    instance_number: int
    instance: str
    value: float
    bound: float


class Overview(NamedTuple):
    """`labels` are the latest two that can be compared. Their `report` is left out if it would take long."""

    board: Leaderboard
    headline: str
    leader: str
    margin: float
    instances: int
    proved: int
    widest_gap: Gap | None
    labels: tuple[str, str] | None
    report: Report | None


def overview_of(store: Path, runs: pd.DataFrame, suite: str | None = None) -> Overview:
    """Of one problem's runs, under the limits that have the most of them."""
    board = max(leaderboards(runs), key=lambda one: len(one.runs))
    table, checked = board.table, [not one.endswith(queries.REPORTED) for one in board.cells.solvers]
    is_proved = board.cells.optimal[checked].max(axis=0, initial=0) > 0
    labels, report = latest_labels(runs), None
    if labels and runs["label"].isin(labels).sum() <= MOST_RUNS_JUDGED_UNASKED:
        report = judge_labels(store, board.problem, suite, *labels)
    margin = table["score"][0] - table["score"][1] if len(table) > 1 else np.nan
    gap = _widest_gap(board, board.instance_numbers[~is_proved])
    counts = len(is_proved), int(is_proved.sum())
    return Overview(board, headlines.of_board(board), table["solver"][0], margin, *counts, gap, labels, report)


def latest_labels(runs: pd.DataFrame) -> tuple[str, str] | None:
    """The newest label with the newest before it that has one of its solvers, or else the pair before those."""
    kinds = runs.loc[~runs["reported"]].groupby(["label", "solver"])["batch_started_at"].min()
    starts = kinds.groupby("label").min().sort_values(ascending=False, kind="stable")
    solvers = {str(label): set(kinds[label].index) for label in starts.index}
    labels = list(solvers)
    pairs = ((old, new) for index, new in enumerate(labels) for old in labels[index + 1 :])
    # Runs that the candidate lacks count as a regression, so a baseline with no other solvers says more.
    return min(
        (pair for pair in pairs if solvers[pair[0]] & solvers[pair[1]]),
        key=lambda pair: not solvers[pair[0]] <= solvers[pair[1]],
        default=None,
    )


def judge_labels(store: Path, problem: str, suite: str | None, baseline: str, candidate: str) -> Report:
    old, new = (queries.measurements(store, problem, suite, label) for label in (baseline, candidate))
    return compare(old, new, (baseline, candidate), Rules())


def _widest_gap(board: Leaderboard, open_numbers: np.ndarray) -> Gap | None:
    runs = board.runs[["instance_number", "instance", "best", "bound", "refuted"]]
    runs = runs[np.isin(runs["instance_number"], open_numbers, kind="table") & ~runs["refuted"]].dropna()
    own = runs.groupby("instance_number").agg(
        {"instance": "first", "best": "first", "bound": "min" if board.maximise else "max"}
    )
    shares = (own["best"] - own["bound"]).abs() / own[["best", "bound"]].max(axis=1).clip(lower=1)
    if not (shares > 0).any():
        return None
    number = shares.index[int(shares.argmax())]
    return Gap(number, *own.loc[number].tolist())
