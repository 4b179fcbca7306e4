"""From a graph file in any format, and perhaps a second file of values, to an instance."""

from typing import NamedTuple

from harness.errors import InputError
from harness.formats.graphs.catalogue import FORMATS, format_named
from harness.formats.graphs.detection import detect
from harness.formats.graphs.hypergraphs.hypergraph import GRAPHS, Hypergraph, graph_in
from harness.formats.graphs.listing import Listing, graph_of
from harness.formats.graphs.lists.edge_list import read_edge_list
from harness.formats.graphs.lists.value_tables import read_values
from harness.formats.graphs.vertex_values import Kind
from harness.formats.text.files import Text
from harness.formats.text.labels import Naming
from solvers.instance import Instance
from solvers.specs import unknown


class Loaded(NamedTuple):
    """`notes` tell the user what was dropped or assumed, and name the file."""

    instance: Instance
    naming: Naming
    notes: tuple[str, ...] = ()
    input_format: str = ""

    @classmethod
    def of(cls, instance: Instance) -> "Loaded":
        return cls(instance, Naming.by_number(instance.graph.vertex_count))


def graph_named(name: str) -> str:
    if name.lower() not in GRAPHS:
        raise unknown("graph", name, GRAPHS)
    return name.lower()


def read_instance(
    text: Text,
    kind: Kind | None = None,
    input_format: str | None = None,
    values: Text | None = None,
    graph: str = "primal",
) -> Loaded:
    """`kind` is what the problem needs besides the graph. A file of `values` replaces those of the graph's own file.

    `graph` says which graph a formula, a model or a hypergraph stands for.
    """
    if not text.data or text.data.isspace():
        raise text.error("the file is empty")
    name = format_named(input_format) if input_format else detect(text)
    if name == "edges" and not input_format:
        found: Listing | Hypergraph = _presumed_edges(text)
    else:
        found = FORMATS[name].read(text, None if values else kind)
    if isinstance(found, Hypergraph):
        found = graph_in(text, found, graph_named(graph))
    elif graph_named(graph) != "primal":
        raise text.error(f"this is a graph already: only a formula, a model or a hypergraph takes --graph {graph}")
    return instance_of(text, found, kind, values)._replace(input_format=name)


def _presumed_edges(text: Text) -> Listing:
    try:
        return read_edge_list(text, None, may_guess=False)
    except InputError as error:
        if "cells in each row" not in error.cause or "truncated" in error.cause:
            raise
        raise text.error(f"{error.cause}; if it is no edge list, give its --input-format", error.line) from None


def instance_of(text: Text, listing: Listing, kind: Kind | None, values: Text | None = None) -> Loaded:
    graph, notes = graph_of(text, listing)
    given = read_values(values, kind, listing.vertices) if kind and values else listing.values
    if given is None and kind == "precolours":
        raise text.error("it has no precolours: give a file of rows 'vertex,colour' with --precolours")
    try:
        if given is None or kind == "weights":
            instance = Instance(graph, weights=given and given.numbers)
        else:
            instance = Instance(graph, given.numbers, given.declared_count)
    except ValueError as fault:
        raise (values or text).error(str(fault)) from None
    naming = Naming(listing.vertices, given.labels, given.scale) if given else Naming(listing.vertices)
    return Loaded(
        instance, naming, tuple(f"{text.source}: {note}" for note in (*notes, *(given.notes if given else ())))
    )
