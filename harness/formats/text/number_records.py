"""The shape that all PACE and DIMACS files share: lines of integers, each perhaps behind a one-letter tag.

Blank lines and comments (`c`, `#` or `%`) are passed over. The header tags `p` and `s` are followed by a word.
METIS and Matrix Market files have such lines too, without tags. Where a format has weights, those may be any numbers.
"""

import re
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from harness.errors import InputError
from harness.formats.text.files import Text
from solvers.compiler.arrays import BoolArray, ByteArray, Int32Array, Int64Array
from solvers.compiler.decorators import kernel, step

UNTAGGED = ""
_LINE_FEED, _SPACE, _MINUS, _PLUS, _ZERO, _HASH, _PERCENT, _COMMA, _SEMICOLON, _C, _P, _S = b"\n -+0#%,;cps"
_POINT, _A, _E = b".ae"
_MOST_DIGITS = 18
_FINE = -1
_REAL = -(2**62)
"""A number that is no plain integer is stored as _REAL minus its position in the file."""


class _Dialect(NamedTuple):
    most_numbers: int
    ignored_tags: int
    has_reals: bool


class _Columns(NamedTuple):
    """Record r has the tag `tags[r]` (0 for none) and numbers[offsets[r]:offsets[r + 1]].

    It `ends_in_zeros` if more numbers follow those that were read, and they are all 0.
    """

    tags: ByteArray
    ends_in_zeros: BoolArray
    offsets: Int64Array
    numbers: Int64Array


@dataclass(frozen=True)
class Records:
    """A file's records. Methods name records by their positions, in arrays called `rows`."""

    text: Text
    start: int
    dialect: _Dialect
    columns: _Columns

    def __len__(self) -> int:
        return len(self.columns.tags)

    def error(self, row: int, cause: str) -> InputError:
        return self.text.error_at(self.position(row), cause)

    def position(self, row: int) -> int:
        return _position_of(np.frombuffer(self.text.data, np.uint8), self.start, int(row), self.dialect)

    def words(self, row: int) -> list[str]:
        return _words_from(self.text, self.position(row))

    def numbers(self, row: int) -> list[int]:
        offsets = self.columns.offsets
        return self.columns.numbers[offsets[row] : offsets[row + 1]].tolist()

    def spelt(self, numbers: Int64Array) -> Int64Array | list[str]:
        """Return the numbers as they are, or as the file's own words if any of them is no plain integer."""
        if numbers.min(initial=0) > _REAL:
            return numbers
        return [_word_at(self.text, _REAL - one) if one <= _REAL else str(one) for one in numbers.tolist()]

    def require_integers(self, numbers: Int64Array) -> None:
        if numbers.min(initial=0) <= _REAL:
            raise _no_integer(self.text, _REAL - int(numbers[numbers <= _REAL][0]))

    def tagged(self, tag: str) -> Int64Array:
        return np.flatnonzero(self.columns.tags == (ord(tag) if tag else 0))

    def lengths(self, rows: Int64Array) -> Int64Array:
        return self.columns.offsets[rows + 1] - self.columns.offsets[rows]

    def header(self, tag: str, form: str) -> tuple[str, list[int]]:
        """Return the word and the numbers of the header, which must come first and only once."""
        rows = self.tagged(tag)
        if len(rows) == 0:
            raise self.text.error(f"the header line '{form}' is missing" if len(self) else "the file is empty")
        if rows[0] != 0:
            raise self.error(0, f"the header line '{form}' must come first")
        if len(rows) > 1:
            raise self.error(rows[1], "a second header line")
        self.require_integers(np.array(self.numbers(0), np.int64))
        if min(self.numbers(0), default=0) < 0:
            raise self.error(0, "a negative number in the header")
        return "".join(self.words(0)[1:2]).lower(), self.numbers(0)

    def allow_only(self, *tags: str) -> None:
        strange = ~np.isin(self.columns.tags, [ord(tag) if tag else 0 for tag in tags])
        if strange.any():
            row = int(strange.argmax())
            raise self.error(row, f"a line cannot start with {self.words(row)[0]!r} in this format")

    def table(self, rows: Int64Array, form: str, width: int) -> Int64Array:
        """Return the numbers of these records as a matrix. The `rows` ascend, and each must have `width` numbers."""
        for row in rows[self.lengths(rows) != width][:1]:
            raise self.error(row, f"expected '{form}', found {' '.join(self.words(row))[:60]!r}")
        offsets, numbers = self.columns.offsets, self.columns.numbers
        if len(rows) and rows[-1] - rows[0] == len(rows) - 1:
            return numbers[offsets[rows[0]] : offsets[rows[-1] + 1]].reshape(-1, width)
        windows = np.lib.stride_tricks.sliding_window_view(numbers, min(width, len(numbers)))
        return windows[offsets[rows]].reshape(-1, width)

    def vertices(self, rows: Int64Array, numbers: Int64Array, labels: range) -> Int32Array:
        """Check that the numbers are among `labels`, and count them from 0. `numbers[i]` is from record `rows[i]`."""
        self.require_within(rows, numbers, labels.start, labels.stop - 1, "vertex")
        return np.subtract(numbers, labels.start, dtype=np.int32, casting="unsafe")

    def owners(self) -> Int64Array:
        """Return for each number the record that it is in."""
        return np.repeat(np.arange(len(self)), np.diff(self.columns.offsets))

    def require_within(self, rows: Int64Array, values: Int64Array, lowest: int, highest: int, what: str) -> None:
        """Refuse a value outside the range. `values[i]`, a number or several, came from the record `rows[i]`."""
        if values.size and (values.min() < lowest or values.max() > highest):
            self.require_integers(values)
            where = tuple(np.argwhere((values < lowest) | (values > highest))[0])
            raise self.error(rows[where[0]], f"{what} {values[where]} is not in {lowest}..{highest}")


