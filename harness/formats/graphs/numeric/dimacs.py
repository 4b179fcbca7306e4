"""PACE `.gr`, and DIMACS bare or with precolours or weights. The header says which it is."""

import re

import numpy as np

from harness.formats.graphs.listing import Declared, Listing, require_within_caps
from harness.formats.graphs.vertex_values import Kind, values_of
from harness.formats.text.files import Line, Text
from harness.formats.text.labels import Labels
from harness.formats.text.number_records import UNTAGGED, read_records
from harness.formats.text.number_writer import format_table
from solvers.compiler.arrays import INT32_MAX
from solvers.instance import FREE, Instance

COMMENT = rb"[ \t]*[cC]"
HEADER = re.compile(rb"\s*+p[\s,;]+[a-z]+[\s,;]+(-?\d{1,18})[\s,;]+(-?\d{1,18})", re.IGNORECASE)
_RECORD = re.compile(rb"\s*+(p[\s,;]|[aen][\s,;]++[-\d]|[-\d\s,;]+$)", re.IGNORECASE)
# By the header's word: the tag of an edge's line, and how many numbers the header may have.
_DIALECTS = {
    **dict.fromkeys(("tw", "tww", "tdp", "td", "ds", "cep"), (UNTAGGED, (2,))),
    **dict.fromkeys(("edge", "edges", "col"), ("e", (2, 3))),
    "sp": ("a", (2,)),
}


def read_dimacs(text: Text, kind: Kind | None) -> Listing:
    """Under a header that counts colours, the lines `n` are not weights."""
    first = next((line for line in text.first_lines(COMMENT) if _RECORD.match(line.content)), Line(0, b""))
    if counts := HEADER.match(first.content):
        require_within_caps(text, first.position, int(counts[1]), int(counts[2]))
    form = "p edge VERTICES EDGES" if kind else "p tw VERTICES EDGES"
    records = read_records(text, first.position)
    word, header = records.header("p", form)
    tag, lengths = _DIALECTS.get(word, (UNTAGGED, ()))
    if len(header) not in lengths:
        raise records.error(0, f"expected the header '{form}', found {' '.join(records.words(0))[:60]!r}")
    require_within_caps(text, first.position, *header[:2])
    records.allow_only("p", tag, *["n"] * bool(tag))

    rows, vertices = records.tagged(tag), Labels(range(1, header[0] + 1))
    has_lengths = bool(tag) and len(rows) > 0 and len(records.numbers(rows[0])) == 3
    edges = records.edges(rows, f"{tag} VERTEX VERTEX{' LENGTH' * has_lengths}".strip(), 2 + has_lengths, header[0])
    listing = Listing(vertices, edges, Declared(header[1], first.position))
    if kind is None or not tag or (kind == "weights" and len(header) > 2):
        return listing

    rows = records.tagged("n")
    owners, given = records.table(rows, f"n VERTEX {'WEIGHT' if kind == 'weights' else 'COLOUR'}", 2).T
    records.require_within(rows, owners, 1, header[0], "vertex")
    values = values_of(kind, vertices, owners - 1, given, lambda index, cause: records.error(rows[index], cause))
    # Lewis's generator writes k in the last field, but his manual has the number of precoloured vertices there.
    declared = header[2] if len(header) == 3 and header[2] != len(rows) else 1
    return listing._replace(values=values._replace(declared_count=min(declared, INT32_MAX)))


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
