"""Tables of known values: CSV with the columns instance, value, kind and source. The last two may be left out."""

import csv
import io
import re
from collections.abc import Iterator
from typing import NamedTuple

from harness.formats.text import Text

_KINDS = ("optimum", "best_known")


class KnownValue(NamedTuple):
    value: int
    kind: str
    source: str


def read_known(text: Text) -> dict[str, KnownValue]:
    known: dict[str, KnownValue] = {}
    for line, row in _rows(text):
        name, value = row.get("instance", ""), row.get("value", "")
        kind = re.sub(r"[ -]", "_", row.get("kind", "").lower()) or "best_known"
        if not name:
            raise text.error("the instance's name is missing", line)
        # Not 1.000, which may be one or a thousand.
        if not (whole := re.fullmatch(r"([+-]?[0-9]{1,18})([.,]00?)?", value)):
            raise text.error(f"the value of {name} must be an integer in plain digits, not {value!r}", line)
        if kind not in _KINDS:
            raise text.error(f"the kind of {name} must be {' or '.join(_KINDS)}, not {row['kind']!r}", line)
        entry = KnownValue(int(whole[1]), kind, row.get("source", ""))
        if known.setdefault(name, entry).value != entry.value:
            raise text.error(f"{name} has two values, {known[name].value} and {entry.value}", line)
    return known


def _rows(text: Text) -> Iterator[tuple[int, dict[str, str]]]:
    """The rows below the header, which is the first line that names the columns, whatever separates them."""
    content = text.decoded()
    for delimiter in ",;\t|":
        reader = csv.reader(io.StringIO(content), delimiter=delimiter, skipinitialspace=True)
        names: list[str] = []
        try:
            for row in reader:
                cells = [cell.strip() for cell in row]
                lowered = [cell.lower() for cell in cells]
                if {"instance", "value"} <= set(lowered):
                    names = lowered
                elif names and any(cells) and not cells[0].startswith(("#", "%")):
                    if any(cells[len(names) :]):
                        raise text.error(
                            f"more cells than columns: quote text that holds {delimiter!r}", reader.line_num
                        )
                    yield reader.line_num, dict(zip(names, cells, strict=False))
        except csv.Error as error:
            raise text.error(str(error), reader.line_num) from None
        if names:
            return
    raise text.error("expected a header line with the columns instance,value,kind,source")
