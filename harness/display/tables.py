"""Tables with named and explained columns. Each is defined once, for the terminal, documents, pages and downloads."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import compress

import numpy as np
import pandas as pd
import rich.table

from harness.analysis.figures.duels import Duel
from harness.analysis.figures.history import History
from harness.analysis.figures.metrics import metric_means
from harness.analysis.figures.portfolios import VirtualBest, virtual_best
from harness.analysis.figures.standings import RecordTally
from harness.analysis.leaderboards import Leaderboard
from harness.display.columns import Column, column
from harness.display.text import latex, markdown
from harness.display.text.delimited import csv_of
from harness.display.text.terminal import plain_table
from harness.names import rounded

RANKING_KEYS = """
problem rank solver score score_low score_high times_best optimal_share median_s peak_mb failures runs instances
separated time_limit_s memory_limit_mb abnormal label reported tier par2_s skipped points_added at_s
""".split()  # noqa: SIM905
"""CSV and JSON have these columns of `ranking_rows`. Scripts may count columns, so a new one comes last."""
_RANKING = ("rank", "tier", "solver", "score", "interval", "times_best", "optimal_share", "median_s")


@dataclass(frozen=True)
class Table:
    """`rows` has just the `columns`, in the units of their headings. The `caption` says what they are about, and
    `remarks` follow it where the table leaves its page. Formats that are short of width leave out the `minor` columns.
    """

    caption: str
    rows: pd.DataFrame
    columns: Mapping[str, Column]
    remarks: Sequence[str] = ()
    minor: Sequence[str] = ()
    in_csv: Mapping[str, pd.Series] = field(default_factory=dict)
    """CSV adds or replaces these columns, which are keyed by their headings."""

    @staticmethod
    def of(caption: str, frame: pd.DataFrame, *names: str, **own: Column) -> "Table":
        """Make a table of the frame's named columns. `own` describes further ones, which come last unless named."""
        columns = {name: own.get(name) or column(name) for name in (*names, *own)}
        rows = frame[list(columns)].reset_index(drop=True)
        for name, described in columns.items():
            if rows[name].dtype.kind not in "iuf" or described.form is None:
                rows[name], columns[name] = rows[name].astype("str").fillna(""), described._replace(form=None)
            else:
                rows[name] = (rows[name] * described.factor).replace(np.inf, np.nan)
        return Table(caption, rows, columns)

    @staticmethod
    def about(board: Leaderboard, what: str, frame: pd.DataFrame, *names: str, **own: Column) -> "Table":
        return replace(Table.of(f"{what}. {board.title}.", frame, *names, **own), remarks=board.notes)

    def for_terminal(self) -> rich.table.Table:
        headings, cells, is_text = self._texts()
        return plain_table(headings, cells, list(compress(headings, is_text)))

    def as_markdown(self) -> str:
        headings, cells, is_text = self._texts()
        return markdown.table(headings, cells, list(compress(headings, is_text)))

    def as_latex(self) -> str:
        return latex.table(*self._texts(), latex.caption([self.caption, *self.remarks]))

    def as_csv(self) -> str:
        rows = self.rows.set_axis([one.heading for one in self.columns.values()], axis=1)
        return csv_of(rows.assign(**self.in_csv), self.caption)

    def _texts(self) -> tuple[list[str], list[list[str]], list[bool]]:
        shown = {name: one for name, one in self.columns.items() if name not in self.minor}
        rows = self.rows[list(shown)].itertuples(index=False)
        cells = [list(map(Column.text, shown.values(), row)) for row in rows]
        is_text = [one.form is None and name != "interval" for name, one in shown.items()]
        return [one.short_heading for one in shown.values()], cells, is_text


