"""Tables of known values: CSV with the columns instance, value, kind and source. The last two may be left out."""

import re
from typing import NamedTuple

from harness.formats.text.files import Text
from harness.formats.text.labels import quantity_in
from harness.formats.text.spreadsheets import rows_of

_KINDS = ("optimum", "best_known")


class KnownValue(NamedTuple):
    value: int
    kind: str
    source: str


def read_known(text: Text) -> dict[str, KnownValue]:
    known: dict[str, KnownValue] = {}
    for line, row in rows_of(text, ("instance", "value"), ("instance", "value", "kind", "source")):
        name, value = row.get("instance", ""), _uncommented(row.get("value", ""))
        kind = re.sub(r"[ -]", "_", _uncommented(row.get("kind", "")).lower()) or "best_known"
        if not name:
            raise text.error("the instance's name is missing", line)
        if (whole := quantity_in(value)) is None:
            raise text.error(f"the value of {name} must be an integer in plain digits, not {value!r}", line)
        if kind not in _KINDS:
            raise text.error(f"the kind of {name} must be {' or '.join(_KINDS)}, not {row['kind']!r}", line)
        entry = KnownValue(whole, kind, row.get("source", ""))
        if known.setdefault(name, entry).value != entry.value:
            raise text.error(f"{name} has two values, {known[name].value} and {entry.value}", line)
    return known


def _uncommented(cell: str) -> str:
    return re.split(r"\s(?:#|%\s)", cell)[0].strip()
