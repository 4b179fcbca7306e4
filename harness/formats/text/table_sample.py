"""The first rows of a table of unknown form, and what separates their cells."""

import csv
import re
from collections.abc import Collection, Iterator
from contextlib import suppress
from typing import NamedTuple

from harness.formats.text.files import Text, decode
from harness.formats.text.labels import tidy
from harness.formats.text.row_scanner import WHITE_SPACE, Layout, cells_at
from harness.formats.text.spreadsheets import from_cell

MOST_TITLES = 20
"""A header is looked for among this many rows."""
_TAB = ord("\t")
_WRAPPED = re.compile(rb'"[^"]*"|(?<![^\s,;|])\([^()\t]*\)|[\s,;]\{.*|\s#\s.*|(?<=\d)\s+[#%][^\t]*$')
_DECIMAL_COMMA = re.compile(rb"^([^\s,]+ +[^\s,]+) +-?\d+,\d+$")
_COMMENT_BEHIND = re.compile(r"\s[#%](\s|$)")
_TOTAL = re.compile(rb"(grand |sub)?totals?:?|sum:?|summe|gesamt", re.IGNORECASE)
# Two labels such as 0,1 or sp|P1|A.
_TWO_COMPOUNDS = re.compile(rb"\d+,\d+ \d+,\d+|[^\s|,;]+(\|[^\s|,;]+)+ [^\s|,;]+(\|[^\s|,;]+)+")


class Row(NamedTuple):
    position: int
    cells: list[str]

    @property
    def filled(self) -> int:
        """This counts the cells up to the last one that is not empty."""
        count = len(self.cells)
        while count and not self.cells[count - 1]:
            count -= 1
        return count

    @property
    def has_index(self) -> bool:
        """A header has an empty first cell if the rows below it start with their own numbers."""
        return not self.cells[0] and self.filled > 2

    def column(self, names: Collection[str]) -> int | None:
        """Return the first column whose heading is one of these, in any case and with any punctuation."""
        return next((index for index, cell in enumerate(self.cells) if heading(cell) in names), None)


class Sample(NamedTuple):
    text: Text
    separator: int
    rows: list[Row]

    def layout(self, start: int, first: int = 0, second: int = 1, header: Row | None = None) -> Layout:
        """Return the layout of a table whose data start at that row. It begins with any comments just above the row."""
        models = self.rows[start : start + 1] + ([header] if header and self.separator != WHITE_SPACE else [])
        width = max((len(row.cells) for row in models), default=0)
        position = self.text.after_line(self.rows[start - 1].position) if start else 0
        return Layout(position, self.separator, max(width, first + 1, second + 1), first, second)

    def all_rows(self) -> Iterator[Row]:
        """Yield the rows of the whole file, whatever their lengths. This is lazy, but slower than `read_pairs`."""
        separator = chr(self.separator)
        for position, content in self.text.lines():
            line = decode(content)
            if ("#" in line or "%" in line) and (comment := _COMMENT_BEHIND.search(line, line.rfind('"') + 1)):
                line = line[: comment.start()]
            cells = line.split() if self.separator == WHITE_SPACE else line.split(separator)
            if '"' in line:
                spaced = line.strip().replace("\t", " ") if self.separator == WHITE_SPACE else line
                with suppress(csv.Error):
                    cells = next(csv.reader([spaced], delimiter=separator, skipinitialspace=True))
            if self.separator != WHITE_SPACE or not line.isascii():
                cells = [from_cell(tidy(cell)) for cell in cells]
            if any(cells):
                yield Row(position, cells)


