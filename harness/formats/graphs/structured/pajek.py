"""Pajek: `*Vertices n`, perhaps with their labels, and then sections of edges, lists of neighbours or a matrix.

networkx's reader knows neither the lists nor vertices without a line.
"""

import re

import numpy as np

from harness.errors import InputError
from harness.formats.graphs.listing import Listing, require_within_caps
from harness.formats.graphs.vertex_values import Kind
from harness.formats.text.files import Text, decode
from harness.formats.text.labels import Labels, numbered, tidy
from harness.formats.text.number_records import UNTAGGED, read_records
from solvers.compiler.arrays import Int32Array, Int64Array

SIGNATURE = re.compile(rb"^[ \t]*+\*[ \t]*+vertices\b", re.IGNORECASE | re.MULTILINE)
_SECTION = re.compile(rb"^[ \t]*+\*[ \t]*+([a-z]++)(.*)", re.IGNORECASE | re.MULTILINE)
_VERTEX = re.compile(rb'\s*+(\d{1,18})(?:[\s,;]++(?:"(.*?)"(?=[\s,;]|$)|([^\s;]++))?|$)')
_RELATION = re.compile(rb"^[ \t]*+\d++:", re.MULTILINE)
"""In a network of several relations, an edge may start with the number of its own."""
_OTHER_DATA = (b"partition", b"vector", b"permutation", b"cluster", b"hierarchy")


def read_pajek(text: Text, _kind: Kind | None) -> Listing:
    """A project's partitions and vectors are passed over."""
    sections = list(_SECTION.finditer(text.data))
    labels, first_mode, names, edges, is_ours = None, 0, {}, [], True
    for section, end in zip(sections, [*(one.start() for one in sections[1:]), len(text.data)], strict=False):
        word, start = section[1].lower(), text.after_line(section.start())
        if word in (b"network", *_OTHER_DATA):
            is_ours = word == b"network"
        elif is_ours and word == b"vertices":
            counts = [int(count) for count in re.findall(rb"\d{1,18}", re.split(rb"[%#]", section[2])[0])]
            if labels is not None or not counts:
                cause = "a second network: save each in a file of its own" if counts else "expected '*Vertices N'"
                raise text.error_at(section.start(), cause)
            require_within_caps(text, section.start(), counts[0])
            names, first_mode = _names(Text(text.source, text.data[:end]), start, counts[0]), sum(counts[1:2])
            labels = range(counts[0]) if 0 in names else range(1, counts[0] + 1)
        elif is_ours and labels is not None and word in (b"edges", b"arcs", b"edgeslist", b"arcslist", b"matrix"):
            edges.append(_edges(text, start, end, word, labels, first_mode))
        elif is_ours and (labels is not None or word != b"description"):
            raise text.error_at(
                section.start(), f"expected a section of edges below *Vertices, found {text.quoted(section.start())}"
            )
    if labels is None:
        raise text.error("not Pajek: there is no line '*Vertices N'", 1)
    if not edges:
        raise text.error_at(len(text.data.rstrip()), "there is no section *Edges or *Arcs: is the file truncated?")
    ends = np.concatenate(edges)
    if not any(names.values()):
        return Listing(Labels(labels), ends)
    vertices, places = numbered([names.get(number) or str(number) for number in labels])
    if len(vertices) == len(labels):
        return Listing(vertices, places[ends])
    return Listing(Labels(labels), ends, notes=("some vertices have the same label, so their numbers serve instead",))


def _names(text: Text, start: int, count: int) -> dict[int, str]:
    names: dict[int, str] = {}
    for position, content in text.lines(start):
        if not (found := _VERTEX.match(content)) or int(found[1]) > count - (0 in names):
            raise text.error_at(
                position, f"expected a vertex in 1..{count} and its label, found {text.quoted(position)}"
            )
        names[int(found[1])] = tidy(decode(found[2] or found[3] or b""))
    return names


def _edges(text: Text, start: int, end: int, word: bytes, labels: range, first_mode: int) -> Int32Array:
    """A network of two modes has a row of its matrix for each vertex of the first, and a column for each other."""
    section = Text(text.source, text.data[start:end])
    try:
        if word in (b"edges", b"arcs"):
            bare = _RELATION.sub(b"", section.data) if b":" in section.data else section.data
            records = read_records(Text(text.source, bare), most_numbers=2)
            records.allow_only(UNTAGGED)
            rows = np.arange(len(records))
            return records.vertices(rows, records.table(rows, "VERTEX VERTEX", 2), labels)
        records = read_records(section, has_reals=word == b"matrix")
        records.allow_only(UNTAGGED)
        owners, numbers = records.owners(), records.columns.numbers
        if word == b"matrix":
            return _matrix_edges(section, records.spelt(numbers), len(labels), first_mode)
        vertices, firsts = records.vertices(owners, np.abs(numbers), labels), records.columns.offsets[:-1]
        return np.delete(np.column_stack((vertices[firsts[owners]], vertices)), firsts, axis=0)
    except InputError as error:
        raise text.error(error.cause, text.line_of(start) + (error.line or 1) - 1) from None


def _matrix_edges(section: Text, entries: Int64Array | list[str], count: int, first_mode: int) -> Int32Array:
    height, width = first_mode or count, count - first_mode
    if len(entries) != height * width:
        raise section.error(f"this matrix takes {height * width} entries, but the file has {len(entries)}")
    if isinstance(entries, list):
        entries = np.array([re.match(r"[-+0.]*[1-9]", entry) is not None for entry in entries], np.int64)
    tails, heads = np.divmod(np.flatnonzero(entries), max(width, 1))
    return np.column_stack((tails, heads + first_mode)).astype(np.int32)
