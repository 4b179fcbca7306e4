"""Charts of a leaderboard."""

import numpy as np
import pandas as pd
from plotly.colors import hex_to_rgb

from harness.analysis.figures.standings import by_disagreement, is_on_front
from harness.analysis.leaderboards import Leaderboard
from harness.display.charts.frame import (
    LEGEND_BELOW,
    Plot,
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
from harness.display.looks import ACCENT, NEUTRAL, Looks
from harness.display.text.instance_tables import value_text
from harness.names import in_lines

BARS = (
    "Each solver's score with its 95% interval, which needs at least six instances. A solver does not differ "
    "significantly from the first one in its tier."
)
FRONT = (
    "Up and to the left is better. The solvers on the Pareto front are named: no other is both as good and as quick. "
    "Bars are the 95% intervals of the scores."
)
RANKS = (
    "Each solver's mean place over the instances, by value and by time; ties share the better place, and a failure "
    "comes last. Down and to the left is better, and the solvers on the front are named."
)
MOST_ROWS, _MOST_LEVEL_NAMES = 30, 15
HEAT_MAP = (
    "The number is the value, averaged over the seeds unless one failed, and a stronger colour is a better score. "
    f"At the top are the instances on which the solvers differ most, up to {MOST_ROWS}."
)
_PLOT_HEIGHT, _LINE_HEIGHT = 220, 18
"""Both are in pixels. The plot's height is a low guess at what the points span."""


def score_bars(table: pd.DataFrame) -> Plot:
    traces: list[Trace] = []
    for tier, own in table.groupby("tier"):
        spans = {"array": own["score_high"] - own["score"], "arrayminus": own["score"] - own["score_low"]}
        traces.append(
            {
                "type": "bar",
                "orientation": "h",
                "name": f"tier {tier}",
                "x": own["score"].tolist(),
                "y": own.index.tolist(),
                "error_x": {key: span.tolist() for key, span in spans.items()}
                | {"color": NEUTRAL, "thickness": 1.5, "width": 3},
                "marker": {"color": f"rgba{(*hex_to_rgb(ACCENT), round(max(0.62 ** len(traces), 0.15), 2))}"},
                "hovertext": list(map(plain, own["solver"])),
                "hovertemplate": "%{hovertext}: %{x:.2f}",
            }
        )
    names = [shortened(solver, 30) for solver in table["solver"]]
    y = axis("", tickvals=list(range(len(table))), ticktext=names, autorange="reversed", showgrid=False)
    x = measure_axis("score", ()) | {"range": [0, 1.02 * max(table["score"].max(), 100)]}
    figure = chart(traces, x, y, max(130 + 23 * len(table), 240), legend=LEGEND_BELOW, bargap=0.3, barmode="overlay")
    columns = {"series": "tier " + table["tier"].astype("str"), "x": table["score"], "y": table["solver"]}
    ends = {"point": table["solver"], "low": table["score_low"], "high": table["score_high"]}
    return Plot(figure, lambda: pd.DataFrame(columns | ends))


def quality_against_time(table: pd.DataFrame, looks: Looks) -> Plot:
    """Plot score against time. Every row of the leaderboard's `table` must have a time."""
    x, y = measured("median_s", table["median_s"]), table["score"].to_numpy()
    hover = "score %{y:.2f}<br>median time %{x:.3~r} s"
    on_front, across = is_on_front(x, -y), measure_axis("median_s", x)
    traces = _points_and_front(table["solver"], x, y, on_front, looks, hover)
    for trace, row in zip(traces[1:], table.to_dict("records"), strict=True):
        if not np.isnan(row["score_low"]):
            spans = {"array": [row["score_high"] - row["score"]], "arrayminus": [row["score"] - row["score_low"]]}
            trace["error_y"] = spans | {"thickness": 1, "width": 2, "color": looks[row["solver"]].colour + "70"}
    names = _names(table["solver"], np.log10(x) if across.get("type") == "log" else x, y, on_front, up_is_better=True)
    figure = chart(traces, across, measure_axis("score", y), legend_height(len(table)), annotations=names)
    columns = {"series": table["solver"], "x": x, "y": y, "low": table["score_low"], "high": table["score_high"]}
    return Plot(figure, lambda: pd.DataFrame(columns).assign(on_front=on_front))


def rank_plane(ranks: pd.DataFrame, looks: Looks) -> Plot:
    x, y, on_front = (ranks[name].to_numpy() for name in ("time_rank", "value_rank", "on_front"))
    hover = "by value %{y:.2f}<br>by time %{x:.2f}"
    traces = _points_and_front(ranks["solver"], x, y, on_front, looks, hover)
    names = _names(ranks["solver"], x, y, on_front, up_is_better=False)
    axes = (axis(f"{column(name).heading} (1 = best)") for name in ("time_rank", "value_rank"))
    figure = chart(traces, next(axes), next(axes), legend_height(len(ranks)), annotations=names)
    return Plot(figure, lambda: pd.DataFrame({"series": ranks["solver"], "x": x, "y": y, "on_front": on_front}))


def heat_map(board: Leaderboard) -> Plot:
    """Draw a column for each solver, the best first, and a row for each instance on which they differ most."""
    cells, solvers, order = board.cells, board.table["solver"].tolist(), by_disagreement(board)[0]
    columns, rows = order[:MOST_ROWS], [cells.solvers.index(solver) for solver in solvers]
    names = board.instances["instance"].iloc[columns].tolist()
    scores, values, failures, counts = (
        matrix[:, columns][rows].T for matrix in (cells.score, cells.value, cells.failures, cells.runs)
    )
    causes, is_empty = _causes(board, columns)[:, rows], failures == counts
    texts = np.where(is_empty, causes, np.vectorize(value_text, [object])(values, failures, counts)).tolist()
    bar_size = {"thickness": 12, "len": 200, "lenmode": "pixels"}
    trace = {
        "type": "heatmap",
        "z": np.where(is_empty, np.nan, scores).tolist(),
        "text": texts,
        "texttemplate": "%{text}" if len(solvers) <= 20 else None,
        "textfont": {"size": 11},
        "hovertext": [[f"{plain(solver)}<br>{plain(name)}" for solver in solvers] for name in names],
        "hovertemplate": "%{hovertext}<br>value %{text}, score %{z:.2f}<extra></extra>",
        "colorscale": [[0, "#F1F6FB"], [0.75, "#A9CFE8"], [0.99, "#5FA5D3"], [1, ACCENT]],
        "zmin": min(scores[~is_empty].min(initial=100), 99),
        "zmax": 100,
        "xgap": 1,
        "ygap": 1,
        "colorbar": {"title": {"text": "Score"}, "y": 1, "yanchor": "top", **bar_size},
    }

    def named(ticks: list[str], **settings: object) -> Settings:
        return axis("", tickvals=list(range(len(ticks))), ticktext=ticks, showgrid=False, ticks="", **settings)

    # A slanted name ends far from its column, so they are either broken into lines or upright.
    if len(solvers) <= _MOST_LEVEL_NAMES:
        width = min(90 // len(solvers), 24)
        x = named([_in_lines(solver, width) for solver in solvers], side="top", tickangle=0, tickfont={"size": 11})
    else:
        x = named([shortened(solver, 24) for solver in solvers], side="top", tickangle=-90)
    y = named([shortened(name, 36) for name in names], autorange="reversed")

    def points() -> pd.DataFrame:
        score, value, failed, runs = (
            matrix[:, order][rows].T.ravel() for matrix in (cells.score, cells.value, cells.failures, cells.runs)
        )
        instances = board.instances["instance"].iloc[order].repeat(len(solvers)).to_numpy()
        table = pd.DataFrame({"solver": solvers * len(order), "instance": instances, "value": value, "score": score})
        return table.assign(failures=failed, runs=runs, status=_causes(board, order)[:, rows].ravel())

    return Plot(chart([trace], x, y, 150 + 24 * len(names), showlegend=False), points)


def _causes(board: Leaderboard, columns: np.ndarray) -> np.ndarray:
    """Return by instance and solver the status that the failed runs share, `failed` if they differ, or else `ok`."""
    numbers = pd.Index(board.instance_numbers[columns])
    failed = board.runs.loc[board.runs["failed"], ["instance_number", "solver", "status"]]
    own = failed[failed["instance_number"].isin(numbers)].groupby(["instance_number", "solver"])["status"]
    statuses = own.first().astype("str").where(own.nunique() == 1, "failed").unstack()
    return statuses.reindex(index=numbers, columns=board.cells.solvers).astype(object).fillna("ok").to_numpy()


def _in_lines(name: str, width: int) -> str:
    lines = in_lines(name, max(width, 8))
    return "<br>".join(map(plain, lines if len(lines) <= 5 else [*lines[:4], "…"]))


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
    """Label the points on the front. `x` and `y` are places on the axes, and so logarithms on a log axis.

    No point lies on the front's better side, so the names go there, each at least a line beyond the one before.
    """
    way = 1 if up_is_better else -1
    heights = way * y * _PLOT_HEIGHT / (np.ptp(y) or 1)
    names, taken = [], -np.inf
    for index in np.flatnonzero(on_front)[np.argsort(heights[on_front], kind="stable")]:
        taken = max(taken, heights[index]) + _LINE_HEIGHT
        has_room = x[index] - x.min() > np.ptp(x) * (min(len(solvers.iloc[index]), 28) - 4) / 120
        place = {"x": x[index], "y": y[index], "ax": -8 if has_room else 8, "ay": way * (heights[index] - taken)}
        arrow = {"arrowcolor": NEUTRAL, "arrowwidth": 1, "arrowhead": 0, "standoff": 6}
        text = shortened(solvers.iloc[index], 28)
        names.append({"text": text, "xanchor": "right" if has_room else "left", **place, **arrow})
    return names
