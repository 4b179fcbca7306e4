"""From a graph file in any format, and perhaps a second file of values, to an instance."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from harness.formats.graphs.detection import detect
from harness.formats.graphs.listing import Listing, graph_of
from harness.formats.graphs.lists.edge_list import read_edge_list
from harness.formats.graphs.numeric.dimacs import read_dimacs
from harness.formats.graphs.numeric.graph6 import read_graph6
from harness.formats.graphs.numeric.matrix_market import read_matrix_market
from harness.formats.graphs.numeric.metis import read_metis
from harness.formats.graphs.structured.graphml import read_graphml
from harness.formats.graphs.vertex_values import Kind, read_values
from harness.formats.text.files import Text
from harness.formats.text.labels import Naming
from solvers.instance import Instance
from solvers.specs import unknown

_READERS: dict[str, Callable[[Text, Kind | None], Listing]] = {
    "dimacs": read_dimacs,
    "graph6": read_graph6,
    "metis": read_metis,
    "mtx": read_matrix_market,
    "graphml": read_graphml,
    "edges": read_edge_list,
}
_SYNONYMS = {
    "pace": "dimacs",
    "gr": "dimacs",
    "sparse6": "graph6",
    "matrix-market": "mtx",
    "csv": "edges",
    "edgelist": "edges",
}


class Loaded(NamedTuple):
    """`notes` tell the user what was dropped or assumed, and name the file."""

    instance: Instance
    naming: Naming
    notes: tuple[str, ...] = ()

    @classmethod
    def of(cls, instance: Instance) -> "Loaded":
        return cls(instance, Naming.by_number(instance.graph.vertex_count))


def format_named(name: str) -> str:
    if (known := _SYNONYMS.get(name.lower(), name.lower())) not in _READERS:
        raise unknown("input format", name, _READERS)
    return known


def listing_of(text: Text, kind: Kind | None, input_format: str | None = None) -> Listing:
    name = format_named(input_format) if input_format else detect(text)
    read = partial(read_edge_list, may_guess=False) if name == "edges" and not input_format else _READERS[name]
    return read(text, kind)


def read_instance(
    text: Text, kind: Kind | None = None, input_format: str | None = None, values: Text | None = None
) -> Loaded:
    """`kind` is what the problem needs besides the graph. A file of `values` replaces those of the graph's own file."""
    return instance_of(text, listing_of(text, None if values else kind, input_format), kind, values)


def instance_of(text: Text, listing: Listing, kind: Kind | None, values: Text | None = None) -> Loaded:
    graph, notes = graph_of(text, listing)
    given = listing.values
    if kind and values:
        given, more = read_values(values, kind, listing.vertices)
        notes += more
    if given is None and kind == "precolours":
        raise text.error("it has no precolours: give a file of rows 'vertex,colour' with --precolours")
    try:
        if given is None or kind == "weights":
            instance = Instance(graph, weights=given and given.numbers)
        else:
            instance = Instance(graph, given.numbers, given.declared_count)
    except ValueError as fault:
        raise (values or text).error(str(fault)) from None
    naming = Naming(listing.vertices, given.labels if given else None)
    return Loaded(instance, naming, tuple(f"{text.source}: {note}" for note in notes))
