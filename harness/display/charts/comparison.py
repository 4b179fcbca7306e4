"""Charts that set solvers side by side."""

from typing import Literal

import numpy as np
import pandas as pd

from harness.analysis.figures.curves import leaders_over_time, performance_profile, proofs_over_time, scores_over_time
from harness.analysis.leaderboards import Leaderboard
from harness.display.charts.frame import (
    LEGEND_BELOW,
    Plot,
    Settings,
    axis,
    chart,
    log_axis,
    measure_axis,
    series,
    shortened,
    staircase,
)
from harness.display.looks import Looks

Measure = Literal["value", "time"]

PROFILES = {
    "value": "The share of the instances on which a solver's value is within that factor of the best of these solvers. "
    "Higher is better. A failure is within no factor.",
    "time": "The share of the instances on which a solver finds the best value of these solvers, within that factor of "
    "the time of the quickest that does. Higher is better.",
}
CACTUS = "How many instances a solver proves optimal within that time each. Seeds are averaged."
LEADERS = (
    "The band at the top shows which solver has the highest score at each moment, and the lines are the scores of "
    "those that ever lead. The values on the way are the solvers' own account."
)
ANYTIME = (
    "The score that a solver would have had if stopped at that time. The values on the way are its own account, "
    "and only the last is checked."
)


def profile(board: Leaderboard, measure: Measure, looks: Looks) -> Plot | None:
    curves = performance_profile(board, measure)
    if curves.empty:
        return None
    end = max(curves["x"].max() ** 1.05, 1.01)
    x = log_axis("Factor from the best value" if measure == "value" else "Factor from the least time", [1, end])
    y = axis("Instances (%)", range=[-2, 102])
    return _steps(board.table["solver"], curves.assign(y=100 * curves["y"]), (1, end), (x, y), looks)


def cactus(board: Leaderboard, looks: Looks) -> Plot | None:
    curves = proofs_over_time(board)
    if curves.empty:
        return None
    ends = _time_span(board, curves)
    axes = log_axis("Time (s)", ends), axis("Instances proved optimal")
    return _steps(board.table["solver"], curves, ends, axes, looks)


def anytime(board: Leaderboard, looks: Looks) -> Plot | None:
    curves = scores_over_time(board)
    if curves.empty:
        return None
    ends = _time_span(board, curves)
    return _steps(board.table["solver"], curves, ends, (log_axis("Time (s)", ends), measure_axis("score", ())), looks)


def who_leads(board: Leaderboard, looks: Looks) -> Plot | None:
    """Draw the curves of the solvers that ever lead, under a band that names the leader at each moment."""
    curves = scores_over_time(board)
    if curves.empty:
        return None
    leaders, (start, end) = leaders_over_time(board, curves), _time_span(board, curves)
    shown = board.table["solver"][board.table["solver"].isin([*leaders["solver"], board.table["solver"][0]])]
    x, top = log_axis("Time (s)", (start, end)), 1.09 * max(curves["y"].max(), 100)
    y = measure_axis("score", ()) | {"range": [-3, 1.07 * top], "tickvals": list(range(0, 101, 20))}
    figure, points, _ = _steps(shown, curves, (start, end), (x, y), looks)
    scale = np.log10 if x.get("type") == "log" else np.asarray
    for solver, since, until in zip(leaders["solver"], leaders["x"], [*leaders["x"][1:], end], strict=True):
        band = {"line": {"width": 22, "dash": "solid"}, "showlegend": False, "hovertemplate": "leads from %{x:.3~r} s"}
        figure.add_trace(series(solver, looks[solver], [since, until], [top, top], "lines", **band))
        if scale(until) - scale(since) > (scale(end) - scale(start)) * min(len(solver), 24) / 110:
            middle = float(scale(since) + scale(until)) / 2
            figure.add_annotation(x=middle, y=top, text=shortened(solver, 24), showarrow=False, font={"color": "white"})

    def with_leaders() -> pd.DataFrame:
        rows = points()
        return rows.assign(leader=leaders["solver"].to_numpy()[np.searchsorted(leaders["x"], rows["x"], "right") - 1])

    return Plot(figure, with_leaders)


def _time_span(board: Leaderboard, curves: pd.DataFrame) -> tuple[float, float]:
    return curves["x"].min() / 1.5, max(curves["x"].max(), min(board.pool.time_limit_s, board.at_s or np.inf))


def _steps(
    solvers: pd.Series, curves: pd.DataFrame, ends: tuple[float, float], axes: tuple[Settings, Settings], looks: Looks
) -> Plot:
    """Draw a staircase for each solver, from a height of 0 to the right edge, where its marker stands."""
    traces, parts = [], [curves[curves["solver"] == solver] for solver in solvers]
    for solver, own in zip(solvers, parts, strict=True):
        x, y = [ends[0], *own["x"], ends[1]], [0, *own["y"], own["y"].to_numpy().max(initial=0)]
        traces += staircase(solver, looks[solver], x, y, "%{y:.4~r} at %{x:.4~r}")
    figure = chart(traces, *axes, legend=LEGEND_BELOW)
    return Plot(figure, lambda: pd.concat(parts).rename(columns={"solver": "series"}))