def read_records(
    text: Text, start: int = 0, most_numbers: int = 2**62, ignored_tags: str = "", has_reals: bool = False
) -> Records:
    """Read the records from `start` on. Skip the lines with `ignored_tags`, and all after a line's `most_numbers`."""
    dialect = _Dialect(most_numbers, sum(1 << ord(tag) - _A for tag in ignored_tags), has_reals)
    columns, fault = _scan(np.frombuffer(text.data, np.uint8), start, dialect)
    if fault != _FINE:
        raise _no_integer(text, fault)
    return Records(text, start, dialect, columns)


def _no_integer(text: Text, position: int) -> InputError:
    word = _word_at(text, position)
    too_long = word.lstrip("+-").isdecimal() and word.isascii()
    cause = f"the number {word[:40]} is too large" if too_long else f"expected an integer, found {word[:40]!r}"
    return text.error_at(position, cause)


def _word_at(text: Text, position: int) -> str:
    return re.split(rb"[\x01- ,;]", text.data[position : position + 100], maxsplit=1)[0].decode(errors="replace")


def _words_from(text: Text, position: int) -> list[str]:
    line = text.data[position : position + 1000].partition(b"\n")[0]
    return [word.decode(errors="replace") for word in re.findall(rb"[^\x01- ,;]+", line)]


@kernel
def _scan(data: ByteArray, start: int, dialect: _Dialect) -> tuple[_Columns, int]:
    """Return the records, and the position of the first word that is not what it should be, or else _FINE."""
    line_count = word_count = 1
    for position in range(1, len(data)):
        line_count += data[position - 1] == _LINE_FEED
        word_count += _is_gap(data[position - 1]) & (not _is_gap(data[position]))
    most = min(line_count, word_count)
    tags, zeros, offsets = np.empty(most, np.uint8), np.empty(most, np.bool_), np.empty(most + 1, np.int64)
    numbers = np.empty(word_count, np.int64)
    count, fault = _fill(data, start, dialect, _Columns(tags, zeros, offsets, numbers))
    return _Columns(tags[:count], zeros[:count], offsets[: count + 1], numbers[: offsets[count]]), fault


