"""HyperBench: hyperedges `name(vertex, ...)` with commas between them, and a full stop after the last."""

import re

import numpy as np

from harness.formats.graphs.hypergraphs.hypergraph import Hypergraph
from harness.formats.graphs.vertex_values import Kind
from harness.formats.text.files import Text, decode
from harness.formats.text.labels import Labels, numbered, tidy

_GAP = re.compile(rb"(?:\s++|[%#].*+|//.*+)*+")
_HYPEREDGE = re.compile(rb"([^\s(),]++)\s*+\(([^()]*+)\)" + _GAP.pattern + rb"([,;.]?)")


def read_hyperbench(text: Text, _kind: Kind | None) -> Hypergraph:
    names, sizes, words, mark = [], [], [], b""
    position = _after_gap(text, 0)
    while position < len(text.data):
        if not (found := _HYPEREDGE.match(text.data, position)):
            raise text.error_at(position, f"expected a hyperedge 'NAME(VERTEX, ...)', found {text.quoted(position)}")
        members = list(filter(None, map(tidy, re.split("[,;]", decode(found[2])))))
        names.append(decode(found[1]))
        sizes.append(len(members))
        words += members
        position, mark = _after_gap(text, found.end()), found[3]
    if not names:
        raise text.error("the file is empty")
    if mark in (b",", b";"):
        raise text.error_at(len(text.data.rstrip()), "the last hyperedge ends with a comma: is the file truncated?")
    vertices, places = numbered(words)
    return Hypergraph(vertices, Labels.distinct(names), np.repeat(np.arange(len(names)), sizes), places)


def _after_gap(text: Text, position: int) -> int:
    found = _GAP.match(text.data, position)
    return found.end() if found else position
