"""A colouring: on the graph where that is legible, and always as each colour's share of the happy vertices."""

from collections.abc import Iterator

import numpy as np
import plotly.graph_objects as go

from dashboard.drawings import Names, Picture, shapes
from harness.display.charts.frame import axis, chart
from harness.display.looks import COLOURS, NEUTRAL
from harness.problems.mhv import happy_vertices
from solvers.compiler.arrays import BoolArray, Int64Array
from solvers.instance import FREE, Instance

NEEDS_EDGES = True
_MOST_BARS = 30
_SYMBOLS = {
    (True, False): ("circle", "happy"),
    (False, False): ("circle-open", "unhappy"),
    (True, True): ("square", "precoloured, happy"),
    (False, True): ("square-open", "precoloured, unhappy"),
}


def draw(instance: Instance, colours: Int64Array, names: Names) -> Iterator[Picture]:
    happy, is_given = happy_vertices(instance.graph, colours), instance.precolours != FREE
    reading = (
        f"{happy.sum():,} of {len(happy):,} vertices are happy: they share their colour with all their neighbours."
    )
    if shapes.is_legible(instance.graph):
        repeats = " Hues repeat: point at a vertex for its colour." * (len(np.unique(colours)) > len(COLOURS))
        yield Picture(_on_the_graph(instance, colours, happy, is_given, names), reading + repeats)
        reading = "The vertices of each colour."
    else:
        reading += " The graph has too many vertices or edges to draw."
    cut = f" These are the {_MOST_BARS} most used colours." * (len(np.unique(colours)) > _MOST_BARS)
    yield Picture(_by_colour(colours, happy, is_given, names), reading + cut)


def _on_the_graph(
    instance: Instance, colours: Int64Array, happy: BoolArray, is_given: BoolArray, names: Names
) -> go.Figure:
    places, edges = shapes.graph_layout(instance.graph), instance.graph.edges()
    used, ranks = np.unique(colours, return_inverse=True)
    is_cut = colours[edges[:, 0]] != colours[edges[:, 1]]
    traces = [
        shapes.lines(places, edges[~is_cut], "edge within a colour", width=1.5),
        shapes.lines(places, edges[is_cut], "edge between colours", dash="dot"),
    ]
    for (is_happy, is_precoloured), (symbol, name) in _SYMBOLS.items():
        own = np.flatnonzero((happy == is_happy) & (is_given == is_precoloured))
        hues = [COLOURS[rank % len(COLOURS)] for rank in ranks[own]]
        size = 16 if len(colours) <= 60 else 11
        marker = {"color": hues, "symbol": symbol, "size": size, "line": {"width": 0 if is_happy else 2.5}}
        hints = [f"vertex {names.vertex(vertex)}: colour {names.colour(colours[vertex])}, {name}" for vertex in own]
        traces += [shapes.dots(places[own], hints, marker), shapes.key(name, symbol=symbol, color=NEUTRAL)]
    if len(used) <= len(COLOURS):
        traces += [
            shapes.key(f"colour {names.colour(colour)}", color=hue) for colour, hue in zip(used, COLOURS, strict=False)
        ]
    return shapes.canvas(traces)


def _by_colour(colours: Int64Array, happy: BoolArray, is_given: BoolArray, names: Names) -> go.Figure:
    used, ranks, sizes = np.unique(colours, return_inverse=True, return_counts=True)
    shown = np.sort(np.argsort(-sizes, kind="stable")[:_MOST_BARS])
    bars = [
        {
            "type": "bar",
            "name": name,
            "x": list(map(names.colour, used[shown])),
            "y": np.bincount(ranks, (happy == is_happy) & (is_given == is_precoloured), len(used))[shown].tolist(),
            "marker": {"color": "#666666" if is_happy else "#BBBBBB", "pattern": {"shape": "/" * is_precoloured}},
        }
        for (is_happy, is_precoloured), (_, name) in sorted(_SYMBOLS.items(), reverse=True)
    ]
    return chart(bars, axis("Colour", type="category", showgrid=False), axis("Vertices"), 300, barmode="stack")