@kernel
def _position_of(data: ByteArray, position: int, row: int, dialect: _Dialect) -> int:
    while True:
        position = _next_word(data, position)
        row -= _starts_record(data, position, dialect)
        if row < 0 or position == len(data):
            return position
        position = min(_next_line(data, position), len(data))


@step
def _fill(data: ByteArray, position: int, dialect: _Dialect, columns: _Columns) -> tuple[int, int]:
    count = filled = columns.offsets[0] = 0
    while position < len(data):
        position = _next_word(data, position)
        if _starts_record(data, position, dialect):
            last = filled + dialect.most_numbers
            tag = columns.tags[count] = _tag_at(data, position)
            if tag:
                position = _next_word(data, position + 1)
                if tag in (_P, _S):
                    position = _next_word(data, _end_of_word(data, position))
            while filled < last and not _ends_record(data, position):
                end, columns.numbers[filled] = _read_integer(data, position)
                if end == position:
                    end, columns.numbers[filled] = _end_of_word(data, position), _REAL - position
                    if not (dialect.has_reals and _is_real(data, position, end)):
                        return count, position
                filled += 1
                position = _next_word(data, end)
            columns.ends_in_zeros[count] = _are_zeros(data, position)
            count += 1
            columns.offsets[count] = filled
        position = _next_line(data, position)
    return count, _FINE


@step
def _starts_record(data: ByteArray, position: int, dialect: _Dialect) -> bool:
    if _ends_record(data, position) or data[position] | 32 == _C:
        return False
    tag = _tag_at(data, position)
    return tag == 0 or (dialect.ignored_tags >> (tag - _A)) & 1 == 0


@step
def _tag_at(data: ByteArray, position: int) -> int:
    letter = data[position] | 32
    return letter if _A <= letter < _A + 26 and (position + 1 == len(data) or _is_gap(data[position + 1])) else 0


@step
def _is_real(data: ByteArray, start: int, end: int) -> bool:
    """Check only roughly, since the number's value is either ignored or read again from the text."""
    has_digit = False
    for position in range(start, end):
        byte = data[position]
        if _ZERO <= byte <= _ZERO + 9:
            has_digit = True
        elif byte != _POINT and byte != _MINUS and byte != _PLUS and not (has_digit and byte | 32 == _E):
            return False
    return has_digit


@step
def _are_zeros(data: ByteArray, position: int) -> bool:
    has_zero = in_exponent = False
    while not _ends_record(data, position):
        byte = data[position]
        in_exponent = not _is_gap(byte) and (in_exponent or byte | 32 == _E)
        if not in_exponent and byte > _ZERO and not _is_gap(byte):
            return False
        has_zero |= byte == _ZERO
        position += 1
    return has_zero


@step
def _next_line(data: ByteArray, position: int) -> int:
    while position < len(data) and data[position] != _LINE_FEED:
        position += 1
    return position + 1


@step
def _read_integer(data: ByteArray, start: int) -> tuple[int, int]:
    """Return the position after the word and the word's value, or the same position if the word is no integer."""
    first_digit = position = start + (data[start] == _MINUS or data[start] == _PLUS)
    value = 0
    while position < len(data) and _ZERO <= data[position] <= _ZERO + 9:
        value = 10 * value + data[position] - _ZERO
        position += 1
    if not 0 < position - first_digit <= _MOST_DIGITS or (position < len(data) and not _is_gap(data[position])):
        return start, 0
    return position, -value if data[start] == _MINUS else value


@step
def _is_gap(byte: int) -> bool:
    return (0 < byte <= _SPACE) | (byte == _COMMA) | (byte == _SEMICOLON)


@step
def _ends_record(data: ByteArray, position: int) -> bool:
    return (
        position == len(data) or data[position] == _LINE_FEED or data[position] == _HASH or data[position] == _PERCENT
    )


@step
def _next_word(data: ByteArray, position: int) -> int:
    while position < len(data) and data[position] != _LINE_FEED and _is_gap(data[position]):
        position += 1
    return position


@step
def _end_of_word(data: ByteArray, position: int) -> int:
    while position < len(data) and not _is_gap(data[position]):
        position += 1
    return position
