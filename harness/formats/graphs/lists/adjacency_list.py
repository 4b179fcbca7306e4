"""Adjacency lists: a line for each vertex with its neighbours, as networkx, the House of Graphs and LAD have them.

A colon may follow the vertex. LAD starts with the number of vertices, and has a degree in place of each vertex.
"""

import itertools
import re
from collections.abc import Iterator

import numpy as np

from harness.formats.graphs.listing import Listing, Part, only_one, require_within_caps
from harness.formats.graphs.numeric.metis import first_numbers
from harness.formats.graphs.vertex_values import Kind
from harness.formats.text.files import Line, Text, decode
from harness.formats.text.labels import Labels, numbered, tidy
from harness.formats.text.number_records import UNTAGGED, read_records
from harness.formats.text.table_sample import Row, Sample, is_number, sample_of

_WITH_COLON = re.compile(rb"[ \t]*+([^\s:,;]++)[ \t]*+:(?:[\s,;]|$|(?=\d++[ ,]))")
_BRACKETED = re.compile(r"\s*+[\[{]([^\[\]{}]*+)[\]}][\s,;]*+")
_WITH_DEGREE = re.compile(rb"\s*+(\S++)\s++(\d{1,18})\s*+")
_WITH_ATTRIBUTES = re.compile(rb"\s*+(\S++)\s++\{")


def has_colons(lines: list[Line]) -> bool:
    """Return whether most lines have a colon behind a label that is a number or that turns up as a neighbour."""
    found = [(head, line.content[head.end() :]) for line in lines if (head := _WITH_COLON.match(line.content))]
    neighbours = {word for _, rest in found for word in re.split(rb"[\s,;]+", rest)}
    return 2 * sum(head[1].isdigit() or head[1] in neighbours for head, _ in found) > len(lines)


def is_multiline(lines: list[Line]) -> bool:
    """Recognise networkx's form, in which a vertex and its degree are followed by a line `NEIGHBOUR {...}` each."""
    below = next((line for line in lines if not _WITH_DEGREE.fullmatch(line.content)), None)
    return below is not None and below != lines[0] and _WITH_ATTRIBUTES.match(below.content) is not None


def read_adjacency_list(text: Text, _kind: Kind | None) -> Listing:
    only_one(text, len(lists_in(text)) or 1)
    numbers: dict[str, int] = {}
    tails, heads, position = list[int](), list[int](), 0
    for position, cells in _rows(text):  # noqa: B007
        vertex, *neighbours = (numbers.setdefault(cell, len(numbers)) for cell in cells if cell)
        tails += [vertex] * len(neighbours)
        heads += neighbours
    if not numbers:
        raise text.error("the file is empty")
    require_within_caps(text, position, len(numbers))
    vertices, places = numbered(list(numbers))
    return Listing(vertices, places[np.array([tails, heads], np.int32).T], lists_both_ways=True)


def lists_in(text: Text) -> list[Part]:
    """Where the lines have colons, a new graph starts each time that the first vertex comes again, after a gap."""
    if not has_colons(text.first_lines()):
        return []
    rows = list(_rows(text))
    starts = [
        row.position
        for above, row in itertools.pairwise(rows)
        if row.cells[0] == rows[0].cells[0] and text.after_line(above.position) < row.position
    ]
    spans = itertools.pairwise([0, *starts, len(text.data)])
    return [Part(number, text.data[start:end]) for number, (start, end) in enumerate(spans, 1)]


def without_titles(sample: Sample) -> list[Row]:
    """Drop the lines of words that stand above nothing but numbers, and a line that counts the others."""
    rest = list(itertools.dropwhile(lambda row: row.filled > 1 and not any(map(is_number, row.cells[:2])), sample.rows))
    if len(rest) <= len(sample.rows) / 2 or not all(is_number(row.cells[0]) for row in rest):
        return sample.rows
    return rest[_starts_with_count(sample.text, rest) :]


