"""Cytoscape's SIF: a vertex, a kind of edge, and the vertices that such edges lead to. A vertex may stand alone."""

import re

import numpy as np

from harness.formats.graphs.listing import Listing, require_within_caps
from harness.formats.graphs.vertex_values import Kind
from harness.formats.text.files import Text
from harness.formats.text.labels import numbered
from harness.formats.text.table_sample import heading, sample_of

USUAL_KINDS = {"pp", "pd", "pr", "rc", "cr", "gl", "pm", "mp", "interacts", "interacts with"}
_KIND_HEADING = re.compile(r"(interaction|relation(ship)?|edge)(type)?|type|predicate")


def read_sif(text: Text, _kind: Kind | None) -> Listing:
    sample = sample_of(text)
    numbers: dict[str, int] = {}
    tails, heads, notes = list[int](), list[int](), []
    kinds = [row.cells[1] for row in sample.rows if row.filled > 1]
    for position, cells in sample.all_rows():
        source, *others = (cell for cell in cells if cell)
        if len(others) == 1:
            raise text.error_at(position, f"expected 'VERTEX KIND VERTEX ...', found {text.quoted(position)}")
        is_heading = others and (_KIND_HEADING.fullmatch(heading(others[0])) or heading(source) == "source")
        if not numbers and is_heading and kinds.count(others[0]) == 1 < len(kinds):
            notes.append(f"the edges start below line {text.line_of(position)}")
            continue
        tails += [numbers.setdefault(source, len(numbers))] * len(others[1:])
        heads += [numbers.setdefault(target, len(numbers)) for target in others[1:]]
    if not numbers:
        raise text.error("the file is empty")
    require_within_caps(text, None, len(numbers))
    vertices, places = numbered(list(numbers))
    return Listing(vertices, places[np.array([tails, heads], np.int32).T], notes=tuple(notes))
