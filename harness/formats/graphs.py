"""Instance files: PACE `.gr`, and DIMACS bare or with precolours or weights. The header says which it is."""

import numpy as np

from harness.formats.lines import format_table
from harness.formats.records import UNTAGGED, Records, read_records
from harness.formats.text import Text
from solvers.arrays import INT32_MAX, Int64Array
from solvers.graph import Graph
from solvers.instance import FREE, MOST_WEIGHT, Instance

MOST_VERTICES = 50_000_000
_PACE_WORDS = ("tw", "tww", "tdp")
_DIMACS_WORDS = ("edge", "edges", "col")
_PACE_HEADER = "p tw VERTICES EDGES"
_DIMACS_HEADER = "p edge VERTICES EDGES COLOURS"
_WEIGHTED_HEADER = "p edge VERTICES EDGES"


def read_graph(text: Text) -> Instance:
    """The graph alone, from either format."""
    return Instance(_graph_of(read_records(text), _PACE_HEADER))


def read_precoloured(text: Text) -> Instance:
    records = read_records(text)
    word, header = records.header("p", _DIMACS_HEADER)
    if word in _PACE_WORDS:
        raise records.error(
            0, f"a PACE graph has no precolours: expected '{_DIMACS_HEADER}' and lines 'n VERTEX COLOUR'"
        )
    graph = _graph_of(records, _DIMACS_HEADER)
    precolours = _vertex_values(records, graph.vertex_count, "colour", INT32_MAX, FREE)
    # Lewis's generator writes k in the last field, but his manual has the number of precoloured vertices there.
    declared = header[2] if len(header) == 3 and header[2] != len(records.tagged("n")) else 1
    return Instance(graph, precolours, min(declared, INT32_MAX))


def read_weighted(text: Text) -> Instance:
    """A vertex without a weight has weight 1. Under a header that counts colours, the lines `n` are not weights."""
    records = read_records(text)
    graph = _graph_of(records, _WEIGHTED_HEADER)
    if len(records.numbers(0)) > 2:
        return Instance(graph)
    try:
        return Instance(graph, weights=_vertex_values(records, graph.vertex_count, "weight", MOST_WEIGHT, 1))
    except ValueError as fault:
        raise text.error(str(fault)) from None


def write_graph(instance: Instance, word: str) -> bytes:
    graph = instance.graph
    return f"p {word} {graph.vertex_count} {graph.edge_count}\n".encode() + format_table(graph.edges() + 1)


def write_precoloured(instance: Instance) -> bytes:
    graph = instance.graph
    coloured = np.flatnonzero(instance.precolours != FREE)
    return (
        f"p edge {graph.vertex_count} {graph.edge_count} {instance.colour_count}\n".encode()
        + format_table(graph.edges() + 1, b"e ")
        + format_table(np.column_stack((coloured + 1, instance.precolours[coloured])), b"n ")
    )


def write_weighted(instance: Instance) -> bytes:
    graph = instance.graph
    weights = np.column_stack((np.arange(graph.vertex_count) + 1, instance.weights))
    return (
        f"p edge {graph.vertex_count} {graph.edge_count}\n".encode()
        + (format_table(weights, b"n ") if instance.is_weighted else b"")
        + format_table(graph.edges() + 1, b"e ")
    )


def _graph_of(records: Records, header_form: str) -> Graph:
    word, header = records.header("p", header_form)
    if word in _PACE_WORDS and len(header) == 2:
        records.allow_only("p", UNTAGGED)
        rows, form = records.tagged(UNTAGGED), "VERTEX VERTEX"
    elif word in _DIMACS_WORDS and len(header) in (2, 3):
        records.allow_only("p", "e", "n")
        rows, form = records.tagged("e"), "e VERTEX VERTEX"
    else:
        raise records.error(0, f"expected the header '{header_form}', found {' '.join(records.words(0))[:60]!r}")
    vertex_count, declared_edges = header[:2]
    if vertex_count > MOST_VERTICES:
        raise records.error(0, f"{vertex_count:,} vertices are more than the limit of {MOST_VERTICES:,}")

    edges = records.table(rows, form, 2)
    records.require_within(rows, edges, 1, vertex_count, "vertex")
    edges -= 1
    graph = Graph(vertex_count, edges)
    if declared_edges not in (len(edges), graph.edge_count):
        hint = ": is it truncated?" if len(edges) < declared_edges else ""
        raise records.error(0, f"the header declares {declared_edges} edges, but the file has {len(edges)}{hint}")
    return graph


def _vertex_values(records: Records, vertex_count: int, what: str, highest: int, default: int) -> Int64Array:
    rows = records.tagged("n")
    vertices, given = records.table(rows, f"n VERTEX {what.upper()}", 2).T
    records.require_within(rows, vertices, 1, vertex_count, "vertex")
    records.require_within(rows, given, 0, highest, what)
    values = np.full(vertex_count, default, np.int64)
    distinct, first = np.unique(vertices, return_index=True)
    values[distinct - 1] = given[first]
    for index in np.flatnonzero(values[vertices - 1] != given)[:1]:
        both = f"{values[vertices[index] - 1]} and {given[index]}"
        plural = "precolours" if default == FREE else f"{what}s"
        raise records.error(rows[index], f"vertex {vertices[index]} has two {plural}, {both}")
    return values
