"""CSV in which users' text stays text."""

import pandas as pd

from harness.formats.text.spreadsheets import as_cell


def csv_of(rows: pd.DataFrame, scope: str | None = None) -> str:
    """Write the rows without rounding. A download gets a last column `scope`, which says what it is about."""
    if scope is not None:
        rows = pd.concat([rows, pd.Series(scope, rows.index, name="scope", dtype="category")], axis=1)
    columns = [
        own if own.dtype.kind in "iufb" else own.map(lambda cell: as_cell(str(cell)), na_action="ignore")
        for _, own in rows.items()
    ]
    table = pd.concat(columns, axis=1).rename(columns=as_cell)
    return table.to_csv(index=False, lineterminator="\n", float_format="%.15g")
