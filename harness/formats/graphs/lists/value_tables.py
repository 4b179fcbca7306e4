"""A second file, with precolours or weights: rows of a vertex and its value, or weights alone in one column."""

import re

import numpy as np

from harness.errors import InputError
from harness.formats.graphs.listing import Values
from harness.formats.graphs.vertex_values import HEADINGS, NOUNS, Blame, Kind, values_of
from harness.formats.text.files import Text
from harness.formats.text.labels import UNKNOWN, Labels
from harness.formats.text.row_scanner import Layout, read_pairs
from harness.formats.text.table_sample import MOST_TITLES, Row, Sample, is_number, sample_of, without_total
from harness.formats.text.word_table import NO_WORD

_VERTEX_HEADINGS = ("vertex", "node", "id", "name", "label", "vertexid", "nodeid")
_THOUSANDS = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")


def read_values(text: Text, kind: Kind, labels: Labels) -> Values:
    """Read the precolours or weights. An empty cell gives its vertex no value."""
    shorter, totals = without_total(text)
    if (
        totals
        and labels.numbers_of(sample_of(Text("", text.data[len(shorter.data) :])).rows[0].cells[:1])[0] != UNKNOWN
    ):
        shorter, totals = text, []
    sample = sample_of(shorter)
    numeric = [row for row in sample.rows if is_number(row.cells[0])]
    is_column = kind == "weights" and bool(numeric) and all(row.filled == 1 for row in numeric)
    values = _column(sample, labels) if is_column and numeric[-1] is sample.rows[-1] else _rows(sample, kind, labels)
    return values._replace(notes=(*values.notes, *(f"in {text.source}, {note}" for note in totals)))


def _column(sample: Sample, labels: Labels) -> Values:
    text, start = sample.text, next(row.position for row in sample.rows if is_number(row.cells[0]))
    rows = [row for row in sample.all_rows() if row.position >= start]
    for row in (row for row in rows if row.filled > 1):
        raise text.error_at(row.position, f"expected one weight in each line, found {text.quoted(row.position)}")
    if len(rows) != len(labels):
        raise text.error(f"this column has {len(rows):,} weights, but the graph has {len(labels):,} vertices")
    given = [row.cells[0] for row in rows]

    def blame(index: int, cause: str) -> InputError:
        return text.error_at(rows[index].position, cause)

    _refuse_thousands(given, blame)
    values = values_of("weights", labels, np.arange(len(labels)), given, blame)
    if not isinstance(labels.labels, list):
        return values
    note = f"the weights in {text.source} go to the vertices in this order: {', '.join(labels.labels[:4])}, and so on"
    return values._replace(notes=(*values.notes, note))


def _rows(sample: Sample, kind: Kind, labels: Labels) -> Values:
    text = sample.text
    has_hashtags = isinstance(labels.labels, list) and any(label.startswith(("#", "%")) for label in labels.labels)
    layout, doubtful = _layout(sample, kind, labels)
    pairs = read_pairs(text, layout._replace(has_hashtags=has_hashtags))
    if len(pairs.rows) == 0:
        raise text.error(f"the file has no rows 'vertex,{NOUNS[kind]}'")
    words = pairs.words if isinstance(pairs.words, list) else list(map(str, pairs.words.tolist()))
    vertices = labels.numbers_of(words)[pairs.rows[:, 0]]
    for row in np.flatnonzero(vertices == UNKNOWN)[:1]:
        raise text.error_at(pairs.position(row), _no_such_vertex(words[pairs.rows[row, 0]], labels))
    rows = np.flatnonzero(pairs.rows[:, 1] != NO_WORD)
    given = [words[word] for word in pairs.rows[rows, 1].tolist()]

    def blame(index: int, cause: str) -> InputError:
        return text.error_at(pairs.position(rows[index]), cause)

    if kind == "weights":
        _refuse_thousands(given, blame)
    values = values_of(kind, labels, vertices[rows], given, blame)
    lacking = len(labels) - len(np.unique(vertices[rows])) if kind == "weights" else 0
    notes = [f"{lacking:,} of the vertices have no weight in {text.source}, and weigh 1"] * bool(lacking)
    if doubtful is not None:
        notes.append(f"line {text.line_of(doubtful)} of {text.source} names no vertex, and is taken as a header")
    if values.labels and any(map(is_number, colours := values.labels.texts())):
        word = next(colour for colour in colours if not is_number(colour))
        notes.append(f"{text.source} has both numbers and words as colours, such as {word[:40]!r}")
    return values._replace(notes=(*values.notes, *notes))


def _refuse_thousands(given: list[str], blame: Blame) -> None:
    """Spreadsheets write 1,200 or 1.200 beside 950. A program that prints three decimals does so for every number."""
    marked = [text for text in set(given) if "." in text or "," in text]
    is_uniform = len(marked) == len(set(given)) > 1 and not any("," in text for text in marked)
    if marked and not is_uniform and all(map(_THOUSANDS.fullmatch, marked)):
        index, text = next((index, text) for index, text in enumerate(given) if _THOUSANDS.fullmatch(text))
        whole = re.sub("[.,]", "", text)
        raise blame(index, f"the weight {text} may have decimals or thousands: write {text}0 or {whole}")


def is_values_header(row: Row) -> bool:
    """Recognise the header of a table of weights, precolours, known values or labels, or of a solution."""
    values = ("value", "parent", *HEADINGS["precolours"], *HEADINGS["weights"])
    keys = ("instance", *_VERTEX_HEADINGS)
    others = row.column(keys) is not None and row.column(values) is not None
    is_pair = others and (
        {row.column(keys), row.column(values)} == {0, 1} or row.column(("instance", "bag")) is not None
    )
    return is_pair or row.cells == ["kept", "merged"] or row.cells[:2] == ["vertex", "label"]


def _no_such_vertex(word: str, labels: Labels) -> str:
    if isinstance(labels.labels, range):
        return f"vertex {word[:40]} is not in {labels.labels.start}..{labels.labels.stop - 1}"
    return f"the graph has no vertex {word[:40]!r}; an edge list can name one without edges in a loop"


def _layout(sample: Sample, kind: Kind, labels: Labels) -> tuple[Layout, int | None]:
    """Start below a header that names the columns, or else at the first row that may be an entry.

    Also return the position of a row above that looks like an entry, but names no vertex of the graph.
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
