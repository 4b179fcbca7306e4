"""Baseline files: the values, claims and endings of one label, as CSV that can be committed. They hold no times.

They have all else that a verdict rests on, so that a file and the label that it came from are judged alike.
"""

import json
import re
from typing import get_args

import pandas as pd

from harness.formats.text.files import Text
from harness.formats.text.spreadsheets import as_cell, from_cell, rows_of
from harness.status import Status

NEAR_THE_LIMIT = 0.5
"""A run that takes this share of its time limit may be cut short on a slower day."""

_TEXT = ("problem", "suite", "solver", "instance", "status")
_NUMBERS = ("seed", "time_limit_s", "memory_limit_mb", "value", "bound", "exit_status")
_FLAGS = ("optimal", "repeatable", "near_limit", "abnormal")
_DIGESTS = ("digest", "solver_fingerprint", "host")
_RUN = ("problem", "suite", "solver", "instance", "seed")
_NEEDED = (*_RUN, "status", "value", "optimal", "repeatable", "time_limit_s", "memory_limit_mb", "digest")
_OPTIONAL = ("bound", "near_limit", "abnormal", "exit_status", "solver_fingerprint", "host")
# Or a spreadsheet would take some digests for numbers.
_DIGEST_PREFIX = "#"


def write_baseline(runs: pd.DataFrame) -> bytes:
    """Sort the runs, so that a change to one result is a change to one line.

    For the same reason a solver's fingerprint and host stand on its first line alone, unless they vary.
    """
    runs = runs.assign(
        repeatable=runs["repeatable"] & ~runs["cut_short"],
        near_limit=runs["solve_s"] >= NEAR_THE_LIMIT * runs["time_limit_s"],
        exit_status=runs["exit_status"].where(runs["abnormal"] == 1),
        **{name: runs[name].map(as_cell) for name in ("suite", "solver", "instance")},
        **{name: _DIGEST_PREFIX + runs[name] for name in _DIGESTS},
    ).astype({"value": "Int64", "bound": "Int64", "exit_status": "Int64", "abnormal": "boolean"})
    table = runs[[*_NEEDED, *_OPTIONAL]].drop_duplicates().sort_values(list(_NEEDED))
    for name in _DIGESTS[1:]:
        is_constant = table.groupby(["problem", "solver"])[name].transform("nunique") == 1
        table[name] = table[name].mask(is_constant & table.duplicated(["problem", "solver"]))
    return table.to_csv(index=False, lineterminator="\n").encode()


def read_baseline(text: Text, like: pd.DataFrame) -> pd.DataFrame:
    """Read the runs into a table with the columns of `like`. Columns that the file does not have stay empty."""
    rows = [_row(text, line, cells) for line, cells in rows_of(text, _NEEDED, _NEEDED)]
    if not rows:
        raise text.error("the baseline has no runs")
    runs = pd.DataFrame(rows).reindex(columns=like.columns)
    runs = runs.astype({name: kind for name, kind in like.dtypes.items() if kind == "str" or kind == "float64"})
    for name in _DIGESTS[1:]:
        runs[name] = runs[name].fillna(runs.groupby(["problem", "solver"])[name].transform("first"))
    return runs


def _row(text: Text, line: int, cells: dict[str, str]) -> dict[str, object]:
    row: dict[str, object] = {name: from_cell(cells.get(name, "")) for name in _TEXT}
    row |= {name: cells[name].removeprefix(_DIGEST_PREFIX) for name in _DIGESTS if cells.get(name)}
    if row["status"] not in get_args(Status):
        raise text.error(f"status must be one of {', '.join(get_args(Status))}, not {row['status']!r}", line)
    if "digest" not in row:
        raise text.error("the digest is missing", line)
    for name in (*_NUMBERS, *_FLAGS):
        cell = cells.get(name, "").lower()
        if name in _FLAGS and cell in ("true", "false", "1", "0"):
            row[name] = cell in ("true", "1")
        elif name in _NUMBERS and re.fullmatch(r"-?\d+([.,]\d+)?(e-?\d+)?", cell):
            row[name] = int(cell) if cell.isdigit() else float(cell.replace(",", "."))
        elif cell or not (name in _OPTIONAL or (name == "value" and row["status"] != "ok")):
            kind = "true or false" if name in _FLAGS else "a number"
            raise text.error(f"{name} must be {kind}, not {cells.get(name, '')!r}", line)
    if row["optimal"]:
        row["bound"] = row.get("value")
    row["solve_s"] = row["time_limit_s"] if row.get("near_limit") else None
    row["lacks_bound"] = "bound" not in cells and not row["optimal"]
    row["arguments"] = json.dumps([f"{row['suite']}.toml"])
    return row
