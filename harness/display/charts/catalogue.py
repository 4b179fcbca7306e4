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


def _pareto_front(subject: Subject) -> Plot | None:
    timed = subject.board.table.dropna(subset="median_s")
    return standings.quality_against_time(timed, subject.looks) if len(timed) else None


def _heat_map(subject: Subject) -> Plot | None:
    return None if subject.board.runs["failed"].all() else standings.heat_map(subject.board)


def _paired(measure: comparison.Measure) -> Chart:
    def draw(one: Subject) -> Plot | None:
        return pairs.paired_scatter(one.board, one.first, measure, one.looks) if len(one.board.table) > 1 else None

    return Chart(f"{measure.capitalize()} by instance", draw, pairs.READING, f"No two solvers have a {measure} here.")


def _profile(measure: comparison.Measure) -> Chart:
    def draw(one: Subject) -> Plot | None:
        return comparison.profile(one.board, measure, one.looks)

    return Chart(f"Performance profile by {measure}", draw, comparison.PROFILES[measure], "No solver solved anything.")


def _by_time(title: str, draw: Callable[[Leaderboard, Looks], Plot | None], reading: str, otherwise: str) -> Chart:
    return Chart(title, lambda one: draw(one.board, one.looks), reading, otherwise)


CHARTS = {
    "scores": Chart("Scores", lambda one: standings.score_bars(one.board.table), standings.BARS),
    "quality-and-time": Chart("Quality and time", _pareto_front, standings.FRONT, "None of these results has a time."),
    "heat-map": Chart("Solvers by instance", _heat_map, standings.HEAT_MAP, "No run found a valid solution."),
    "leaders": _by_time("Who leads when", comparison.who_leads, comparison.LEADERS, "No solver scored."),
    "anytime": _by_time("Score over time", comparison.anytime, comparison.ANYTIME, "No solver scored."),
    "cactus": _by_time("Proofs over time", comparison.cactus, comparison.CACTUS, "No solver proved any value optimal."),
    "profile-value": _profile("value"),
    "profile-time": _profile("time"),
    "paired-value": _paired("value"),
    "paired-time": _paired("time"),
    "mean-ranks": Chart(
        "Mean ranks", lambda one: standings.rank_plane(mean_ranks(one.board), one.looks), standings.RANKS
    ),
}
