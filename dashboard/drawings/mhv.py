"""A colouring: on the graph where that is legible, and always as each colour's share of the happy vertices."""

from collections.abc import Iterator

import numpy as np
import plotly.graph_objects as go

from dashboard.drawings import Names, Picture, shapes
from dashboard.drawings.hues import hues_of
from harness.display.charts.frame import axis, chart
from harness.display.looks import NEUTRAL
from harness.problems.mhv import happy_vertices
from solvers.compiler.arrays import BoolArray, Int64Array
from solvers.instance import FREE, Instance

NEEDS_EDGES = True
_MOST_BARS, _MOST_KEYS = 30, 16
_SYMBOLS = {
    (True, False): ("circle", "happy"),
    (False, False): ("circle-open", "unhappy"),
    (True, True): ("square", "precoloured, happy"),
    (False, True): ("square-open", "precoloured, unhappy"),
}


def draw(instance: Instance, colours: Int64Array, names: Names) -> Iterator[Picture]:
    happy, is_given = happy_vertices(instance.graph, colours), instance.precolours != FREE
    reading = f"{happy.sum():,} of {len(happy):,} vertices are happy: "
    reading += "they share their colour with all their neighbours."
    if shapes.is_legible(instance.graph):
        used = np.unique(colours).tolist()
        hues = dict(zip(used, hues_of(list(map(names.colour, used))), strict=True))
        repeats = " Hues repeat: point at a vertex for its colour." if _repeat(hues) else ""
        yield Picture(_on_the_graph(instance, colours, hues, happy, names), reading + repeats)
        reading = "The vertices of each colour."
    else:
        reading += " The graph has too many vertices or edges to draw."
    cut = f" These are the {_MOST_BARS} most used colours." if len(np.unique(colours)) > _MOST_BARS else ""
    yield Picture(_by_colour(colours, happy, is_given, names), reading + cut)


def _repeat(hues: dict[int, str]) -> bool:
    return len(set(hues.values())) < len(hues)


def _on_the_graph(
    instance: Instance, colours: Int64Array, hues: dict[int, str], happy: BoolArray, names: Names
) -> go.Figure:
    places, edges = shapes.graph_layout(instance.graph), instance.graph.edges()
    is_given = instance.precolours != FREE
    is_cut = colours[edges[:, 0]] != colours[edges[:, 1]]
    traces = [
        shapes.lines(places, edges[~is_cut], "edge within a colour", width=1.5),
        shapes.lines(places, edges[is_cut], "edge between colours", dash="dot"),
    ]
    for (is_happy, is_precoloured), (symbol, name) in _SYMBOLS.items():
        own = np.flatnonzero((happy == is_happy) & (is_given == is_precoloured))
        fills = [hues[colour] for colour in colours[own]]
        size = 16 if len(colours) <= 60 else 11
        marker = {"color": fills, "symbol": symbol, "size": size, "line": {"width": 0 if is_happy else 2.5}}
        hints = [f"vertex {names.vertex(vertex)}: colour {names.colour(colours[vertex])}, {name}" for vertex in own]
        captions = shapes.captions(names.printed(own)) if len(colours) <= shapes.MOST_NAMED else {}
        traces += [shapes.dots(places[own], hints, marker, **captions), shapes.key(name, symbol=symbol, color=NEUTRAL)]
    if len(hues) <= _MOST_KEYS and not _repeat(hues):
        traces += [shapes.key(f"colour {names.colour(colour)}", color=hue) for colour, hue in hues.items()]
    return shapes.canvas(traces)


def _by_colour(colours: Int64Array, happy: BoolArray, is_given: BoolArray, names: Names) -> go.Figure:
    used, ranks, sizes = np.unique(colours, return_inverse=True, return_counts=True)
    shown = np.sort(np.argsort(-sizes, kind="stable")[:_MOST_BARS])
    bars, x = [], list(map(names.colour, used[shown]))
    for (is_happy, is_precoloured), (_, name) in sorted(_SYMBOLS.items(), reverse=True):
        counts = np.bincount(ranks, (happy == is_happy) & (is_given == is_precoloured), len(used))
        marker = {"color": "#666666" if is_happy else "#BBBBBB", "pattern": {"shape": "/" if is_precoloured else ""}}
        bars.append({"type": "bar", "name": name, "x": x, "y": counts[shown].tolist(), "marker": marker})
    return chart(bars, axis("Colour", type="category", showgrid=False), axis("Vertices"), 300, barmode="stack")
