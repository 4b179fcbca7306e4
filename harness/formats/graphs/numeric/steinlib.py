"""SteinLib's `.stp`, which PACE 2018 uses too. Only the section Graph is read."""

import re

import numpy as np

from harness.formats.graphs.listing import Declared, Listing, require_within_caps
from harness.formats.graphs.vertex_values import Kind
from harness.formats.text.files import Text
from harness.formats.text.labels import Labels
from harness.formats.text.number_records import read_records

_FLAGS = re.IGNORECASE | re.MULTILINE
SIGNATURE = re.compile(rb"^[ \t]*+(33D32945|section[ \t]+(graph|comments?)[ \t]*$)", _FLAGS)
_SECTION = re.compile(rb"^[ \t]*+section[ \t]+graph\b", _FLAGS)
_END = re.compile(rb"\n[ \t]*+end\b", _FLAGS)
_COUNT = re.compile(rb"\s*+(nodes|edges|arcs|obstacles)[\s,;]+(\d{1,18})[\s,;]*([#%].*)?$", re.IGNORECASE)


def read_steinlib(text: Text, _kind: Kind | None) -> Listing:
    if not (section := _SECTION.search(text.data)):
        raise text.error("there is no line 'SECTION Graph'")
    if not (end := _END.search(text.data, section.end())):
        raise text.error_at(section.start(), "this section has no END: is the file truncated?")
    counts, start = {}, text.after_line(section.end())
    for line in text.lines(start):
        if not (found := _COUNT.match(line.content)):
            break
        counts[found[1].lower()], start = int(found[2]), text.after_line(line.position)
    if b"nodes" not in counts or not counts.keys() & {b"edges", b"arcs"}:
        raise text.error_at(section.start(), "this section must start with the lines 'Nodes N' and 'Edges M'")
    labels, edge_count = range(1, counts[b"nodes"] + 1), counts.get(b"edges", 0) + counts.get(b"arcs", 0)
    require_within_caps(text, section.start(), len(labels), edge_count)
    records = read_records(Text(text.source, text.data[: end.start() + 1]), start, most_numbers=2)
    records.allow_only("e", "a")
    rows = np.arange(len(records))
    edges = records.vertices(rows, records.table(rows, "E VERTEX VERTEX WEIGHT", 2), labels)
    return Listing(Labels(labels), edges, Declared(edge_count, section.start()))
