"""Hypergraphs with a line for each hyperedge, whose vertices count from 1.

hMETIS has the header `hyperedges vertices [fmt]`. With fmt 1 a line starts with a weight, with 10 a line for each
vertex's weight follows, and with 11 both. PACE's header is `p hs vertices hyperedges`, or in 2019 `p htd ...`, where
each line starts with its own number.
"""

import re

import numpy as np

from harness.formats.graphs.hypergraphs.hypergraph import Hypergraph
from harness.formats.graphs.listing import require_within_caps
from harness.formats.graphs.numeric import dimacs, metis
from harness.formats.graphs.vertex_values import Kind, values_of
from harness.formats.text.files import Text
from harness.formats.text.labels import Labels
from harness.formats.text.number_records import UNTAGGED, read_records

_HEADER = re.compile(rb"\s*+(?P<m>\d{1,18})[\s;]+(?P<n>\d{1,18})([\s;]+(?P<fmt>0?[01]{1,2}))?[\s;]*([%#].*)?$")


def read_hmetis(text: Text, kind: Kind | None) -> Hypergraph:
    pace = next((line for line in text.first_lines(dimacs.COMMENT) if dimacs.HEADER.match(line.content)), None)
    line = pace or metis.first_numbers(text)
    if line is None or not (header := (dimacs.HEADER if pace else _HEADER).match(line.content)):
        raise text.error_at(line.position if line else 0, "expected the hMETIS header 'HYPEREDGES VERTICES [FORMAT]'")
    count, edge_count = max(int(header["n"]), 0), max(int(header["m"]), 0)
    require_within_caps(text, line.position, count)
    has_weights, has_first = (0, header["word"].lower() == b"htd") if pace else divmod(int(header["fmt"] or 0), 10)

    records = read_records(text, text.after_line(line.position), has_reals=True)
    records.allow_only(UNTAGGED)
    if len(records) != (expected := edge_count + count * has_weights):
        cut = ": is it truncated?" * (len(records) < expected)
        weights = f" and {count} weights" * has_weights
        cause = f"the header declares {edge_count} hyperedges{weights}, but {len(records)} lines follow{cut}"
        raise text.error_at(line.position, cause)
    owners, labels = records.owners(), range(1, count + 1)
    is_member = owners < edge_count
    is_member[records.columns.offsets[:edge_count]] = not has_first
    members = records.vertices(owners[is_member], records.columns.numbers[is_member], labels)
    hypergraph = Hypergraph(Labels(labels), Labels(range(1, edge_count + 1)), owners[is_member], members)
    if kind != "weights" or not has_weights:
        return hypergraph
    rows = np.arange(edge_count, expected)
    given = records.spelt(records.table(rows, "WEIGHT", 1)[:, 0])
    values = values_of(
        kind, hypergraph.vertices, np.arange(count), given, lambda index, cause: records.error(rows[index], cause)
    )
    return hypergraph._replace(values=values)
