"""Rows of cells with any text in them, split at white space or at one separator, as edge lists and CSV files have.

A line that starts with `#` or `%` is a comment. Further on, those start one only where they cannot be part of a label.
A label may be a tuple in parentheses, and attributes in braces are passed over, as networkx writes both.
"""

from typing import NamedTuple

import numpy as np

from harness.formats.text.files import Text, decode
from harness.formats.text.size_limits import EDGES
from harness.formats.text.spreadsheets import from_cell
from harness.formats.text.word_table import WordTable, empty_words, listed_words, number_words, with_room
from solvers.compiler.arrays import ByteArray, Int32Array, Int64Array
from solvers.compiler.decorators import kernel, step

WHITE_SPACE = ord(" ")
_LINE_FEED, _QUOTE, _HASH, _PERCENT, _OPEN, _CLOSE, _BRACE, _COMMA, _SEMICOLON, _ZERO, _NINE = b'\n"#%(){,;09'
_BATCH, _MOST_CELLS = 2048, 200
_FAULT = -1


class Layout(NamedTuple):
    """The rows begin at `start` and have `width` cells, of which those at `first` and `second` are read."""

    start: int
    separator: int
    width: int
    first: int = 0
    second: int = 1
    has_hashtags: bool = False
    """If labels may start with `#` or `%`, these signs start a comment only with a space behind them."""


class Pairs(NamedTuple):
    """`rows` has two cells of each row, as positions in `words`. The second is NO_WORD where it is empty."""

    text: Text
    layout: Layout
    rows: Int32Array
    words: list[str] | Int64Array

    def position(self, row: int) -> int:
        data = np.frombuffer(self.text.data, np.uint8)
        return _read_rows(data, self.layout, int(row) + 1)[2] - 1


def cells_at(text: Text, position: int, separator: int) -> list[str]:
    spans = _spans_at(np.frombuffer(text.data, np.uint8), position, separator)
    return [from_cell(decode(text.data[start:end]).strip()) for start, end in spans.tolist()]


def read_pairs(text: Text, layout: Layout) -> Pairs:
    data = np.frombuffer(text.data, np.uint8)
    if (zero := text.data.find(b"\0", layout.start)) >= 0:
        raise text.error_at(zero, "this is not text")
    rows, table, stop = _read_rows(data, layout, min(text.data.count(b"\n") + 1, EDGES.value + 1))
    if len(rows) > EDGES.value:
        raise text.error(EDGES.refusal())
    if stop < len(data):
        cut = ": is the file truncated?" if text.after_line(stop) == len(data) else ""
        raise text.error_at(stop, f"expected {layout.width} cells in each row, found {text.quoted(stop)}{cut}")
    return Pairs(text, layout, rows, listed_words(table))


def _read_rows(data: ByteArray, layout: Layout, most: int) -> tuple[Int32Array, WordTable, int]:
    """Return the rows, their words, and the position where reading stopped, which is early at a misshapen row."""
    rows, spans, table = np.empty((most, 2), np.int32), np.empty((2 * _BATCH, 2), np.int64), empty_words(len(data))
    position, count, found = layout.start, 0, _BATCH
    while found == _BATCH:
        position, found = _split_rows(data, position, layout, spans, min(_BATCH, most - count))
        table = with_room(table, 2 * found)
        number_words(data, spans[: 2 * found], table, rows[count : count + found].reshape(-1))
        count += found
    return rows[:count], table, position


@kernel
def _spans_at(data: ByteArray, position: int, separator: int) -> Int64Array:
    spans, count, has_more = np.empty((_MOST_CELLS, 2), np.int64), 0, True
    position = _after_blanks(data, position, separator)
    while has_more and count < _MOST_CELLS:
        spans[count, 0], spans[count, 1], position, has_more = _cell(data, position, separator, count)
        count += 1
    return spans[:count]


@kernel
def _split_rows(data: ByteArray, position: int, layout: Layout, spans: Int64Array, most: int) -> tuple[int, int]:
    count = 0
    while position < len(data) and count < most:
        end = _after_blanks(data, position, layout.separator)
        if not _ends_line(data, end) and not _starts_comment(data, end, layout.has_hashtags):
            end, found = _split_row(data, end, layout, spans, 2 * count)
            if found == _FAULT:
                break
            count += found
        while not _ends_line(data, end):
            end += 1
        position = min(end + 1, len(data))
    return position, count


