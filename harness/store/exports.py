"""Hands out the `results` view, as a table or in a file."""

from pathlib import Path
from typing import Literal

import pandas as pd

from harness.formats.text.spreadsheets import FORMULA_START
from harness.store.connection import quoted, reading
from harness.store.queries import FILTERS

ExportFormat = Literal["parquet", "csv", "json"]

_OPTIONS = {"parquet": "FORMAT parquet", "csv": "FORMAT csv, HEADER", "json": "FORMAT json, ARRAY true"}
_ORDER = "label, suite, problem, solver, instance, seed, time_limit_s, started_at"


def results(store: Path) -> pd.DataFrame:
    with reading(store) as connection:
        return connection.execute(f"FROM results ORDER BY {_ORDER}").df()


def export(
    store: Path, file: Path, style: ExportFormat, problem: str | None, suite: str | None, label: str | None
) -> int:
    """Returns the number of runs."""
    with reading(store) as connection:
        columns = [
            f"regexp_replace({name}, {quoted(FORMULA_START)}, '''\\1') AS {name}"
            if style == "csv" and kind == "VARCHAR"
            else name
            for name, kind, *_ in connection.execute("DESCRIBE results").fetchall()
        ]
        query = f"SELECT {', '.join(columns)} FROM results WHERE {FILTERS} ORDER BY {_ORDER}"
        filters = {"problem": problem, "suite": suite, "label": label}
        ((count,),) = connection.execute(f"COPY ({query}) TO {quoted(file)} ({_OPTIONS[style]})", filters).fetchall()
    return int(count)
