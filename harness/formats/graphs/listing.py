"""What the readers of all formats return, and the checks that they share."""

from typing import NamedTuple

import numpy as np

from harness.formats.text.files import Text
from harness.formats.text.labels import Labels
from harness.formats.text.size_limits import EDGES, VERTICES
from solvers.compiler.arrays import Int32Array, Int64Array
from solvers.graph import Graph


class Values(NamedTuple):
    """A precolour or a weight for each vertex, and the colours' names if they are not numbers."""

    numbers: Int64Array
    labels: Labels | None = None
    declared_count: int = 1


class Declared(NamedTuple):
    """The number of edges that a header states, and where."""

    edge_count: int
    position: int


class Listing(NamedTuple):
    """A file's edges as it lists them, with vertices that count from 0. The reader's other arrays are freed."""

    vertices: Labels
    edges: Int32Array
    declared: Declared | None = None
    values: Values | None = None
    notes: tuple[str, ...] = ()


def require_within_caps(text: Text, position: int | None, vertex_count: int, edge_count: int = 0) -> None:
    for cap, count in ((VERTICES, vertex_count), (EDGES, edge_count)):
        if count > cap.value:
            raise text.error(cap.refusal(count), None if position is None else text.line_of(position))


def graph_of(text: Text, listing: Listing) -> tuple[Graph, list[str]]:
    """With the notes for the user."""
    edges = listing.edges
    require_within_caps(text, None, len(listing.vertices), len(edges) // 2)
    graph = Graph(len(listing.vertices), edges)
    require_within_caps(text, None, 0, graph.edge_count)
    loops = edges[edges[:, 0] == edges[:, 1], 0] if len(edges) > graph.edge_count else edges[:0, 0]
    if listing.declared:
        count, position = listing.declared
        if count not in (len(edges), graph.edge_count, graph.edge_count + len(np.unique(loops))):
            hint = ": is it truncated?" if len(edges) < count else ""
            distinct = f", of which {graph.edge_count} are distinct" * (graph.edge_count != len(edges))
            cause = f"the header declares {count} edges, but the file has {len(edges)}{distinct}{hint}"
            raise text.error_at(position, cause)
    repeats = len(edges) - len(loops) - graph.edge_count
    dropped = [
        f"{count:,} {what}{'s' * (count > 1)}"
        for count, what in ((len(loops), "loop"), (repeats, "repeated edge"))
        if count
    ]
    return graph, [*listing.notes, *([f"dropped {' and '.join(dropped)}"] if dropped else [])]
