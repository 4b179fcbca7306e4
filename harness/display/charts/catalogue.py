"""The charts of a leaderboard by name, for the dashboard, the report and `widthbench plot`."""

from collections.abc import Callable
from typing import NamedTuple

from harness.analysis.figures.standings import mean_ranks
from harness.analysis.leaderboards import Leaderboard
from harness.display.charts import comparison, pairs, standings
from harness.display.charts.frame import Plot
from harness.display.looks import Looks


class Subject(NamedTuple):
    """`first` is the solver that the others are set against."""

    board: Leaderboard
    looks: Looks
    first: str


class Chart(NamedTuple):
    """`reading` says how to read the chart, and `otherwise` is shown if `draw` returns None."""

    title: str
    draw: Callable[[Subject], Plot | None]
    reading: str
    otherwise: str = ""


def _quality_and_time(subject: Subject) -> Plot | None:
    timed = subject.board.table.dropna(subset="median_s")
    return standings.quality_against_time(timed, subject.looks) if len(timed) else None


def _heat_map(subject: Subject) -> Plot | None:
    return None if subject.board.runs["failed"].all() else standings.heat_map(subject.board)


def _paired(measure: comparison.Measure) -> Chart:
    def draw(one: Subject) -> Plot | None:
        return pairs.paired_scatter(one.board, one.first, measure, one.looks) if len(one.board.table) > 1 else None

    return Chart(f"{measure.capitalize()} by instance", draw, pairs.READING, f"No two solvers have a {measure} here.")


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
        "None of these results has a time.",
    ),
    "heat-map": Chart("Solvers by instance", _heat_map, standings.HEAT_MAP, "No run found a valid solution."),
    "leaders": Chart(
        "Who leads when",
        lambda one: comparison.who_leads(one.board, one.looks),
        comparison.LEADERS,
        "No solver scored.",
    ),
    "anytime": Chart(
        "Score over time",
        lambda one: comparison.anytime(one.board, one.looks),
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
