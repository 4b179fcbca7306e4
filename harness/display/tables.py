"""Tables with named and explained columns, as text, CSV and LaTeX."""

import csv
import io
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from harness.analysis.leaderboards import Leaderboard, interval_text, rank_text
from harness.analysis.standings import Records
from harness.display.columns import Column, column
from harness.display.text import latex
from harness.formats.text.spreadsheets import as_cell


@dataclass(frozen=True)
class Table:
    """`rows` has just the `columns`, in the units of their headings."""

    caption: str
    rows: pd.DataFrame
    columns: Mapping[str, Column]

    @staticmethod
    def of(caption: str, frame: pd.DataFrame, *names: str, **own: Column) -> "Table":
        """Of the named columns of the frame. Those in `own` are described there, and come last unless named."""
        columns = {name: own.get(name) or column(name) for name in (*names, *own)}
        rows = frame[list(columns)].reset_index(drop=True)
        for name, described in columns.items():
            if rows[name].dtype.kind not in "iuf" or described.form is None:
                rows[name], columns[name] = rows[name].astype("str").fillna(""), described._replace(form=None)
            else:
                rows[name] *= described.factor
        return Table(caption, rows, columns)

    @property
    def headings(self) -> list[str]:
        return [described.heading for described in self.columns.values()]

    def cells(self) -> list[list[str]]:
        forms = [described.form for described in self.columns.values()]
        return [list(map(_text, row, forms)) for row in self.rows.itertuples(index=False)]

    def as_csv(self) -> str:
        """Numbers are not rounded."""
        rows = self.rows.copy()
        for name, described in self.columns.items():
            if described.form is None:
                rows[name] = rows[name].map(as_cell)
        file = io.StringIO()
        csv.writer(file, lineterminator="\n").writerow(map(as_cell, self.headings))
        rows.to_csv(file, header=False, index=False, lineterminator="\n", float_format="%.15g")
        return file.getvalue()

    def as_latex(self) -> str:
        to_the_left = {described.heading for described in self.columns.values() if described.form is None}
        return latex.table(self.headings, self.cells(), to_the_left, self.caption)


def ranking(board: Leaderboard) -> Table:
    rows = board.table.to_dict("records")
    table = board.table.assign(rank=list(map(rank_text, rows)), interval=list(map(interval_text, rows)))
    names = ("rank", "solver", "score", "interval", "times_best", "optimal_share", "median_s", "peak_mb", "failures")
    return Table.of(f"{board.problem}: {board.scope}.", table, *names, *board.telling_columns)


def new_records(records: Records) -> Table:
    names = ("instance", "value", "known", "solver", "known_source")
    return Table.of("Checked values that beat the known ones.", records.new, *names)


def records_sentence(records: Records) -> str:
    if not records.known:
        return "None of these instances has a known value."
    beaten = len(records.new)
    return f"Of {records.known:,} known values, these solvers beat {beaten:,} and match {records.matched:,}."


def proofs(runs: pd.DataFrame) -> np.ndarray:
    return np.select(
        [runs["refuted"], runs["optimal"] & runs["reported"], runs["optimal"]], ["REFUTED", "reported", "optimal"], ""
    )


def _text(cell: Any, form: str | None) -> str:
    if form is None:
        return str(cell)
    if np.isnan(cell):
        return "-"
    # Without an exponent.
    return np.format_float_positional(float(form % cell), trim="-") if form.endswith("g") else form % cell
