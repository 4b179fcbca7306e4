"""CSV, as spreadsheets write and read it."""

import csv
import io
import re
from collections.abc import Collection, Iterator

from harness.formats.text.files import Text

FORMULA_START = r"^(\s*[=+\-@]|[\t\r'])"
"""A spreadsheet would run a cell that starts so. It gets an apostrophe in front, as does one that starts with that."""
SPELLINGS = {"color": "colour", "node": "vertex"}


def as_cell(text: str) -> str:
    return re.sub(FORMULA_START, r"'\1", text)


def from_cell(cell: str) -> str:
    return cell[1:] if cell.startswith("'") and re.match(FORMULA_START, cell[1:]) else cell


def rows_of(
    text: Text, needed: Collection[str], columns: Collection[str], has_comments: bool = True
) -> Iterator[tuple[int, dict[str, str]]]:
    """Yield the rows with their line numbers. The header is the first line that names the `needed` columns."""
    content = text.decoded()
    for delimiter in ",;\t|":
        reader = csv.reader(io.StringIO(content), delimiter=delimiter, skipinitialspace=True)
        names: list[str] = []
        try:
            for row in reader:
                cells = [cell.strip() for cell in row]
                lowered = [SPELLINGS.get(cell.lower(), cell.lower()) for cell in cells]
                if set(needed) <= set(lowered) and (has_comments or not names):
                    names = lowered
                elif names and any(cells) and not (has_comments and cells[0].startswith(("#", "%"))):
                    if any(cells[len(names) :]):
                        cause = f"more cells than columns: quote text that holds {delimiter!r}"
                        raise text.error(cause, reader.line_num)
                    yield reader.line_num, dict(zip(names, cells, strict=False))
        except csv.Error as error:
            raise text.error(str(error), reader.line_num) from None
        if names:
            return
    raise text.error(f"expected a header line with the columns {','.join(columns)}")
