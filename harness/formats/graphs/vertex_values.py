"""Precolours and weights: from a graph file's own lines or attributes, or from a second file of `vertex,value` rows."""

from collections.abc import Callable
from typing import Literal

import numpy as np

from harness.errors import InputError
from harness.formats.graphs.listing import Values
from harness.formats.text.files import Text
from harness.formats.text.labels import UNKNOWN, Labels, numbered, quantity_in
from harness.formats.text.row_scanner import Layout, read_pairs
from harness.formats.text.table_sample import MOST_TITLES, Row, Sample, is_missing, is_number, sample_of
from harness.formats.text.word_table import NO_WORD
from solvers.compiler.arrays import INT32_MAX, Int64Array
from solvers.instance import FREE, MOST_WEIGHT

Kind = Literal["precolours", "weights"]
Blame = Callable[[int, str], InputError]
"""Makes the error for the entry at that index."""

HEADINGS: dict[Kind, tuple[str, ...]] = {
    "precolours": ("precolour", "precolor", "colour", "color"),
    "weights": ("weight",),
}
_VERTEX_HEADINGS = ("vertex", "node", "id", "name", "label", "vertexid", "nodeid")
_RANGES = {"precolours": ("colour", INT32_MAX, FREE), "weights": ("weight", MOST_WEIGHT, 1)}


def values_of(kind: Kind, labels: Labels, vertices: Int64Array, given: Int64Array | list[str], blame: Blame) -> Values:
    """Entry i gives a value to `vertices[i]`. Colours that are not all numbers are numbered from 1 as they come."""
    what, highest, default = _RANGES[kind]
    if kind == "precolours" and isinstance(given, list) and any(map(is_missing, set(given))):
        kept = [index for index, text in enumerate(given) if not is_missing(text)]
        present = [given[index] for index in kept]
        return values_of(kind, labels, vertices[kept], present, lambda index, cause: blame(kept[index], cause))
    names, numbers = None, given
    if isinstance(numbers, list):
        if kind == "precolours" and not all(map(is_number, set(numbers))):
            names, places = numbered(numbers)
            numbers = places.astype(np.int64) + 1
        else:
            numbers = _whole_numbers(numbers, what, blame)
    for index in np.flatnonzero((numbers < 0) | (numbers > highest))[:1]:
        raise blame(index, f"{what} {numbers[index]} is not in 0..{highest}")
    values = np.full(len(labels), default, np.int64)
    distinct, first = np.unique(vertices, return_index=True)
    values[distinct] = numbers[first]
    for index in np.flatnonzero(values[vertices] != numbers)[:1]:
        earlier = given[first[np.searchsorted(distinct, vertices[index])]]
        raise blame(index, f"vertex {labels.labels[vertices[index]]} has two {kind}, {earlier} and {given[index]}")
    return Values(values, names)


def _whole_numbers(texts: list[str], what: str, blame: Blame) -> Int64Array:
    numbers = {}
    for text in dict.fromkeys(texts):
        if (whole := quantity_in(text)) is None:
            raise blame(texts.index(text), f"a {what} must be an integer in plain digits, not {text[:40]!r}")
        numbers[text] = whole
    return np.array([numbers[text] for text in texts], np.int64)


def read_values(text: Text, kind: Kind, labels: Labels) -> tuple[Values, list[str]]:
    """With notes. An empty value is none."""
    has_hashtags = isinstance(labels.labels, list) and any(label.startswith(("#", "%")) for label in labels.labels)
    layout, doubtful = _layout(sample_of(text), kind, labels)
    pairs = read_pairs(text, layout._replace(has_hashtags=has_hashtags))
    if len(pairs.rows) == 0:
        raise text.error(f"the file has no rows 'vertex,{_RANGES[kind][0]}'")
    words = pairs.words if isinstance(pairs.words, list) else list(map(str, pairs.words.tolist()))
    vertices = labels.numbers_of(words)[pairs.rows[:, 0]]
    for row in np.flatnonzero(vertices == UNKNOWN)[:1]:
        raise text.error_at(pairs.position(row), _no_such_vertex(words[pairs.rows[row, 0]], labels))
    rows = np.flatnonzero(pairs.rows[:, 1] != NO_WORD)
    given = [words[word] for word in pairs.rows[rows, 1].tolist()]
    values = values_of(
        kind, labels, vertices[rows], given, lambda index, cause: text.error_at(pairs.position(rows[index]), cause)
    )
    lacking = len(labels) - len(np.unique(vertices[rows])) if kind == "weights" else 0
    notes = [f"{lacking:,} of the vertices have no weight in {text.source}, and weigh 1"] * bool(lacking)
    if doubtful is not None:
        notes.append(f"line {text.line_of(doubtful)} of {text.source} names no vertex, and is taken as a header")
    if values.labels and any(map(is_number, colours := values.labels.texts())):
        word = next(colour for colour in colours if not is_number(colour))
        notes.append(f"{text.source} has both numbers and words as colours, such as {word[:40]!r}")
    return values, notes


def is_values_header(row: Row) -> bool:
    """Also that of a table of known values, or of a solution."""
    values = ("value", "parent", *HEADINGS["precolours"], *HEADINGS["weights"])
    keys = ("instance", *_VERTEX_HEADINGS)
    others = row.column(keys) is not None and row.column(values) is not None
    is_pair = others and (row.filled == 2 or row.column(("instance", "bag")) is not None)
    return is_pair or row.cells == ["kept", "merged"]


def _no_such_vertex(word: str, labels: Labels) -> str:
    if isinstance(labels.labels, range):
        return f"vertex {word[:40]} is not in {labels.labels.start}..{labels.labels.stop - 1}"
    return f"the graph has no vertex {word[:40]!r}; an edge list can name one without edges in a loop"


def _layout(sample: Sample, kind: Kind, labels: Labels) -> tuple[Layout, int | None]:
    """Below a header that names the columns, or else from the first row that may be an entry.

    Also the position of a row above that one which only the graph shows to be none.
    """
    top = sample.rows[:MOST_TITLES]
    is_vertex = labels.numbers_of(row.cells[0] for row in top) != UNKNOWN
    doubtful = None
    for index, row in enumerate(top):
        second = row.column(HEADINGS[kind])
        second = row.column(("value",)) if second is None else second
        if second is not None and row.filled > 1:
            first = row.column(_VERTEX_HEADINGS)
            others = (column for column in range(row.has_index, 3) if column != second)
            return sample.layout(index + 1, next(others) if first is None else first, second, row), None
        later = {cell for other in sample.rows[index + 1 :] for cell in other.cells[1:2]}
        is_shaped = row.filled > 1 and row.filled == sample.rows[-1].filled
        if not row.cells[0] and index == 0 and later:
            return sample.layout(1, int(row.has_index), 1 + row.has_index, row), None
        if is_shaped and not is_number(row.cells[1]) and later and all(map(is_number, later)) and not is_vertex[index]:
            continue
        is_entry = is_shaped and (any(map(is_number, row.cells)) or row.cells[1] in later or doubtful is not None)
        if is_vertex[index] or is_entry:
            return sample.layout(index)._replace(width=2), doubtful
        doubtful = row.position if is_shaped else None
    return sample.layout(0), None
