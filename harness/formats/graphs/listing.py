"""What the readers of all formats return, and the checks that they share."""

from typing import NamedTuple

import numpy as np

from harness.formats.text.files import Text
from harness.formats.text.labels import Labels
from harness.formats.text.size_limits import EDGES, VERTICES
from solvers.compiler.arrays import Int32Array, Int64Array
from solvers.graph import Graph


class Values(NamedTuple):
    """`numbers` has each vertex's precolour or weight, and `labels` the colours' names if they are not numbers.

    The weights are the file's own times the `scale`.
    """

    numbers: Int64Array
    labels: Labels | None = None
    declared_count: int = 1
    notes: tuple[str, ...] = ()
    scale: int = 1


class Declared(NamedTuple):
    """The header at this `position` in the file states this number of edges."""

    edge_count: int
    position: int
    may_be_doubled: bool = False


class Part(NamedTuple):
    """One graph of a file that lists several: the number in its name, and its text."""

    number: int
    content: bytes


class Listing(NamedTuple):
    """`edges` are as the file lists them, but with vertices that count from 0.

    If the format `lists_both_ways`, repeated edges are normal, and the user gets no note about them.
    """

    vertices: Labels
    edges: Int32Array
    declared: Declared | None = None
    values: Values | None = None
    notes: tuple[str, ...] = ()
    lists_both_ways: bool = False


def require_within_caps(text: Text, position: int | None, vertex_count: int, edge_count: int = 0) -> None:
    for cap, count in ((VERTICES, vertex_count), (EDGES, edge_count)):
        if count > cap.value:
            raise text.error(cap.refusal(count), None if position is None else text.line_of(position))


def only_one(text: Text, count: int) -> None:
    if count != 1:
        raise text.error(f"it has {count:,} graphs: only `widthbench run` takes a list, and no second file with it")


def graph_of(text: Text, listing: Listing) -> tuple[Graph, list[str]]:
    """Build the graph and check it against the header. Return it with the notes for the user."""
    edges = listing.edges
    require_within_caps(text, None, len(listing.vertices), len(edges) // 2)
    graph = Graph(len(listing.vertices), edges)
    require_within_caps(text, None, 0, graph.edge_count)
    loops = edges[edges[:, 0] == edges[:, 1], 0] if len(edges) > graph.edge_count else edges[:0, 0]
    notes = list(listing.notes)
    if listing.declared:
        count, position, may_be_doubled = listing.declared
        if may_be_doubled and 0 < count == 2 * len(edges) == 2 * (graph.edge_count + len(loops)):
            notes.append(f"the header declares {count:,} edges, and is taken to count each of the {len(edges):,} twice")
        elif count not in (len(edges), graph.edge_count, graph.edge_count + len(np.unique(loops))):
            hint = ": is it truncated?" if len(edges) < count else ""
            distinct = f", of which {graph.edge_count} are distinct" * (graph.edge_count != len(edges))
            cause = f"the header declares {count} edges, but the file has {len(edges)}{distinct}{hint}"
            raise text.error_at(position, cause)
    repeats = 0 if listing.lists_both_ways else len(edges) - len(loops) - graph.edge_count
    dropped = [
        f"{count:,} {what}{'s' * (count > 1)}"
        for count, what in ((len(loops), "loop"), (repeats, "repeated edge"))
        if count
    ]
    return graph, [*notes, *([f"dropped {' and '.join(dropped)}"] if dropped else [])]
