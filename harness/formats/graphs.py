"""Instance files: PACE `.gr`, and DIMACS with or without precolours. The header says which it is."""

import numpy as np

from harness.formats.lines import format_table
from harness.formats.records import UNTAGGED, Records, read_records
from harness.formats.text import Text
from solvers.arrays import INT32_MAX, Int64Array
from solvers.graph import Graph
from solvers.instance import FREE, Instance

MOST_VERTICES = 50_000_000
_PACE_WORDS = ("tw", "tww", "tdp")
_DIMACS_WORDS = ("edge", "edges", "col")
_PACE_HEADER = "p tw VERTICES EDGES"
_DIMACS_HEADER = "p edge VERTICES EDGES COLOURS"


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
    precolours = _precolours_of(records, graph.vertex_count)
    # Lewis's generator writes k in the last field, but his manual has the number of precoloured vertices there.
    declared = header[2] if len(header) == 3 and header[2] != len(records.tagged("n")) else 1
    return Instance(graph, precolours, min(declared, INT32_MAX))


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


def _precolours_of(records: Records, vertex_count: int) -> Int64Array:
    rows = records.tagged("n")
    vertices, colours = records.table(rows, "n VERTEX COLOUR", 2).T
    records.require_within(rows, vertices, 1, vertex_count, "vertex")
    records.require_within(rows, colours, 0, INT32_MAX, "colour")
    precolours = np.full(vertex_count, FREE, np.int64)
    distinct, first = np.unique(vertices, return_index=True)
    precolours[distinct - 1] = colours[first]
    for index in np.flatnonzero(precolours[vertices - 1] != colours)[:1]:
        both = f"{precolours[vertices[index] - 1]} and {colours[index]}"
        raise records.error(rows[index], f"vertex {vertices[index]} has two precolours, {both}")
    return precolours