def _starts_with_count(text: Text, rows: list[Row]) -> bool:
    """Return whether the first row is `n` or `n m`, above rows for n vertices in order from 0 or 1."""
    heads = [row.cells[0] for row in rows[1:]]
    if rows[0].filled > 2 or not heads or heads[0] not in ("0", "1") or not re.fullmatch(r"\d{1,18}", rows[0].cells[0]):
        return False
    first, last = int(heads[0]), re.match(rb"\s*+(\d*)", text.data.rstrip().rpartition(b"\n")[2])
    is_ordered = heads == [str(first + one) for one in range(len(heads))]
    return is_ordered and last is not None and last[1] == b"%d" % (int(rows[0].cells[0]) + first - 1)


def adjacency_rows(sample: Sample) -> Iterator[Row]:
    """Yield the rows below the titles of an adjacency list that has no colons."""
    start = next((row.position for row in without_titles(sample)), 0)
    return (row for row in sample.all_rows() if row.position >= start)


def _rows(text: Text) -> Iterator[Row]:
    if is_multiline(text.first_lines()):
        yield from _multiline_rows(text)
        return
    if not has_colons(text.first_lines()):
        yield from adjacency_rows(sample_of(text))
        return
    for position, content in text.lines():
        if head := _WITH_COLON.match(content):
            rest = re.split(r"\s[#%]", decode(content[head.end() :]))[0]
            rest = inner[1].replace("'", "").replace('"', "") if (inner := _BRACKETED.fullmatch(rest)) else rest
            # Such as 2(5) or 2:5, which is a neighbour with a weight.
            if head[1].isdigit() and re.search(r"(?<![^\s,;])([(\[{]|\d++[(\[:=/])", rest):
                raise text.error_at(position, f"expected only neighbours behind the colon in {text.quoted(position)}")
            vertex = decode(head[1]).strip("'\"") if inner else decode(head[1])
            yield Row(position, [tidy(vertex), *re.findall(r"[^\s,;]+", tidy(rest))])
        elif re.match(rb"\s*+\d[\d\s,;]*$", content) and text.data.find(b":", 0, position) >= 0:
            raise text.error_at(position, f"expected 'VERTEX: NEIGHBOUR ...', found {text.quoted(position)}")


def _multiline_rows(text: Text) -> Iterator[Row]:
    lines = text.lines()
    for position, content in lines:
        if not (head := _WITH_DEGREE.fullmatch(content)):
            raise text.error_at(position, f"expected a vertex and its degree, found {text.quoted(position)}")
        found = [_WITH_ATTRIBUTES.match(line.content) for line in itertools.islice(lines, int(head[2]))]
        if len(neighbours := list(filter(None, found))) < int(head[2]):
            raise text.error_at(position, f"expected {int(head[2])} lines 'NEIGHBOUR {{...}}' below this one")
        yield Row(position, [tidy(decode(one[1])) for one in (head, *neighbours)])


def read_lad(text: Text, _kind: Kind | None) -> Listing:
    line = first_numbers(text)
    records = read_records(text, line.position if line else 0)
    records.allow_only(UNTAGGED)
    if len(records) == 0 or len(header := records.numbers(0)) != 1 or header[0] < 0:
        raise text.error_at(line.position if line else 0, "LAD starts with the number of vertices")
    require_within_caps(text, records.position(0), header[0])
    if len(records) != header[0] + 1:
        cut = ": is it truncated?" * (len(records) <= header[0])
        raise records.error(0, f"this line declares {header[0]} vertices, but {len(records) - 1} lines follow{cut}")
    rows, firsts, numbers = np.arange(1, len(records)), records.columns.offsets[:-1], records.columns.numbers
    for row in rows[numbers[firsts[1:]] != records.lengths(rows) - 1][:1]:
        raise records.error(row, "expected a degree, and then that many neighbours")
    owners = np.delete(records.owners(), firsts)
    heads = records.vertices(owners, np.delete(numbers, firsts), range(header[0]))
    edges = np.column_stack((owners - 1, heads)).astype(np.int32)
    return Listing(Labels(range(header[0])), edges, lists_both_ways=True)
