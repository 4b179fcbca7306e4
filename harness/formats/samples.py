"""The first rows of a table of unknown form, and what separates their cells."""

import re
from collections.abc import Collection
from typing import NamedTuple

from harness.formats.cells import WHITE_SPACE, Layout, cells_at
from harness.formats.text import Text

MOST_TITLES = 20
"""A header is looked for among this many rows."""
_TAB = ord("\t")
_WRAPPED = re.compile(rb'"[^"]*"|(?<![^\s,;|])\([^()\t]*\)|\s\{.*|\s#\s.*|(?<=\d)\s+[#%][^\t]*$')
_DECIMAL_COMMA = re.compile(rb"^([^\s,]+ +[^\s,]+) +-?\d+,\d+$")


class Row(NamedTuple):
    position: int
    cells: list[str]

    @property
    def filled(self) -> int:
        """The cells up to the last that is not empty."""
        return max((index + 1 for index, cell in enumerate(self.cells) if cell), default=0)

    def column(self, names: Collection[str]) -> int | None:
        """The first whose heading is one of these, in any case and with any punctuation."""
        return next((index for index, cell in enumerate(self.cells) if heading(cell) in names), None)


class Sample(NamedTuple):
    text: Text
    separator: int
    rows: list[Row]

    def layout(self, start: int, first: int = 0, second: int = 1, header: Row | None = None) -> Layout:
        """Of the table whose data start at that row, and include the comments just above it."""
        models = self.rows[start : start + 1] + ([header] if header and self.separator != WHITE_SPACE else [])
        width = max((len(row.cells) for row in models), default=0)
        position = self.text.after_line(self.rows[start - 1].position) if start else 0
        return Layout(position, self.separator, max(width, first + 1, second + 1), first, second)


def heading(cell: str) -> str:
    return re.sub(r"[\W_]", "", cell.lower())


def is_number(cell: str) -> bool:
    return re.fullmatch(r"[-+]?([0-9]+([.,][0-9]*)?|\.[0-9]+)([eE][-+]?[0-9]+)?", cell) is not None


def sample_of(text: Text, most_rows: int | None = None) -> Sample:
    lines = text.first_lines()[:most_rows]
    separator = _separator([_DECIMAL_COMMA.sub(rb"\1", _WRAPPED.sub(_masked, line.content)) for line in lines])
    rows = [Row(line.position, cells_at(text, line.position, separator)) for line in lines]
    return Sample(text, separator, [row for row in rows if row.filled])


def _masked(wrapped: re.Match[bytes]) -> bytes:
    return b"x" if wrapped[0].startswith((b'"', b"(")) else b""


def _separator(lines: list[bytes]) -> int:
    """The one that stands between two cells in the most lines, if in half of them. Titles lie in the upper half."""
    lower = [line.strip(b" ") for line in lines[min(len(lines) // 2, MOST_TITLES) :]]
    with_two = [line for line in lower if re.search(rb"[^\s,;|][\s,;|]+[^\s,;|]", line)] or [
        b"x" + line + b"x" for line in lower
    ]
    counts = {mark: sum(mark in line.strip(bytes([mark])) for line in with_two) for mark in b"\t;,|"}
    if not any(_TAB in re.sub(rb"\s*[,;|]\s*", b"", line) for line in with_two):
        counts[_TAB] = 0
    best = max(counts, key=counts.__getitem__)
    if counts[best] == 0 or 2 * counts[best] < len(with_two):
        return WHITE_SPACE
    if best != _TAB or (any(line.startswith(b"\t") for line in lines) and not lines[-1].startswith(b"\t")):
        return best
    is_loose = any(re.match(rb"\t|[^\t]*\t *\t|[-\d]+ +[-\d]+\t", line) for line in lower)
    return WHITE_SPACE if is_loose or counts[_TAB] < len(with_two) else _TAB