@step
def _split_row(data: ByteArray, position: int, layout: Layout, spans: Int64Array, place: int) -> tuple[int, int]:
    """Return where the row ends, and 1 for a row, 0 for one of empty cells, or _FAULT."""
    column = filled = 0
    has_more, is_last_empty = True, False
    while has_more:
        start, end, position, has_more = _cell(data, position, layout.separator, column)
        if column == layout.first or column == layout.second:
            side = place + (column == layout.second)
            spans[side, 0], spans[side, 1] = start, end
            is_last_empty = end == start and position == len(data)
        if end < start:
            return position, _FAULT
        column += 1
        filled = column if end > start else filled
    if filled == 0:
        return position, 0
    least = layout.width if layout.separator == WHITE_SPACE else max(layout.first, layout.second) + 1
    if column < least or filled > layout.width or is_last_empty or spans[place, 0] == spans[place, 1]:
        return position, _FAULT
    return position, 1


@step
def _cell(data: ByteArray, start: int, separator: int, column: int) -> tuple[int, int, int, bool]:
    """Return the cell's start and end, the next one's start, and whether there is one. Open quotes give end < start."""
    if start < len(data) and data[start] == _QUOTE:
        start, end = start + 1, _closing_quote(data, start + 1)
        if _ends_line(data, end):
            return start, start - 1, end, False
        position = end + 1
    elif separator == WHITE_SPACE:
        position = end = _end_of_word(data, _after_parentheses(data, start))
        end -= end > start + 1 and (data[end - 1] == _COMMA or data[end - 1] == _SEMICOLON)
    else:
        position = end = _end_of_field(data, start, separator)
        while end > start and data[end - 1] <= WHITE_SPACE:
            end -= 1
    position = _after_blanks(data, position, separator)
    if _ends_line(data, position):
        return start, end, position, False
    if separator == WHITE_SPACE:
        is_rest = _starts_comment(data, position, column == 0) or (column > 0 and data[position] == _BRACE)
        return start, end, position, not is_rest
    if data[position] == separator:
        position = _after_blanks(data, position + 1, separator)
        return start, end, position, column == 0 or position == len(data) or data[position] != _BRACE
    return start, end if _starts_comment(data, position, False) else start - 1, position, False


@step
def _end_of_field(data: ByteArray, start: int, separator: int) -> int:
    position, is_number = _after_parentheses(data, start), True
    while not _ends_line(data, position) and data[position] != separator:
        byte = data[position]
        follows_space = (
            _starts_comment(data, position, False) and position > start and data[position - 1] <= WHITE_SPACE
        )
        if follows_space and (is_number or (byte == _HASH and _starts_comment(data, position, True))):
            break
        is_number &= (byte <= WHITE_SPACE) | ((byte >= _ZERO) & (byte <= _NINE))
        position += 1
    return position


@step
def _end_of_word(data: ByteArray, position: int) -> int:
    while position < len(data) and data[position] > WHITE_SPACE:
        position += 1
    return position


@step
def _closing_quote(data: ByteArray, position: int) -> int:
    while not _ends_line(data, position):
        if data[position] == _QUOTE:
            if position + 1 == len(data) or data[position + 1] != _QUOTE:
                break
            position += 1
        position += 1
    return position


@step
def _after_parentheses(data: ByteArray, start: int) -> int:
    """Return the position after a short tuple that starts here, or `start` if there is none."""
    if start == len(data) or data[start] != _OPEN:
        return start
    depth = 0
    for position in range(start, min(start + _MOST_CELLS, len(data))):
        depth += int(data[position] == _OPEN) - int(data[position] == _CLOSE)
        if depth == 0 or data[position] == _LINE_FEED:
            return start if depth else position + 1
    return start


@step
def _after_blanks(data: ByteArray, position: int, separator: int) -> int:
    while (
        not _ends_line(data, position)
        and data[position] <= WHITE_SPACE
        and (separator == WHITE_SPACE or data[position] != separator)
    ):
        position += 1
    return position


@step
def _starts_comment(data: ByteArray, position: int, needs_space: bool) -> bool:
    return (data[position] == _HASH or data[position] == _PERCENT) and (
        not needs_space or position + 1 == len(data) or data[position + 1] <= WHITE_SPACE
    )


@step
def _ends_line(data: ByteArray, position: int) -> bool:
    return position == len(data) or data[position] == _LINE_FEED
