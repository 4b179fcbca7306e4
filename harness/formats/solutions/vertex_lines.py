"""Files with a line for each vertex, or for each chosen one, and without a stated value."""

import re

import numpy as np

from harness.formats.solutions.shortfalls import wrong_line_count
from harness.formats.text.files import Text, decode
from harness.formats.text.labels import UNKNOWN, Labels, tidy
from harness.formats.text.number_records import UNTAGGED, read_records
from harness.formats.text.number_writer import format_table
from solvers.compiler.arrays import Int64Array


def read_vertices(text: Text, labels: Labels) -> Int64Array:
    """Read a label from each line. A line that is no label may be a comment."""
    lines = [(number, tidy(line)) for number, line in enumerate(decode(text.data).split("\n"), 1) if line.strip()]
    vertices = labels.numbers_of(line for _, line in lines)
    for number, line in (lines[index] for index in np.flatnonzero(vertices == UNKNOWN)):
        if not re.match(r"[#%]|c\b", line):
            raise text.error(f"the graph has no vertex {line[:40]!r}", number)
    return vertices[vertices != UNKNOWN]


def write_vertices(vertices: Int64Array, labels: Labels) -> bytes:
    names = labels.texts()
    return "".join(f"{names[vertex]}\n" for vertex in vertices.tolist()).encode()


def is_indicator(text: Text, vertex_count: int) -> bool:
    marks = [line.content.strip() for line in text.first_lines(rb"\s*c\s")]
    return len(marks) > min(2, vertex_count - 1) and set(marks) <= {b"0", b"1"}


def read_indicator(text: Text, vertex_count: int) -> Int64Array:
    """Read a line for each vertex, which has 1 if the vertex is chosen and else 0."""
    records = read_records(text)
    records.allow_only(UNTAGGED)
    rows = records.tagged(UNTAGGED)
    marks = records.table(rows, "0 or 1", 1)[:, 0]
    records.require_within(rows, marks, 0, 1, "the mark")
    if len(marks) != vertex_count:
        cause = f"there are {len(marks)} lines for {vertex_count} vertices"
        raise wrong_line_count(text, len(marks), vertex_count, cause)
    return np.flatnonzero(marks)


def write_indicator(chosen: Int64Array, vertex_count: int) -> bytes:
    return format_table(np.isin(np.arange(vertex_count), chosen)[:, None])
