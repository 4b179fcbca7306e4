"""Charts of `harness.analysis.figures.parameters.trend`: a panel for each group of instances."""

import itertools
import math
from collections.abc import Iterator

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from harness.analysis.features import is_numeric
from harness.analysis.figures.parameters import INSTANCE_MEASURES, Axis
from harness.analysis.leaderboards import Leaderboard
from harness.display.charts.frame import (
    GUIDE,
    LEGEND_BELOW,
    Plot,
    Settings,
    Trace,
    axis,
    beyond,
    chart,
    edge_label,
    fitting_axis,
    log_axis,
    measure_axis,
    measured,
    plain,
    series,
)
from harness.display.columns import column
from harness.display.looks import DASHES, NEUTRAL, Look, Looks, look_number
from harness.names import counted

_PANELS_A_ROW, _PANEL_HEIGHT = 4, 300
_GAP = 0.45
"""This is the space between two rows of panels, as a share of a panel's height."""
_GAPS = "Where a run failed there is no mean, and a hollow mark stands at the edge."
_HOVER = "%{hovertext}<br>%{y:.4~r} at %{x}<extra></extra>"


def trend_chart(
    board: Leaderboard, table: pd.DataFrame, across: Axis, measure: str, split: str | None, looks: Looks
) -> Plot | None:
    """Draw a panel for each group. A measure that is the same for all solvers gets one panel, with a line a group."""
    if table[measure].isna().all() or table["x"].isna().all():
        return None
    lacking = len(board.cells.first_runs) - table.groupby("solver")["instances"].sum().max()
    notes = [f"Left out {counted(lacking, 'instance')} without the features on this chart."] if lacking else []
    table = table.assign(y=measured(measure, table[measure]))
    points = _points(table, measure, split)
    x, y = _x_axis(table["x"].dropna(), across), measure_axis(measure, table["y"])
    # A line between kinds of instance would suggest an order.
    mode = "lines+markers" if across.is_parameter or is_numeric(table["x"]) else "markers"
    if not is_numeric(table["x"]):
        table["x"] = table["x"].astype("str").map(plain, na_action="ignore")
    title = {"text": plain(column(split).heading)} if split else None
    if measure in INSTANCE_MEASURES:
        traces = []
        for index, (name, own) in enumerate(table.drop_duplicates(["group", "x"]).groupby("group")):
            hover = {"hovertext": _counts(own), "hovertemplate": _HOVER}
            traces.append(series(str(name), look_number(index), own["x"], own["y"], mode, **hover))
        figure = chart(traces, x, y, showlegend=split is not None, legend=LEGEND_BELOW | {"title": title})
        return Plot(figure, lambda: points, notes)
    is_gap = table["y"].isna() & (table["failures"] > 0)
    edge = beyond(table["y"], y, is_above=measure not in ("value", "value_share") or not board.pool.maximise)
    panels = [
        (str(name), [*_lines(own, across, looks, mode), *_gaps(own, own[is_gap[own.index]], edge, looks)])
        for name, own in table.groupby("group")
    ]
    prefix = f"{column(split).heading}: " if split and split not in ("family", "class") else ""
    figure = _grid([(prefix + name, traces) for name, traces in panels], x, y)
    if mode == "markers":
        figure.update_layout(scattermode="group", scattergap=0.4).update_traces(cliponaxis=False)
    if is_gap.any():
        place = float(np.log10(edge)) if y.get("type") == "log" else edge
        shift = 15 if edge > table["y"].max() else -15
        for index, (_, has_gap) in enumerate(is_gap.groupby(table["group"])):
            if has_gap.any():
                panel = {"xref": f"x{index + 1 if index else ''} domain", "yref": f"y{index + 1 if index else ''}"}
                figure.add_shape(type="line", x0=0, x1=1, y0=edge, y1=edge, line=GUIDE, **panel)
                figure.add_annotation(edge_label("a run failed", x=0.5, y=place, yshift=shift, **panel))
    return Plot(figure, lambda: points, notes + ([_GAPS] if is_gap.any() else []))


