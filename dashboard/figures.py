"""Charts: a DataFrame in, a plotly figure out."""

import html
from collections.abc import Iterable

import pandas as pd
import plotly.graph_objects as go

# Okabe and Ito's palette, which colour-blind readers can tell apart, with grey for its black.
_COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#888888", "#B8A900")
_SYMBOLS = ("circle", "square", "diamond", "triangle-up", "cross", "x", "star")
_AXES: dict[str, dict[str, object]] = {
    "score": {"title": "Score (100 = best known)"},
    "median_s": {"title": "Median time (seconds, log scale)", "type": "log", "tickformat": "~g", "dtick": "D2"},
    "optimal_share": {"title": "Proved optimal", "tickformat": ".0%", "range": [-0.04, 1.04]},
}
_HOVER = "%{customdata[0]}<br>score %{customdata[1]:.2f}<br>median time %{customdata[2]:.3~g} s<extra></extra>"


def score_bars(table: pd.DataFrame) -> go.Figure:
    colours = _colours(table["solver"].map(_family))
    bars = go.Bar(
        x=table["score"],
        y=table["solver"].map(_plain),
        orientation="h",
        marker_color=[colours[_family(spec)] for spec in table["solver"]],
        texttemplate="%{x:.1f}",
        textposition="outside",
        cliponaxis=False,
        customdata=_details(table),
        hovertemplate=_HOVER,
    )
    figure = _figure([bars], height=90 + 28 * len(table))
    figure.update_xaxes(**_AXES["score"], range=[0, 106])
    return figure.update_yaxes(type="category", autorange="reversed")


def quality_against_time(table: pd.DataFrame) -> go.Figure:
    """A point for each solver. The variants of one solver share a colour, and are labelled with their parameters."""
    families = table["solver"].map(_family)
    traces = [
        go.Scatter(
            x=list(rows["median_s"]),
            y=list(rows["score"]),
            mode="markers+text",
            name=_plain(str(family)),
            text=[_plain(spec.partition(":")[2] or spec) for spec in rows["solver"]],
            textposition="middle right",
            cliponaxis=False,
            marker={"size": 13, "color": _colours(families)[str(family)], "symbol": _SYMBOLS[index % len(_SYMBOLS)]},
            customdata=_details(rows),
            hovertemplate=_HOVER,
        )
        for index, (family, rows) in enumerate(table.groupby(families))
    ]
    # The margin is for the label of the slowest solver.
    figure = _figure(traces, height=540).update_layout(
        showlegend=True, legend={"orientation": "h", "y": 1.1}, margin_r=90
    )
    return figure.update_xaxes(**_AXES["median_s"], showgrid=True).update_yaxes(**_AXES["score"])


def against_w(table: pd.DataFrame, metric: str) -> go.Figure:
    """A line for each series of `effect_of_w`."""
    colours = _colours(table["series"])
    traces = [
        go.Scatter(
            x=list(rows["W"]),
            y=list(rows[metric]),
            mode="lines+markers",
            name=_plain(str(series)),
            marker={"size": 9, "color": colours[str(series)]},
            customdata=_details(rows),
            hovertemplate=_HOVER,
        )
        for series, rows in table.groupby("series")
    ]
    figure = _figure(traces, height=360).update_layout(
        showlegend=len(traces) > 1, legend={"orientation": "h", "y": -0.3}
    )
    figure.update_xaxes(title="W (log scale)", type="log", tickvals=sorted(set(table["W"])), tickformat="d")
    return figure.update_yaxes(**_AXES[metric])


def _figure(traces: list[go.Scatter | go.Bar], height: int) -> go.Figure:
    return go.Figure(traces).update_layout(height=height, margin={"l": 10, "r": 20, "t": 30, "b": 10})


def _details(table: pd.DataFrame) -> list[tuple[str, float, float]]:
    return list(zip(table["solver"].map(_plain), table["score"], table["median_s"], strict=True))


def _colours(names: Iterable[str]) -> dict[str, str]:
    return {name: _COLOURS[index % len(_COLOURS)] for index, name in enumerate(sorted(set(names)))}


def _family(spec: str) -> str:
    return spec.partition(":")[0]


def _plain(text: str) -> str:
    """plotly reads a subset of HTML in its labels."""
    return html.escape(text, quote=False)
