"""The charts of a leaderboard by name, for the dashboard, the report and `widthbench plot`."""

from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import pandas as pd
import plotly.graph_objects as go

from harness.analysis.leaderboards import Leaderboard
from harness.analysis.standings import mean_ranks
from harness.display.charts import comparison, standings
from harness.display.looks import Looks
from harness.store import snapshots


class Subject(NamedTuple):
    """`first` is the solver that the others are set against."""

    store: Path
    board: Leaderboard
    looks: Looks
    first: str

    def traces(self) -> pd.DataFrame:
        return snapshots.traces(self.store, self.board.runs["run_id"])


class Chart(NamedTuple):
    """`reading` says how to read it, and `otherwise` why `draw` gives none."""

    title: str
    draw: Callable[[Subject], go.Figure | None]
    reading: str
    otherwise: str = ""


def _quality_and_time(subject: Subject) -> go.Figure | None:
    timed = subject.board.table.dropna(subset="median_s")
    return standings.quality_against_time(timed, subject.looks) if len(timed) else None


def _heat_map(subject: Subject) -> go.Figure | None:
    return (
        standings.heat_map(subject.board) if subject.board.table["failures"].sum() < len(subject.board.runs) else None
    )


def _paired(measure: comparison.Measure) -> Chart:
    def draw(one: Subject) -> go.Figure | None:
        return comparison.paired_scatter(one.board, one.first, measure, one.looks) if len(one.board.table) > 1 else None

    reading = (
        f"A point for each instance, or for a random {comparison.MOST_POINTS}. On the dotted line the two are equal."
    )
    return Chart(f"{measure.capitalize()} by instance", draw, reading, f"No instance has a {measure} for two solvers.")


def _profile(measure: comparison.Measure) -> Chart:
    title, reading = f"Performance profile by {measure}", comparison.PROFILES[measure]
    return Chart(
        title, lambda one: comparison.profile(one.board, measure, one.looks), reading, "No solver solved anything."
    )


CHARTS = {
    "scores": Chart("Scores", lambda one: standings.score_bars(one.board.table), standings.BARS),
    "quality-and-time": Chart(
        "Quality and time",
        _quality_and_time,
        standings.FRONT,
        "No run solved or timed out, so there is no time to draw.",
    ),
    "heat-map": Chart("Solvers by instance", _heat_map, standings.HEAT_MAP, "No run found a valid solution."),
    "leaders": Chart(
        "Who leads when",
        lambda one: comparison.who_leads(one.board, one.traces(), one.looks),
        comparison.LEADERS,
        "No solver scored.",
    ),
    "anytime": Chart(
        "Score over time",
        lambda one: comparison.anytime(one.board, one.traces(), one.looks),
        comparison.ANYTIME,
        "No solver scored.",
    ),
    "cactus": Chart(
        "Proofs over time",
        lambda one: comparison.cactus(one.board, one.looks),
        comparison.CACTUS,
        "No solver proved any value optimal.",
    ),
    "profile-value": _profile("value"),
    "profile-time": _profile("time"),
    "paired-value": _paired("value"),
    "paired-time": _paired("time"),
    "mean-ranks": Chart(
        "Mean ranks", lambda one: standings.rank_plane(mean_ranks(one.board), one.looks), standings.RANKS
    ),
}