def without_total(text: Text, is_second: bool = False) -> tuple[Text, list[str]]:
    """Drop the last row or two if a spreadsheet adds up its columns there. Return the rest, and notes on that."""
    tail = text.data[-1000:].rstrip(b" \t\n,;|")
    start = max(len(text.data) - 1000, 0) + tail.rfind(b"\n") + 1
    line = text.data[start : text.after_line(start)].strip(b" \n")
    cells = [cell.strip(b' "') for cell in re.split(rb"[,;\t|]" if re.search(rb"[,;\t|]", line) else rb" +", line)]
    words = [cell for cell in cells if _TOTAL.fullmatch(cell)]
    others = [cell for cell in cells if not _TOTAL.fullmatch(cell)]
    are_numbers = [is_number(decode(cell)) for cell in others]
    if b"\n" not in tail or not any(are_numbers):
        return text, []
    if words and all(are_numbers):
        # A vertex of that name has other rows.
        name = re.compile(rb'(?<![^\s,;|"])' + words[0] + rb'(?![^\s,;|"])')
        is_total = not name.search(text.data, text.after_line(0), start)
    else:
        is_total = b"" in others if words else cells[:2] == [b"", b""]
    if not is_total:
        return text, []
    shorter = Text(text.source, text.data[:start])
    shorter, above = (shorter, []) if is_second else without_total(shorter, is_second=True)
    return shorter, [*above, f"line {text.line_of(start)}, {text.quoted(start)}, is left out as a total"]


def heading(cell: str) -> str:
    return re.sub(r"[\W_]", "", cell.lower())


def is_number(cell: str) -> bool:
    return re.fullmatch(r"[-+]?([0-9]+([.,][0-9]*)?|\.[0-9]+)([eE][-+]?[0-9]+)?", cell) is not None


def is_missing(cell: str) -> bool:
    """These are the ways in which R, pandas and databases write a missing value."""
    return cell in ("", "NA", "N/A", "#N/A", "n/a", "NaN", "nan", "<NA>", "NULL", "null", "None")


def sample_of(text: Text, most_rows: int | None = None) -> Sample:
    lines = text.first_lines()[:most_rows]
    bare = (_WRAPPED.sub(_masked, re.sub(rb" +", b" ", line.content)) for line in lines)
    separator = _separator([_DECIMAL_COMMA.sub(rb"\1", line).strip(b" ") for line in bare])
    rows = [row for line in lines if (row := Row(line.position, cells_at(text, line.position, separator))).filled]
    # R gives the column of its rows' numbers no heading, not even an empty one.
    is_header_short = len(rows) > 1 and len(rows[0].cells) + 1 == len(rows[1].cells)
    if is_header_short and text.data.startswith(b'"1"', rows[1].position):
        rows[0] = rows[0]._replace(cells=["", *rows[0].cells])
    return Sample(text, separator, rows)


def _masked(wrapped: re.Match[bytes]) -> bytes:
    return b"x" if wrapped[0].startswith((b'"', b"(")) else b""


def _separator(lines: list[bytes]) -> int:
    """Pick the separator that most lines have, if at least half do. The upper lines may be titles, and are skipped."""
    lower = lines[min(len(lines) // 2, MOST_TITLES) :]
    with_two = [line for line in lower if re.search(rb"[^\s,;|][\s,;|]", line)] or lower
    # One that only ever ends a line separates nothing.
    marks = [mark for mark in b"\t;,|" if any(mark in line.rstrip(bytes([mark])) for line in lines)]
    counts = {mark: sum(mark in line for line in with_two) for mark in marks}
    if not any(_TAB in re.sub(rb"\s?[,;|]\s?", b"", line.strip()) for line in with_two):
        counts[_TAB] = 0
    best = max(counts, key=counts.__getitem__, default=WHITE_SPACE)
    if not counts.get(best) or 2 * counts[best] < len(with_two) or all(map(_TWO_COMPOUNDS.fullmatch, lower)):
        return WHITE_SPACE
    return WHITE_SPACE if best == _TAB and _has_loose_tabs(lines, with_two) else best


def _has_loose_tabs(lines: list[bytes], lower: list[bytes]) -> bool:
    """Return whether tabs are just white space here: they are doubled, or some rows have a space in their place."""
    if any(line.startswith(b"\t") for line in lines) and not lines[-1].startswith(b"\t"):
        return False
    if any(_TAB not in line or re.match(rb"\t|[^\t]*\t ?\t|[-\d]+ [-\d]+\t", line) for line in lower):
        return True
    cells = {cell for line in lines if _TAB in line for cell in line.split(b"\t")}
    untabbed = [words for line in lines if _TAB not in line and len(words := line.split()) == len(lower[-1].split())]
    is_mixed = any(words and (words[0].isdigit() or not cells.isdisjoint(words)) for words in untabbed)
    return is_mixed or all(re.fullmatch(rb"\d+\t\d+", line) for line in lines)
