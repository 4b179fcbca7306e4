"""An independent set: on the graph where that is legible, and always as the vertices that it takes, by degree."""

from collections.abc import Iterator

import numpy as np
import plotly.graph_objects as go

from dashboard.drawings import Names, Picture, shapes
from harness.display.charts.frame import axis, chart
from harness.display.looks import COLOURS, NEUTRAL
from solvers.compiler.arrays import BoolArray, Int64Array
from solvers.instance import Instance

NEEDS_EDGES = True
_MOST_EXACT_DEGREE = 30
_KINDS = ((True, "chosen", COLOURS[0], "circle"), (False, "left out", NEUTRAL, "circle-open"))


def draw(instance: Instance, chosen: Int64Array, names: Names) -> Iterator[Picture]:
    weights = instance.weights
    is_chosen = np.isin(np.arange(len(weights)), chosen)
    in_whose_units = ", in the file's own weights" if names.naming.weight_scale != 1 else ""
    reading = (
        f"{len(chosen):,} of {len(weights):,} vertices are chosen, and no two are adjacent. "
        f"They weigh {names.weight(weights[is_chosen].sum())} of {names.weight(weights.sum())}{in_whose_units}."
    )
    if shapes.is_legible(instance.graph):
        reading += " Heavier ones are larger." if instance.is_weighted else ""
        yield Picture(_on_the_graph(instance, is_chosen, names), reading)
        reading = "The vertices of each degree."
    else:
        reading += " The graph has too many vertices or edges to draw."
    yield Picture(_by_degree(instance.graph.degrees(), is_chosen), reading)


def _on_the_graph(instance: Instance, is_chosen: BoolArray, names: Names) -> go.Figure:
    places, weights = shapes.graph_layout(instance.graph), instance.weights
    sizes = 6 + (14 if len(weights) <= 60 else 9) * np.sqrt(weights / max(weights.max(), 1))
    traces = [shapes.lines(places, instance.graph.edges())]
    for kind, name, colour, symbol in _KINDS:
        own = np.flatnonzero(is_chosen == kind)
        marker = {"color": colour, "symbol": symbol, "size": sizes[own].tolist(), "line": {"width": 0 if kind else 2}}
        hints = [f"vertex {names.vertex(vertex)}: weight {names.weight(weights[vertex])}, {name}" for vertex in own]
        texts = names.printed(own)
        if instance.is_weighted:
            texts = [f"{text} ({names.weight(weight)})" for text, weight in zip(texts, weights[own], strict=True)]
        captions = shapes.captions(texts) if len(weights) <= shapes.MOST_NAMED else {}
        traces += [shapes.dots(places[own], hints, marker, **captions), shapes.key(name, symbol=symbol, color=colour)]
    return shapes.canvas(traces)


def _by_degree(degrees: Int64Array, is_chosen: BoolArray) -> go.Figure:
    """Count the vertices by degree. If degrees are high, each bar covers twice as many degrees as the last."""
    most = int(degrees.max(initial=0))
    is_exact = most <= _MOST_EXACT_DEGREE
    starts = np.arange(most + 2) if is_exact else np.array([0, *2 ** np.arange(most.bit_length() + 1)])
    bins = np.searchsorted(starts, degrees, side="right") - 1
    shown = np.arange(bins.min(initial=len(starts) - 2), len(starts) - 1)
    ranges = zip(starts[shown], starts[shown + 1] - 1, strict=True)
    bars, names = [], [f"{low:,} to {high:,}" if high > low else f"{low:,}" for low, high in ranges]
    for kind, name, colour, _ in _KINDS:
        counts = np.bincount(bins[is_chosen == kind], minlength=len(starts))
        bars.append({"type": "bar", "name": name, "x": names, "y": counts[shown].tolist(), "marker": {"color": colour}})
    return chart(bars, axis("Degree", type="category", showgrid=False), axis("Vertices"), 300, barmode="stack")
