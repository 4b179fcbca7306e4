"""An instance in the formats that other programs read. Its vertices count from 1, and a table has their labels."""

import csv
import io
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from harness.formats.graphs.numeric.dimacs import write_graph, write_precoloured, write_weighted
from harness.formats.graphs.numeric.metis import write_metis
from harness.formats.graphs.reading import Loaded
from harness.formats.graphs.structured.graphml import write_graphml
from harness.formats.text.number_writer import format_table
from harness.formats.text.spreadsheets import as_cell
from solvers.instance import FREE


class Output(NamedTuple):
    """`holds` names the values, such as weights, that the format has a place for."""

    write: Callable[[Loaded], bytes]
    endings: tuple[str, ...]
    holds: tuple[str, ...] = ()


def columns_of(loaded: Loaded) -> dict[str, list[int] | list[str]]:
    instance, (vertices, colours, _) = loaded.instance, loaded.naming
    columns = {"label": vertices.values()}
    if instance.is_weighted:
        columns["weight"] = instance.weights.tolist()
    if (instance.precolours != FREE).any():
        names = colours and colours.texts()
        columns["colour"] = [
            "" if one == FREE else names[one - 1] if names else str(one) for one in instance.precolours.tolist()
        ]
    return columns


def write_labels(loaded: Loaded) -> bytes:
    columns, stream = columns_of(loaded), io.StringIO()
    cells = ([as_cell(cell) if isinstance(cell, str) else cell for cell in column] for column in columns.values())
    rows = zip(range(1, len(columns["label"]) + 1), *cells, strict=True)
    csv.writer(stream, lineterminator="\n").writerows([("vertex", *columns), *rows])
    return stream.getvalue().encode()


def _dimacs(loaded: Loaded) -> bytes:
    return (write_precoloured if (loaded.instance.precolours != FREE).any() else write_weighted)(loaded.instance)


def _edges(loaded: Loaded) -> bytes:
    """Write an edge list, in which a vertex without edges gets a loop."""
    graph = loaded.instance.graph
    lonely = np.flatnonzero(graph.degrees() == 0)
    return format_table(np.concatenate((graph.edges(), np.column_stack((lonely, lonely)))) + 1)


def _csv(loaded: Loaded) -> bytes:
    """Write CSV, in which a vertex without edges gets a row with an empty target."""
    graph = loaded.instance.graph
    lonely = format_table(np.flatnonzero(graph.degrees() == 0)[:, None] + 1).replace(b"\n", b",\n")
    return b"source,target\n" + format_table(graph.edges() + 1).replace(b" ", b",") + lonely


OUTPUTS = {
    "pace": Output(lambda loaded: write_graph(loaded.instance, "tw"), (".gr",)),
    "dimacs": Output(_dimacs, (".dimacs", ".col", ".clq", ".mhv"), ("weight", "colour")),
    "metis": Output(lambda loaded: write_metis(loaded.instance), (".graph", ".metis"), ("weight",)),
    "graphml": Output(
        lambda loaded: write_graphml(loaded.instance.graph, columns_of(loaded)), (".graphml",), ("weight", "colour")
    ),
    "edges": Output(_edges, (".edges", ".edgelist", ".el", ".txt")),
    "csv": Output(_csv, (".csv",)),
}
