"""Charts of results from one version of the code to the next."""

from harness.analysis.figures.history import MARKS, History
from harness.display.charts.frame import (
    Plot,
    axis,
    chart,
    legend_height,
    measure_axis,
    measured,
    plain,
    series,
    shortened,
)
from harness.display.looks import NEUTRAL, Look, Looks

READING = (
    "Each solver is measured on the instances and seeds that all of its versions ran. A step is marked where it is "
    "real: a score or proofs that changed along with a repeatable solver's code, or by more than chance explains; a "
    "time that new code changed by 12% or more, beyond chance and the machine's noise. A ring is a change that noise "
    "may explain."
)
_MARKS: dict[str, tuple[list[float], str]] = {
    "marked worse": ([-1], "triangle-down-open"),
    "marked better": ([1], "triangle-up-open"),
    "perhaps a change": ([-0.5, 0.5], "circle-open"),
}


def history_chart(history: History, measure: str, looks: Looks) -> Plot:
    places = {version: place for place, version in enumerate(history.versions)}
    table = history.table.assign(x=history.table["version"].map(places), y=measured(measure, history.table[measure]))
    traces = []
    for solver, own in table.groupby("solver", sort=False):
        hover = {"hovertext": list(map(plain, own["version"])), "hovertemplate": "%{hovertext}: %{y:.4~r}"}
        traces.append(series(str(solver), looks[str(solver)], own["x"], own["y"], **hover))
    for name, (marks, symbol) in _MARKS.items():
        if len(marked := table[table[MARKS[measure]].isin(marks)]):
            ring = {"marker": {"size": 24, "line": {"width": 2}}, "hoverinfo": "skip", "cliponaxis": False}
            traces.append(series(name, Look(NEUTRAL, symbol, "solid"), marked["x"], marked["y"], "markers", **ring))
    ticks = {"tickvals": list(places.values()), "ticktext": [shortened(version, 24) for version in places]}
    x = axis(f"{history.by.capitalize()}, oldest first", range=[-0.3, len(places) - 0.7], **ticks)
    points = table.assign(series=table["solver"], x=table["version"], point=table["version"])
    figure = chart(traces, x, measure_axis(measure, table["y"]), legend_height(len(traces)))
    return Plot(figure, lambda: points[["series", "x", "y", "point", "step", "instances"]])
