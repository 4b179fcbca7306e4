"""PACE `.gr`, and DIMACS in its dialects: bare, or with precolours or weights. The header says which it is."""

import re

import numpy as np

from harness.formats.graphs.listing import Declared, Listing, Values, require_within_caps
from harness.formats.graphs.vertex_values import NOUNS, Kind, values_of
from harness.formats.text.files import Line, Text
from harness.formats.text.labels import Labels
from harness.formats.text.number_records import UNTAGGED, Records, read_records
from harness.formats.text.number_writer import format_table
from solvers.compiler.arrays import INT32_MAX, Int64Array
from solvers.instance import FREE, Instance

COMMENT = rb"[ \t]*[cC]"
HEADER = re.compile(rb"\s*+p[\s,;]+(?P<word>[a-z]+)[\s,;]+(?P<n>-?\d{1,18})[\s,;]+(?P<m>-?\d{1,18})", re.IGNORECASE)
_RECORD = re.compile(rb"\s*+(p[\s,;]|[aen][\s,;]++[-\d]|[-\d\s,;]+$)", re.IGNORECASE)
_PACE_WORDS = ("tw", "tww", "tdp", "td", "ds", "cep", "vc")
_FLOW_WORDS = ("sp", "max", "min", "asn")
_IGNORED_TAGS = "dfx"
"""These lines give the dimension of a geometric graph, a vertex's allowed colours, and a generator's parameters."""
_GEOMETRY = re.compile(rb"^[ \t]*d[ \t]+\d", re.IGNORECASE | re.MULTILINE)


def read_dimacs(text: Text, kind: Kind | None) -> Listing:
    first = next((line for line in text.first_lines(COMMENT) if _RECORD.match(line.content)), Line(0, b""))
    word = "tw"
    if counts := HEADER.match(first.content):
        require_within_caps(text, first.position, int(counts["n"]), int(counts["m"]))
        word = counts["word"].decode().lower()
    tag = UNTAGGED if word in _PACE_WORDS else "a" if word in _FLOW_WORDS else "e"
    # The lines `n` of a flow problem name its sources and sinks.
    ignored = _IGNORED_TAGS * bool(tag) + "n" * (word in _FLOW_WORDS[1:])
    records = read_records(text, first.position, ignored_tags=ignored, has_reals=bool(tag))
    # Some programs write DIMACS's header above PACE's lines.
    if counts and word == "edge" and len(records.tagged(UNTAGGED)) == len(records) - 1 == int(counts["m"]) > 0:
        tag = UNTAGGED
    form = "p edge VERTICES EDGES" if kind else "p tw VERTICES EDGES"
    header, rows = records.header("p", form)[1], records.tagged(tag)
    is_unknown = tag == "e" and word not in ("edge", "edges", "col") and len(rows) == 0 < len(records) - 1
    if not counts or is_unknown or len(header) > 2 + (tag == "e"):
        raise records.error(0, f"expected the header '{form}', found {' '.join(records.words(0))[:60]!r}")
    records.allow_only("p", tag, *"nv" * bool(tag))

    width = max(len(records.numbers(rows[0])), 2) if tag and len(rows) else 2
    ends = records.table(rows, f"{tag} VERTEX VERTEX{' LENGTH' * (width > 2)}".strip(), width)[:, :2]
    from_zero = tag == "e" and ends.min(initial=1) == 0 and ends.max() < header[0]
    labels = range(header[0]) if from_zero else range(1, header[0] + 1)
    edges, declared = records.vertices(rows, ends, labels), Declared(header[1], first.position, tag == "e")
    values = values_in(records, header, labels, kind) if kind and tag else None
    return Listing(Labels(labels), edges, declared, values, ("its vertices count from 0",) * int(from_zero))


def values_in(records: Records, header: list[int], labels: range, kind: Kind) -> Values | None:
    """Read the precolours or weights. Under a header that counts colours, the lines `n` are not weights."""
    if kind == "weights" and len(header) > 2:
        return None
    tag = "v" if kind == "weights" and _are_weights(records, records.tagged("v")) else "n"
    rows = records.tagged(tag)
    owners, given = records.table(rows, f"{tag} VERTEX {NOUNS[kind].upper()}", 2).T
    vertices = records.vertices(rows, owners, labels).astype(np.int64)
    values = values_of(
        kind, Labels(labels), vertices, records.spelt(given), lambda index, cause: records.error(rows[index], cause)
    )
    # Lewis's generator writes k in the last field, but his manual has the number of precoloured vertices there.
    declared = header[2] if len(header) == 3 and header[2] != len(rows) else 1
    return values._replace(declared_count=min(declared, INT32_MAX))


def _are_weights(records: Records, rows: Int64Array) -> bool:
    """Return whether the lines `v` are weights. Below a line `d`, they are coordinates."""
    if len(rows) == 0 or _GEOMETRY.search(records.text.data, 0, records.position(rows[0])):
        return False
    if len(records.tagged("n")):
        raise records.error(rows[0], "both the lines 'v' and the lines 'n' may be the weights: remove one kind")
    return True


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
