"""A tree decomposition: its tree where that is legible, and always the sizes of its bags."""

import textwrap
from collections.abc import Iterator

import networkx as nx
import numpy as np
import plotly.graph_objects as go

from dashboard.drawings import Names, Picture, shapes
from harness.display.charts.frame import axis, chart, fitting_axis
from harness.display.looks import COLOURS
from solvers.decomposition import TreeDecomposition
from solvers.instance import Instance

NEEDS_EDGES = False
_MOST_BAGS, _MOST_NUMBERED = 500, 60


def draw(_instance: Instance, decomposition: TreeDecomposition, names: Names) -> Iterator[Picture]:
    sizes = np.diff(decomposition.bags.offsets)
    largest = sizes.max(initial=0)
    reading = f"{len(sizes):,} bags of up to {largest:,} vertices, which makes width {decomposition.width:,}."
    if 0 < len(sizes) <= _MOST_BAGS:
        reading += " The shade is a bag's size; point at one for its vertices."
        yield Picture(_tree(decomposition, names), reading)
        reading = "How many bags have each size."
    elif len(sizes):
        reading += " The tree has too many bags to draw."
    distinct, counts = np.unique(sizes, return_counts=True)
    bars = {"type": "bar", "x": distinct.tolist(), "y": counts.tolist(), "marker": {"color": COLOURS[0]}, "width": 0.8}
    x = axis("Vertices in the bag", showgrid=False, dtick=1 if largest < 30 else None)
    yield Picture(chart([bars], x, fitting_axis("Bags", counts), 300, showlegend=False), reading)


def _tree(decomposition: TreeDecomposition, names: Names) -> go.Figure:
    """Draw the tree from its centre down, which makes it the least deep."""
    sizes = np.diff(decomposition.bags.offsets)
    tree: nx.Graph[int] = nx.empty_graph(len(sizes))
    tree.add_edges_from(decomposition.edges.tolist())
    places = shapes.tree_layout(tree, nx.center(tree)[0]) * (1, -1)
    if np.ptp(places[:, 1]) > 2 * np.ptp(places[:, 0]):
        # A long and thin tree lies on its side.
        places = -places[:, ::-1]
    bags = [sorted(decomposition.bag(index).tolist()) for index in range(len(sizes))]
    hints = [_hint(index, list(map(names.vertex, bag))) for index, bag in enumerate(bags)]
    is_numbered = len(sizes) <= _MOST_NUMBERED
    marker = {
        "color": sizes.tolist(),
        "colorscale": "Cividis",
        "size": ((10 if is_numbered else 5) + 9 * sizes / max(sizes.max(), 1)).tolist(),
        "line": {"width": 1, "color": "#8C8C8C"},
        "colorbar": {"title": {"text": "Vertices"}, "thickness": 12, "len": 0.6},
    }
    labels = shapes.captions(list(map(str, sizes)), "top right") if is_numbered else {}
    if is_numbered and shapes.has_room(places, members := list(map(names.printed, bags))):
        labels = shapes.captions(list(map("<br>".join, members)), "middle right")
    return shapes.canvas([shapes.lines(places, decomposition.edges), shapes.dots(places, hints, marker, **labels)])


def _hint(index: int, vertices: list[str]) -> str:
    names = textwrap.wrap(", ".join(vertices), 50, break_long_words=False, max_lines=8, placeholder=" …")
    return "<br>".join([f"bag {index + 1}, of size {len(vertices)}", *names])
