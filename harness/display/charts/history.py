"""Charts of results from one version of the code to the next."""

import pandas as pd
import plotly.graph_objects as go

from harness.analysis.history import History
from harness.display.charts.frame import axis, chart, legend_height, measure_axis, measured, plain, series, shortened
from harness.display.looks import NEUTRAL, Look, Looks

READING = (
    "Each solver is measured on the instances that all of its versions ran. A step is marked where it is real: a score "
    "or proofs that changed along with a repeatable solver's code, or by more than chance explains; a time that new "
    "code changed by 12% or more, beyond chance and the machine's noise."
)
_MARKS = {-1: ("marked worse", "triangle-down-open"), 1: ("marked better", "triangle-up-open")}
_MARK_COLUMNS = {"score": "score_mark", "optimal_share": "proof_mark", "median_s": "time_mark"}


def history_chart(history: History, measure: str, by: str, looks: Looks) -> go.Figure:
    places = {version: place for place, version in enumerate(history.versions)}
    table = history.table.assign(x=history.table["version"].map(places), y=measured(measure, history.table[measure]))
    hover = "%{hovertext}: %{y:.4~r}"
    traces = [
        series(
            str(name),
            looks[str(name)],
            own["x"],
            own["y"],
            hovertext=list(map(plain, own["version"])),
            hovertemplate=hover,
        )
        for name, own in table.groupby("solver", sort=False)
    ]
    marks = table.get(_MARK_COLUMNS.get(measure), pd.Series(0, table.index))
    for sign, (name, symbol) in _MARKS.items():
        if len(marked := table[marks == sign]):
            ring = {"marker": {"size": 24, "line": {"width": 2}}, "hoverinfo": "skip", "cliponaxis": False}
            traces.append(series(name, Look(NEUTRAL, symbol, "solid"), marked["x"], marked["y"], "markers", **ring))
    ticks = {"tickvals": list(places.values()), "ticktext": [shortened(version, 24) for version in places]}
    x = axis(f"{by.capitalize()}, oldest first", range=[-0.3, len(places) - 0.7], **ticks)
    return chart(traces, x, measure_axis(measure, table["y"]), legend_height(len(traces)))