def _points(table: pd.DataFrame, measure: str, split: str | None) -> pd.DataFrame:
    own = table.assign(point=table["solver"])
    if measure in INSTANCE_MEASURES:
        own = own.drop_duplicates(["group", "x"]).assign(series=own["group"])
    names = ["instances"] if measure in INSTANCE_MEASURES else ["point", "instances", "failures"]
    points = own[["series", "x", "y", *names, *(["group"] if split else [])]]
    return points.rename(columns={"group": column(split).heading}) if split else points


def _gaps(panel: pd.DataFrame, gaps: pd.DataFrame, edge: float, looks: Looks) -> Iterator[Trace]:
    """Mark where runs failed. A solver without the parameter on the axis gets a mark at every place."""
    for solver, own in gaps.groupby("solver", sort=False):
        x, look = own["x"] if own["x"].notna().all() else panel["x"].dropna().unique(), looks[str(solver)]
        marks = {"marker": {"symbol": f"{look.symbol}-open", "size": 11}, "hovertemplate": "a run failed at %{x}"}
        yield series(str(solver), look, x, [edge] * len(x), "markers", showlegend=False, **marks)


def _x_axis(values: pd.Series, across: Axis) -> Settings:
    title = across.name if across.is_parameter else column(across.name).heading
    if not is_numeric(values):
        return axis(title, type="category", categoryarray=list(map(plain, values.cat.categories)))
    if not across.is_parameter:
        return fitting_axis(title, values)
    ticks = sorted(set(values))
    scaled = log_axis(title, ticks) if 0 < 8 * ticks[0] <= ticks[-1] else axis(title)
    return scaled | {"tickmode": "array", "tickvals": ticks, "ticktext": [f"{tick:,.12g}" for tick in ticks]}


def _lines(panel: pd.DataFrame, across: Axis, looks: Looks, mode: str) -> Iterator[Trace]:
    """A line through several variants is grey, and each point on it has its variant's own look."""
    places, dashes = panel["x"].dropna().drop_duplicates().tolist(), itertools.cycle(DASHES)
    for name, own in panel.groupby("series", sort=False):
        solvers = own["solver"].tolist()
        hover = {"hovertext": [f"{plain(one)}, {count}" for one, count in zip(solvers, _counts(own), strict=True)]}
        if own["x"].isna().all():
            level = [own["y"].iloc[0]] * len(places)
            level_mode = "lines" if len(places) > 1 else "markers"
            yield series(str(name), looks[solvers[0]], places, level, level_mode, hoverinfo="name+y")
        elif across.is_parameter and len(own) > 1:
            grey = Look(NEUTRAL, "circle", next(dashes))
            yield series(str(name), grey, own["x"], own["y"], "lines", hoverinfo="skip")
            marker = {"color": [looks[one].colour for one in solvers], "symbol": [looks[one].symbol for one in solvers]}
            points = {"marker": marker | {"size": 11}, "hovertemplate": _HOVER, "showlegend": False, **hover}
            yield series(str(name), looks[solvers[0]], own["x"], own["y"], "markers", **points)
        else:
            yield series(solvers[0], looks[solvers[0]], own["x"], own["y"], mode, hovertemplate=_HOVER, **hover)


def _counts(rows: pd.DataFrame) -> list[str]:
    pairs = zip(rows["instances"], rows["failures"], strict=True)
    return [f"instances: {count:,}" + (f", failed runs: {failures:,}" if failures else "") for count, failures in pairs]


def _grid(panels: list[tuple[str, list[Trace]]], x: Settings, y: Settings) -> go.Figure:
    row_count = math.ceil(len(panels) / _PANELS_A_ROW)
    width = math.ceil(len(panels) / row_count)
    share = 1 / (row_count + _GAP * (row_count - 1))
    traces, axes, titles, named = [], {}, [], set()
    for index, (title, own) in enumerate(panels):
        (row, place), number = divmod(index, width), str(index + 1) if index else ""
        left, top = place / width, 1 - row * share * (1 + _GAP)
        across = np.clip([left + 0.015 * (place > 0), left + 1 / width - 0.015 * (place < width - 1)], 0, 1)
        up = np.clip([top - share, top], 0, 1).tolist()
        axes[f"xaxis{number}"] = x | {"domain": across, "anchor": f"y{number}", "matches": "x" if index else None}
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
