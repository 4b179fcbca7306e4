"""Charts of a leaderboard."""

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from harness.analysis.leaderboards import Leaderboard
from harness.analysis.standings import by_disagreement, is_on_front
from harness.display.charts.frame import (
    Settings,
    Trace,
    axis,
    chart,
    guide,
    legend_height,
    measure_axis,
    measured,
    plain,
    series,
    shortened,
)
from harness.display.columns import column
from harness.display.looks import NEUTRAL, Looks

FRONT = (
    "Up and to the left is better. The solvers on the Pareto front are named: no other is both as good and as quick. "
    "Bars are the 95% intervals of the scores."
)
RANKS = (
    "Each solver's mean place over the instances, by value and by time; ties share the better place, and a failure "
    "comes last. Down and to the left is better, and the solvers on the front are named."
)
MOST_ROWS = 30
_PLOT_HEIGHT, _LINE_HEIGHT = 220, 18
"""In pixels. The first is a low guess at what the points span."""


def quality_against_time(table: pd.DataFrame, looks: Looks) -> go.Figure:
    """For the rows of a leaderboard that have a time."""
    x, y = measured("median_s", table["median_s"]), table["score"].to_numpy()
    hover = "score %{y:.2f}<br>median time %{x:.3~r} s"
    on_front, across = is_on_front(x, -y), measure_axis("median_s", x)
    traces = _points_and_front(table["solver"], x, y, on_front, looks, hover)
    for trace, row in zip(traces[1:], table.to_dict("records"), strict=True):
        if not np.isnan(row["score_low"]):
            spans = {"array": [row["score_high"] - row["score"]], "arrayminus": [row["score"] - row["score_low"]]}
            trace["error_y"] = spans | {"thickness": 1, "width": 2, "color": looks[row["solver"]].colour + "70"}
    names = _names(table["solver"], np.log10(x) if across.get("type") == "log" else x, y, on_front, up_is_better=True)
    return chart(traces, across, measure_axis("score", y), legend_height(len(table)), annotations=names)


def rank_plane(ranks: pd.DataFrame, looks: Looks) -> go.Figure:
    x, y, on_front = (ranks[name].to_numpy() for name in ("time_rank", "value_rank", "on_front"))
    hover = "by value %{y:.2f}<br>by time %{x:.2f}"
    traces = _points_and_front(ranks["solver"], x, y, on_front, looks, hover)
    names = _names(ranks["solver"], x, y, on_front, up_is_better=False)
    axes = (axis(f"{column(name).heading} (1 = best)") for name in ("time_rank", "value_rank"))
    return chart(traces, next(axes), next(axes), legend_height(len(ranks)), annotations=names)


def heat_map(board: Leaderboard) -> go.Figure:
    """A column for each solver, the best first, and a row for each instance on which they differ most."""
    cells, solvers = board.cells, board.table["solver"].tolist()
    columns, rows = by_disagreement(board)[0][:MOST_ROWS], [cells.solvers.index(solver) for solver in solvers]
    names = board.runs["instance"].iloc[cells.first_runs[columns]].tolist()
    scores, values = (matrix[:, columns][rows].T for matrix in (cells.score, cells.value))
    texts = [["failed" if np.isnan(value) else f"{round(value, 1):.10g}" for value in row] for row in values]
    trace = {
        "type": "heatmap",
        "z": np.where(np.isnan(values), np.nan, scores).tolist(),
        "text": texts,
        "texttemplate": "%{text}" if len(solvers) <= 20 else None,
        "textfont": {"size": 11},
        "hovertext": [[f"{plain(solver)}<br>{plain(name)}" for solver in solvers] for name in names],
        "hovertemplate": "%{hovertext}<br>value %{text}, score %{z:.2f}<extra></extra>",
        "colorscale": [[0, "#08306B"], [0.6, "#6BAED6"], [1, "#E8F1FA"]],
        "zmin": min(scores[~np.isnan(values)].min(initial=100), 99),
        "zmax": 100,
        "xgap": 1,
        "ygap": 1,
        "colorbar": {
            "title": {"text": "Score"},
            "thickness": 12,
            "len": 200,
            "lenmode": "pixels",
            "y": 1,
            "yanchor": "top",
        },
    }

    def named(title: str, labels: list[str], most: int) -> dict[str, object]:
        ticks = [shortened(label, most) for label in labels]
        return axis(title, tickvals=list(range(len(labels))), ticktext=ticks, showgrid=False, ticks="")

    x, y = named("Solver", solvers, 32) | {"side": "top"}, named("Instance", names, 44) | {"autorange": "reversed"}
    return chart([trace], x, y, 190 + 22 * len(names), showlegend=False)


def heat_map_reading(board: Leaderboard) -> str:
    count = len(board.cells.first_runs)
    which = f"These are the {MOST_ROWS} of {count:,} instances" if count > MOST_ROWS else "At the top are the instances"
    return (
        "The number is the value, averaged over the seeds that found one, and the shade is the score. "
        f"{which} on which the solvers differ most."
    )


def _points_and_front(
    solvers: pd.Series, x: np.ndarray, y: np.ndarray, on_front: np.ndarray, looks: Looks, hover: str
) -> list[Trace]:
    front = np.flatnonzero(on_front)[np.argsort(x[on_front], kind="stable")]
    traces = [guide("Pareto front", x[front], y[front], shape="hv", width=1.5) | {"legendrank": 2000}]
    for index, solver in enumerate(solvers):
        settings = {"hovertemplate": hover, "marker": {"size": 12}, "cliponaxis": False}
        point = series(solver, looks[solver], x[[index]], y[[index]], "markers", **settings)
        traces.append(point | {"name": f"<b>{plain(solver)}</b>" if on_front[index] else plain(solver)})
    return traces


def _names(
    solvers: pd.Series, x: np.ndarray, y: np.ndarray, on_front: np.ndarray, up_is_better: bool
) -> list[Settings]:
    """For the points on the front, at their places on the axes.

    No point lies on their better side, so the names go there, each at least a line beyond the one before.
    """
    way = 1 if up_is_better else -1
    heights = way * y * _PLOT_HEIGHT / (np.ptp(y) or 1)
    names, taken = [], -np.inf
    for index in np.flatnonzero(on_front)[np.argsort(heights[on_front], kind="stable")]:
        taken = max(taken, heights[index]) + _LINE_HEIGHT
        has_room = x[index] - x.min() > np.ptp(x) * (min(len(solvers.iloc[index]), 28) - 4) / 120
        place = {"x": x[index], "y": y[index], "ax": -8 if has_room else 8, "ay": way * (heights[index] - taken)}
        arrow = {"arrowcolor": NEUTRAL, "arrowwidth": 1, "arrowhead": 0, "standoff": 6}
        names.append(
            {"text": shortened(solvers.iloc[index], 28), "xanchor": "right" if has_room else "left", **place, **arrow}
        )
    return names
