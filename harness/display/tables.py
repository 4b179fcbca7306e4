"""Tables with named and explained columns, as text, CSV and LaTeX."""

import csv
import io
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from harness.analysis.leaderboards import Leaderboard, interval_text
from harness.analysis.portfolios import VirtualBest
from harness.analysis.standings import Records
from harness.display.columns import Column, column
from harness.display.text import latex
from harness.formats.text.spreadsheets import as_cell
from harness.names import duration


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

    def for_people(self) -> tuple[list[str], list[list[tuple[str, float | None]]]]:
        """The headings, and each cell's text with its number. Times have their own units."""
        columns = list(self.columns.values())
        cells = [
            [
                (duration(cell) if one.is_duration else _text(cell, one.form), cell if one.form else None)
                for cell, one in zip(row, columns, strict=True)
            ]
            for row in self.rows.itertuples(index=False)
        ]
        return [one.heading.removesuffix(" (s)") for one in columns], cells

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
    table = board.table.assign(
        interval=list(map(interval_text, board.table.to_dict("records"))),
        failures=board.table["failures"] - board.table["skipped"],
    )
    names = (
        "rank",
        "tier",
        "solver",
        "score",
        "interval",
        "times_best",
        "optimal_share",
        "median_s",
        "peak_mb",
        "failures",
    )
    return Table.of(f"{board.problem}: {board.scope}.", table, *names, *board.telling_columns)


def contributions(best: VirtualBest) -> Table:
    return Table.of("What each solver adds to the virtual best one.", best.shares, *best.shares.columns)


def winners_table(winners: pd.DataFrame) -> Table:
    named = winners.assign(feature=[column(name).heading for name in winners["feature"]])
    return Table.of("The winner for each kind of graph.", named, *winners.columns)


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
