"""Hands out the views `results` and `metrics`, as a table or in a file."""

from collections.abc import Mapping
from pathlib import Path
from typing import Literal

import pandas as pd

from harness.formats.text.spreadsheets import FORMULA_START
from harness.store.connection import quoted, reading
from harness.store.queries import FILTERS

ExportFormat = Literal["parquet", "csv", "json"]
View = Literal["results", "metrics"]

_OPTIONS = {"parquet": "FORMAT parquet", "csv": "FORMAT csv, HEADER", "json": "FORMAT json, ARRAY true"}
_RUN = "label, suite, problem, solver, instance, seed, time_limit_s"
_ORDERS = {"results": f"{_RUN}, started_at", "metrics": f"{_RUN}, name"}


def results(store: Path) -> pd.DataFrame:
    with reading(store) as connection:
        return connection.execute(f"FROM results ORDER BY {_ORDERS['results']}").df()


def export(
    store: Path, file: Path, style: ExportFormat, filters: Mapping[str, str | None], view: View = "results"
) -> int:
    """Write the rows that fit the filters on problem, suite and label, and return their number."""
    with reading(store) as connection:
        columns = [
            f"regexp_replace({name}, {quoted(FORMULA_START)}, '''\\1') AS {name}"
            if style == "csv" and kind == "VARCHAR"
            else name
            for name, kind, *_ in connection.execute(f"DESCRIBE {view}").fetchall()
        ]
        query = f"SELECT {', '.join(columns)} FROM {view} WHERE {FILTERS} ORDER BY {_ORDERS[view]}"
        ((count,),) = connection.execute(f"COPY ({query}) TO {quoted(file)} ({_OPTIONS[style]})", filters).fetchall()
    return int(count)
