"""Layouts of graphs and trees, and the canvas that they are drawn on."""

from typing import Any

import networkx as nx
import numpy as np
import plotly.graph_objects as go
from numpy.typing import ArrayLike

from harness.analysis.resampling import Floats
from harness.display.charts.frame import Trace, chart
from harness.display.looks import NEUTRAL
from solvers.graph import Graph

MOST_VERTICES, MOST_EDGES = 200, 600
MOST_NAMED = 40
"""Beyond this many vertices, their names would run into each other."""
_LETTERS_ACROSS, _LINES_DOWN = 125, 36


def is_legible(graph: Graph) -> bool:
    return 0 < graph.vertex_count <= MOST_VERTICES and graph.edge_count <= MOST_EDGES


def graph_layout(graph: Graph) -> Floats:
    """Place the vertices, alike for every solution. Components stand as far apart as the ends of the longest one."""
    drawn: nx.Graph[int] = nx.empty_graph(graph.vertex_count)
    drawn.add_edges_from(graph.edges().tolist())
    places = nx.spring_layout(drawn, seed=1)
    if graph.vertex_count > 2:
        distances = dict(nx.shortest_path_length(drawn))
        far = 1 + max(max(row.values()) for row in distances.values())
        complete = {one: {other: distances[one].get(other, far) for other in drawn} for one in drawn}
        places = nx.kamada_kawai_layout(drawn, complete, {vertex: far * place for vertex, place in places.items()})
    return np.array([places[vertex] for vertex in range(graph.vertex_count)])


def tree_layout(tree: "nx.Graph[int]", root: int) -> Floats:
    """Return each node's x and depth. Leaves are one apart, and a parent stands midway above its children."""
    places, children, leaf_count = np.zeros((len(tree), 2)), nx.dfs_successors(tree, root), 0
    for node, depth in nx.shortest_path_length(tree, root).items():
        places[node, 1] = depth
    for node in nx.dfs_postorder_nodes(tree, root):
        if node in children:
            places[node, 0] = (places[children[node][0], 0] + places[children[node][-1], 0]) / 2
        else:
            places[node, 0], leaf_count = leaf_count, leaf_count + 1
    return places


def has_room(places: Floats, captions: list[list[str]]) -> bool:
    """Return whether each node of a tree's layout has room for its lines of text."""
    columns, rows = np.ptp(places, axis=0) + 1
    longest = max((len(line) for caption in captions for line in caption), default=0)
    return bool(columns * (longest + 4) <= _LETTERS_ACROSS and rows * max(map(len, captions)) <= _LINES_DOWN)


def lines(places: Floats, edges: ArrayLike, name: str | None = None, **line: Any) -> Trace:
    ends = places[np.asarray(edges, np.int64).reshape(-1, 2)]
    x, y = ([number for pair in ends[:, :, side].tolist() for number in (*pair, None)] for side in range(2))
    settings = {"mode": "lines", "hoverinfo": "skip", "name": name, "showlegend": name is not None, "opacity": 0.6}
    return {"type": "scatter", "x": x, "y": y, "line": {"color": NEUTRAL, "width": 1, **line}, **settings}


def dots(places: Floats, hints: list[str], marker: dict[str, Any], **settings: Any) -> Trace:
    x, y = places.T.tolist()
    shared = {"mode": "markers", "hovertext": hints, "hoverinfo": "text", "cliponaxis": False, "showlegend": False}
    return {"type": "scatter", "x": x, "y": y, "marker": {"opacity": 1, **marker}, **shared, **settings}


def captions(texts: list[str], position: str = "top center") -> dict[str, Any]:
    """Return the settings with which `dots` prints a text beside each."""
    return {"mode": "markers+text", "text": texts, "textposition": position}


def key(name: str, **marker: Any) -> Trace:
    """Make a trace that shows only in the legend."""
    nowhere = {"x": [None], "y": [None]}
    return {"type": "scatter", "mode": "markers", "name": name, "marker": {"size": 12, **marker}, **nowhere}


def canvas(traces: list[Trace], y: dict[str, Any] | None = None) -> go.Figure:
    return chart(traces, {"visible": False}, y or {"visible": False}, height=560)
