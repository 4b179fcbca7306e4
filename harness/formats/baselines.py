"""Baseline files: the values and proofs of one label, as CSV that can be committed. They hold no times."""

import json
import re

import pandas as pd

from harness.formats.tables import as_cell, from_cell, rows_of
from harness.formats.text import Text

_TEXT = ("problem", "suite", "solver", "instance", "digest", "status")
_NUMBERS = ("seed", "time_limit_s", "memory_limit_mb", "value")
_FLAGS = ("optimal", "repeatable")
_COLUMNS = (
    "problem",
    "suite",
    "solver",
    "instance",
    "seed",
    "status",
    "value",
    *_FLAGS,
    "time_limit_s",
    "memory_limit_mb",
    "digest",
)
_DIGEST_PREFIX = "#"


def write_baseline(runs: pd.DataFrame) -> bytes:
    """Sorted, so that a change to one result is a change to one line."""
    runs = runs.assign(repeatable=runs["repeatable"] & ~runs["cut_short"], value=runs["value"].astype("Int64"))
    # Or a spreadsheet would take some digests for numbers.
    runs = runs.assign(digest=_DIGEST_PREFIX + runs["digest"], **{name: runs[name].map(as_cell) for name in _TEXT[1:4]})
    table = runs[list(_COLUMNS)].drop_duplicates().sort_values(list(_COLUMNS))
    return table.to_csv(index=False, lineterminator="\n").encode()


def read_baseline(text: Text, like: pd.DataFrame) -> pd.DataFrame:
    """With the columns of `like`. Those that the file does not have are empty."""
    rows = []
    for line, cells in rows_of(text, _COLUMNS, _COLUMNS):
        row: dict[str, object] = {name: from_cell(cells.get(name, "")) for name in _TEXT}
        row["digest"] = cells.get("digest", "").removeprefix(_DIGEST_PREFIX)
        for name in (*_NUMBERS, *_FLAGS):
            cell = cells.get(name, "").lower()
            if name in _FLAGS and cell in ("true", "false", "1", "0"):
                row[name] = cell in ("true", "1")
            elif name in _NUMBERS and re.fullmatch(r"-?\d+([.,]\d+)?(e-?\d+)?", cell):
                row[name] = int(cell) if cell.isdigit() else float(cell.replace(",", "."))
            elif cell or name != "value" or row["status"] == "ok":
                kind = "true or false" if name in _FLAGS else "a number"
                raise text.error(f"{name} must be {kind}, not {cells.get(name, '')!r}", line)
        rows.append(row | {"arguments": json.dumps([f"{row['suite']}.toml"])})
    if not rows:
        raise text.error("the baseline has no runs")
    absent = {name: kind for name, kind in like.dtypes.items() if name not in rows[0] and kind != "bool"}
    return pd.DataFrame(rows).reindex(columns=like.columns).astype(absent)
