"""Charts of `harness.analysis.parameters.trend`: a panel for each group of instances."""

import math
from collections.abc import Iterator

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from harness.analysis.features import is_numeric, number_text
from harness.analysis.parameters import INSTANCE_MEASURES, Axis
from harness.display.charts.frame import (
    LEGEND_BELOW,
    Settings,
    Trace,
    axis,
    chart,
    fitting_axis,
    log_axis,
    measure_axis,
    measured,
    plain,
    series,
)
from harness.display.columns import column
from harness.display.looks import DASHES, NEUTRAL, Look, Looks, look_number

_PANELS_A_ROW, _PANEL_HEIGHT = 4, 300
_GAP = 0.45
"""Between two rows, as a share of a panel's height."""
_HOVER = "%{hovertext}<br>%{y:.4~r} at %{x}<extra></extra>"


def trend_chart(table: pd.DataFrame, across: Axis, measure: str, split: str | None, looks: Looks) -> go.Figure:
    """A measure of the instances alone has no solvers to tell apart, so its groups are the lines of one panel."""
    table = table.assign(y=measured(measure, table[measure]))
    x, y = _x_axis(table["x"].dropna(), across), measure_axis(measure, table["y"])
    # A line between kinds of instance would suggest an order.
    mode = "lines+markers" if across.is_parameter or is_numeric(table["x"]) else "markers"
    if not is_numeric(table["x"]):
        table["x"] = table["x"].astype("str").map(plain, na_action="ignore")
    title = {"text": plain(column(split).heading)} if split else None
    if measure in INSTANCE_MEASURES:
        lines = table.drop_duplicates(["group", "x"]).groupby("group")
        traces = [
            series(
                str(name), look_number(index), own["x"], own["y"], mode, hovertext=_counts(own), hovertemplate=_HOVER
            )
            for index, (name, own) in enumerate(lines)
        ]
        return chart(traces, x, y, showlegend=split is not None, legend=LEGEND_BELOW | {"title": title})
    panels = [(str(name), list(_lines(own, across, looks, mode))) for name, own in table.groupby("group")]
    prefix = f"{column(split).heading}: " if split and split not in ("family", "class") else ""
    figure = _grid([(prefix + name, traces) for name, traces in panels], x, y)
    if mode == "markers":
        figure.update_layout(scattermode="group", scattergap=0.4).update_traces(cliponaxis=False)
    return figure


def _x_axis(values: pd.Series, across: Axis) -> Settings:
    title = across.name if across.is_parameter else column(across.name).heading
    if not is_numeric(values):
        return axis(title, type="category", categoryarray=list(map(plain, values.cat.categories)))
    if not across.is_parameter:
        return fitting_axis(title, values)
    ticks = sorted(set(values))
    scaled = log_axis(title, ticks) if 0 < 8 * ticks[0] <= ticks[-1] else axis(title)
    return scaled | {"tickmode": "array", "tickvals": ticks, "ticktext": list(map(number_text, ticks))}


def _lines(panel: pd.DataFrame, across: Axis, looks: Looks, mode: str) -> Iterator[Trace]:
    """A line through several variants is grey, and each point on it has its variant's own look."""
    places, dashes = panel["x"].dropna().drop_duplicates().tolist(), iter(DASHES * len(panel))
    for name, own in panel.groupby("series", sort=False):
        solvers = own["solver"].tolist()
        hover = {"hovertext": [f"{plain(one)}, {count}" for one, count in zip(solvers, _counts(own), strict=True)]}
        if own["x"].isna().all():
            level = [own["y"].iloc[0]] * len(places)
            yield series(str(name), looks[solvers[0]], places, level, "lines", hoverinfo="name+y")
        elif across.is_parameter and len(own) > 1:
            yield series(
                str(name), Look(NEUTRAL, "circle", next(dashes)), own["x"], own["y"], "lines", hoverinfo="skip"
            )
            marker = {"color": [looks[one].colour for one in solvers], "symbol": [looks[one].symbol for one in solvers]}
            points = {"marker": marker | {"size": 11}, "hovertemplate": _HOVER, "showlegend": False, **hover}
            yield series(str(name), looks[solvers[0]], own["x"], own["y"], "markers", **points)
        else:
            yield series(solvers[0], looks[solvers[0]], own["x"], own["y"], mode, hovertemplate=_HOVER, **hover)


def _counts(rows: pd.DataFrame) -> list[str]:
    return [f"instances: {count:,}" for count in rows["instances"]]


def _grid(panels: list[tuple[str, list[Trace]]], x: Settings, y: Settings) -> go.Figure:
    """All panels have the same scales."""
    row_count = math.ceil(len(panels) / _PANELS_A_ROW)
    width = math.ceil(len(panels) / row_count)
    share = 1 / (row_count + _GAP * (row_count - 1))
    traces, axes, titles, named = [], {}, [], set()
    for index, (title, own) in enumerate(panels):
        (row, place), number = divmod(index, width), str(index + 1) if index else ""
        left, top = place / width, 1 - row * share * (1 + _GAP)
        across = [left + 0.015 * (place > 0), left + 1 / width - 0.015 * (place < width - 1)]
        up = np.clip([top - share, top], 0, 1).tolist()
        axes[f"xaxis{number}"] = x | {
            "domain": np.clip(across, 0, 1),
            "anchor": f"y{number}",
            "matches": "x" if index else None,
        }
        axes[f"yaxis{number}"] = y | {"domain": up, "anchor": f"x{number}", "matches": "y" if index else None}
        if place:
            axes[f"yaxis{number}"] |= {"title": None, "showticklabels": False}
        where = {"xref": f"x{number} domain", "yref": f"y{number} domain", "x": 0.5, "y": 1, "yanchor": "bottom"}
        titles.append({"text": plain(title), "showarrow": False, **where})
        for trace in own:
            is_named = trace.get("showlegend", True) and trace["legendgroup"] not in named
            named.add(trace["legendgroup"])
            traces.append(trace | {"xaxis": f"x{number}", "yaxis": f"y{number}", "showlegend": is_named})
    height = 80 + _PANEL_HEIGHT * row_count + 20 * math.ceil(len(named) / 3)
    return chart(traces, x, y, height, annotations=titles, legend=LEGEND_BELOW, **axes)
