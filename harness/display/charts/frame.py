"""What all charts share. They set no background or font colour, so that they follow the page's theme."""

import html
import math
from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import plotly.graph_objects as go
from numpy.typing import ArrayLike

from harness.analysis.figures.curves import SHORTEST_S
from harness.display.columns import column
from harness.display.looks import NEUTRAL, Look
from harness.display.text.delimited import csv_of

Trace = dict[str, Any]
Settings = dict[str, Any]

CONFIG = {
    "displaylogo": False,
    "showSendToCloud": False,
    "modeBarButtonsToRemove": ["select2d", "lasso2d"],
    "toImageButtonOptions": {"format": "svg", "filename": "widthbench"},
}
GUIDE = {"color": NEUTRAL, "width": 1, "dash": "dot"}
LEGEND_BELOW = {"orientation": "h", "x": 0, "y": 0, "yref": "container", "yanchor": "bottom"}


class Plot(NamedTuple):
    """`points` returns the figure's data, including the points that a large figure leaves out, but no guide lines. In
    CSV, its columns `x` and `y` get the titles of the axes. `notes` say what is not drawn.
    """

    figure: go.Figure
    points: Callable[[], pd.DataFrame]
    notes: Sequence[str] = ()

    def as_csv(self, scope: str) -> str:
        titles = {side: html.unescape(self.figure.layout[f"{side}axis"].title.text or side) for side in "xy"}
        names = {side: title.removesuffix(", log scale") for side, title in titles.items()}
        return csv_of(self.points().rename(columns=names), scope)


def chart(traces: Iterable[Trace], x: Settings, y: Settings, height: int = 430, **layout: Any) -> go.Figure:
    defaults = {
        "template": "none",
        "height": height,
        "margin": {"l": 10, "r": 10, "t": 30, "b": 10},
        "showlegend": True,
        "hovermode": "closest",
        "xaxis": x,
        "yaxis": y,
    }
    legend = {"tracegroupgap": 0, **layout.pop("legend", {})}
    return go.Figure(list(traces), {**defaults, **layout, "legend": legend})


def least_width(figure: go.Figure) -> int:
    """Return the width in pixels below which the labels would overlap, or 0 if the figure fits a phone."""
    layout = figure.layout
    if "xaxis2" in layout or figure.data[0].type == "heatmap":
        return 900
    has_side_legend = layout.showlegend and layout.legend.orientation != "h"
    has_band = any(trace.type == "scatter" and (trace.line.width or 0) > 10 for trace in figure.data)
    return 700 if has_side_legend or has_band else 0


def legend_height(entry_count: int) -> int:
    """Return the height in pixels that a chart needs for a legend of that many entries beside it."""
    return min(max(430, 110 + 21 * entry_count), 700)


def axis(title: str, **settings: Any) -> Settings:
    heading = {"text": plain(title), "standoff": 12}
    return {"title": heading, "automargin": True, "showgrid": True, "zeroline": False, **settings}


def log_axis(title: str, values: ArrayLike) -> Settings:
    """Make an axis with ticks at 1, 2 and 5 where they fit. Values within a factor of three get a linear one."""
    numbers = np.asarray(values, np.float64)
    numbers = numbers[numbers > 0]
    decades = math.log10(numbers.max() / numbers.min()) if len(numbers) else 0
    if decades < 0.5:
        return axis(title, tickformat=",~r")
    return axis(f"{title}, log scale", type="log", tickformat=",~r", dtick="D2" if decades < 2.5 else 1)


def fitting_axis(title: str, values: ArrayLike) -> Settings:
    numbers = np.asarray(values, np.float64)
    numbers = numbers[np.isfinite(numbers)]
    return log_axis(title, numbers) if len(numbers) and 0 < 20 * numbers.min() < numbers.max() else axis(title)


def beyond(values: ArrayLike, scale: Settings, is_above: bool) -> float:
    """Return a place on the axis just outside the values, where failures are drawn."""
    numbers, is_log = np.asarray(values, np.float64), scale.get("type") == "log"
    numbers = np.log(numbers[numbers > 0]) if is_log else numbers[np.isfinite(numbers)]
    if not len(numbers):
        return 0
    step = 0.12 * (np.ptp(numbers) or abs(numbers[0]) or 1)
    place = numbers.max() + step if is_above else numbers.min() - step
    return float(np.exp(place) if is_log else place)


def measure_axis(name: str, values: ArrayLike) -> Settings:
    if name in ("median_s", "solve_s"):
        return log_axis(column(name).heading, values)
    if name == "optimal_share":
        return axis("Proved optimal (%)", range=[-4, 104])
    if name.startswith("metric.") or name == "peak_mb":
        return fitting_axis(column(name).heading, values)
    return axis("Score (100 = best)" if name == "score" else column(name).heading)


def measured(name: str, values: ArrayLike) -> np.ndarray:
    """Convert the values to the unit in the column's heading."""
    numbers = np.asarray(values, np.float64) * column(name).factor
    return np.maximum(numbers, SHORTEST_S) if name in ("median_s", "solve_s") else numbers


def series(name: str, look: Look, x: ArrayLike, y: ArrayLike, mode: str = "lines+markers", /, **settings: Any) -> Trace:
    """Make a trace in that look. The settings `marker` and `line` add to what the look gives."""
    return {
        "type": "scatter",
        "name": plain(name),
        "legendgroup": name,
        "x": np.asarray(x).tolist(),
        "y": np.asarray(y).tolist(),
        "mode": mode,
        "hoverlabel": {"namelength": -1},
        **settings,
        "marker": {"color": look.colour, "symbol": look.symbol, "size": 9, **settings.get("marker", {})},
        "line": {"color": look.colour, "dash": look.dash, "width": 2, **settings.get("line", {})},
    }


def staircase(name: str, look: Look, x: ArrayLike, y: ArrayLike, hover: str, is_named: bool = True) -> list[Trace]:
    """Make a line on which each y holds until the next x, with a marker at its end."""
    line = series(name, look, x, y, "lines", hovertemplate=hover, line={"shape": "hv"}, showlegend=False)
    end = series(name, look, line["x"][-1:], line["y"][-1:], hovertemplate=hover, showlegend=is_named, cliponaxis=False)
    return [line, end]


def guide(name: str, x: ArrayLike, y: ArrayLike, **line: Any) -> Trace:
    return series(name, Look(NEUTRAL, "circle", "dot"), x, y, "lines", hoverinfo="skip", line=GUIDE | line)


def edge_label(text: str, **place: Any) -> Settings:
    return {"text": plain(text), "showarrow": False, "font": {"size": 12}, **place}


def plain(text: object) -> str:
    """Escape the text, since plotly reads a subset of HTML in its labels."""
    return html.escape(str(text), quote=False)


def shortened(text: str, most: int = 44) -> str:
    """Cut out the middle of a long name, since names tend to differ at their ends, and escape it."""
    return plain(text if len(text) <= most else f"{text[: most // 2]}…{text[1 - most // 2 :]}")
