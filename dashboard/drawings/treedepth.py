"""A treedepth forest: whole where that is legible, and always as the number of vertices at each depth."""

from collections.abc import Iterator

import networkx as nx
import numpy as np
import plotly.graph_objects as go

from dashboard.drawings import Names, Picture, shapes
from harness.analysis.resampling import Floats
from harness.display.charts.frame import axis, chart, fitting_axis
from harness.display.looks import COLOURS, NEUTRAL
from harness.problems.treedepth import ROOT, survey
from solvers.compiler.arrays import Int64Array
from solvers.instance import Instance

NEEDS_EDGES = False
_MOST_VERTICES, _MOST_STEPS = 500, 1000


def draw(_instance: Instance, parents: Int64Array, names: Names) -> Iterator[Picture]:
    depths = survey(np.array(parents, np.int64))[0]
    depth = int(depths.max(initial=0))
    reading = f"A forest of depth {depth:,}, in which each edge of the graph joins a vertex to one of its ancestors."
    if 0 < len(parents) <= _MOST_VERTICES:
        yield Picture(_forest(parents, depths, names), f"{reading} An unbranched stretch is a separator.")
        reading = "How many vertices lie at each depth."
    elif len(parents):
        reading += " It has too many vertices to draw."
    counts = np.bincount(depths)[1:]
    # A level that is as wide as its neighbours adds no step.
    steps = np.flatnonzero(np.diff(counts, prepend=0) | np.diff(counts, append=0))
    steps = steps[np.unique(np.linspace(0, len(steps) - 1, min(len(steps), _MOST_STEPS)).round().astype(int))]
    line = {"color": COLOURS[0], "shape": "hvh"}
    trace = {"type": "scatter", "mode": "lines+markers", "x": (steps + 1).tolist(), "y": counts[steps].tolist()}
    x = axis("Depth", dtick=1 if depth < 30 else None)
    yield Picture(chart([trace | {"line": line}], x, fitting_axis("Vertices", counts), 300, showlegend=False), reading)


def _forest(parents: Int64Array, depths: Int64Array, names: Names) -> go.Figure:
    """Lay the forest out as one tree, by hanging all roots from an extra node that is not drawn."""
    count = len(parents)
    edges = np.column_stack((np.arange(count), np.where(parents == ROOT, count, parents)))
    places = shapes.tree_layout(nx.Graph(edges.tolist()), count)[:count]
    is_deepest = depths == depths.max()
    for vertex in np.argsort(-depths):
        if is_deepest[vertex] and parents[vertex] != ROOT:
            is_deepest[parents[vertex]] = True
    traces = [shapes.lines(places, edges[parents != ROOT])]
    for own, name, colour in ((is_deepest, "on a longest branch", COLOURS[1]), (~is_deepest, "other", NEUTRAL)):
        hints = [f"vertex {names.vertex(vertex)}, at depth {depths[vertex]}" for vertex in np.flatnonzero(own)]
        marker = {"color": colour, "size": 11 if count <= 100 else 6}
        traces += [shapes.dots(places[own], hints, marker), shapes.key(name, color=colour)]
    is_named = count <= shapes.MOST_NAMED
    y = axis("Depth", range=[depths.max() + 0.5, 0.5], dtick=1 if depths.max() < 30 else None, showgrid=not is_named)
    figure = shapes.canvas(traces, y)
    if is_named:
        figure.update_layout(annotations=_name_tags(places, names.printed(range(count))), margin_b=45)
    return figure


def _name_tags(places: Floats, texts: list[str]) -> list[dict[str, object]]:
    """Put each name beside its vertex, slanted if the names would run into each other."""
    has_room = shapes.has_room(places, [[text] for text in texts])
    slant = {} if has_room else {"textangle": 35, "yanchor": "top", "yshift": 6}
    shared = {"showarrow": False, "xanchor": "left", "xshift": 6, **slant}
    return [{"x": x, "y": y, "text": text, **shared} for (x, y), text in zip(places.tolist(), texts, strict=True)]