def ranking_rows(board: Leaderboard) -> pd.DataFrame:
    table, best = board.table, virtual_best(board)
    ends = zip(table["score_low"], table["score_high"], strict=True)
    return table.assign(
        problem=board.problem,
        time_limit_s=board.pool.time_limit_s,
        memory_limit_mb=board.pool.memory_limit_mb,
        points_added=table["solver"].map(best.shares.set_index("solver")["points_added"]) if best else None,
        at_s=board.at_s,
        interval=["-" if np.isnan(low) else f"{rounded(low, '.1f')} to {rounded(high, '.1f')}" for low, high in ends],
        failed_attempts=table["failures"] - table["skipped"],
    )


def ranking(board: Leaderboard) -> Table:
    """Put the column to rank by beside the names. Skips, abnormal endings and labels appear only if they matter."""
    rows = ranking_rows(board)
    names = [*_RANKING[:3], {"proved": "optimal_share", "par2": "par2_s"}.get(board.rank_by, "score"), *_RANKING[3:]]
    names += ["failed_attempts", *(name for name in ("skipped", "abnormal") if rows[name].any()), "peak_mb"]
    table = Table.of(f"{board.title}.", rows, *names, *(["label"] if rows["label"].nunique() > 1 else []))
    interval = {column("interval").heading: rows["interval"].replace("-", "")}
    in_csv = interval | {"low": rows["score_low"], "high": rows["score_high"]}
    return replace(table, remarks=[*board.notes, *board.legend, *board.alarms], minor=["peak_mb"], in_csv=in_csv)


def contributions(board: Leaderboard, best: VirtualBest) -> Table:
    return Table.about(board, "What each solver adds to the virtual best one", best.shares, *best.shares.columns)


def winners_table(board: Leaderboard, winners: pd.DataFrame) -> Table:
    named = winners.assign(feature=[column(name).heading for name in winners["feature"]])
    return Table.about(board, "The winner for each kind of graph", named, *winners.columns)


def new_records(board: Leaderboard, records: RecordTally) -> Table:
    names = ("instance", "value", "known", "solver", "known_source")
    return Table.about(board, "Checked values that beat the known ones", records.new, *names)


def records_sentence(records: RecordTally) -> str:
    if not records.known:
        return "None of these instances has a known value."
    beaten = len(records.new)
    return f"Of {records.known:,} known values, these solvers beat {beaten:,} and match {records.matched:,}."


def duel_groups(duel: Duel) -> Table:
    what = f"{duel.first} against {duel.second}, by family and size"
    return Table.about(duel.board, what, duel.groups, *duel.groups.columns, group=Column("Instances"))


def largest_wins(duel: Duel, winner: str, most: int) -> Table:
    way, scores = 1 if winner == duel.first else -1, {"first_score": duel.first, "second_score": duel.second}
    rows, what = duel.instances[way * duel.instances["gain"] > 0][::way].head(most), f"Largest wins of {winner}"
    own = {name: column("score")._replace(heading=solver) for name, solver in scores.items()}
    return Table.about(duel.board, what, rows, instance=Column(what), **own)


def metrics(board: Leaderboard, solvers: Sequence[str]) -> Table:
    keys = {f"solver_{index}": solver for index, solver in enumerate(solvers)}
    own = {key: Column(solver, form="%.6g") for key, solver in keys.items()}
    shared = column("instances")._replace(meaning="Those on which all of these solvers reported it with every seed.")
    rows = metric_means(board, keys)
    return Table.about(board, "Mean metrics", rows, name=Column("Mean of a metric"), **own, instances=shared)


def history_table(past: History) -> Table:
    names = ("solver", "version", "score", "optimal_share", "median_s", "step")
    table = Table.of(f"The history of {past.title}.", past.table, *names, version=Column(past.by.capitalize()))
    return replace(table, remarks=past.notes)


def shown_runs(runs: pd.DataFrame) -> pd.DataFrame:
    claims = [runs["refuted"], runs["optimal"] & runs["reported"], runs["optimal"]]
    seeds = runs["seed"].astype(object).mask(runs["reported"], "all") if runs["reported"].any() else runs["seed"]
    return runs.assign(proof=np.select(claims, ["REFUTED", "reported", "optimal"], ""), seed=seeds)
