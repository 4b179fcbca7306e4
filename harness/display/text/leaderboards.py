"""Leaderboards as people read them."""

import math
from collections.abc import Sequence

from rich import box
from rich.table import Table
from rich.text import Text

from harness.analysis.leaderboards import Leaderboard, interval_text, rank_text
from harness.display.columns import column
from harness.display.text.terminal import console
from harness.errors import printable

_HEADINGS = ("Rank", "Solver", "Score", "95% interval", "Times best", "Proved", "Median time", "Failures")
_MOST_ALARMS = 20
TO_THE_LEFT = ("Solver", "Label")


def headings(board: Leaderboard) -> list[str]:
    return [*_HEADINGS, *(column(name).heading for name in board.telling_columns)]


def cells(board: Leaderboard) -> list[list[str]]:
    return [
        [
            rank_text(row),
            printable(row["solver"]),
            f"{row['score']:.2f}",
            interval_text(row),
            str(row["times_best"]),
            f"{row['optimal_share']:.0%}",
            _duration(row["median_s"]),
            str(row["failures"]),
            *(printable(row[name]) for name in board.telling_columns),
        ]
        for row in board.table.to_dict("records")
    ]


def plain_table(headings: Sequence[str], rows: Sequence[Sequence[str]], to_the_left: Sequence[str]) -> Table:
    table = Table(box=box.SIMPLE_HEAD, show_edge=False)
    for heading in headings:
        table.add_column(
            Text(printable(heading)), justify="left" if heading in to_the_left else "right", overflow="fold"
        )
    for row in rows:
        table.add_row(*map(printable, row))
    return table


def print_boards(boards: Sequence[Leaderboard]) -> None:
    out = console()
    for board in boards:
        out.print()
        out.print(board.problem, style="bold", end=": ")
        out.print(printable(board.scope), soft_wrap=True)
        out.print(plain_table(headings(board), cells(board), TO_THE_LEFT))
        for note in (*board.notes, *board.legend):
            out.print(printable(note), style="dim", soft_wrap=True)
        for alarm in board.alarms[:_MOST_ALARMS]:
            out.print(printable(alarm), style="bold red", soft_wrap=True)
        if len(board.alarms) > _MOST_ALARMS:
            out.print(f"... and {len(board.alarms) - _MOST_ALARMS} more: see `results.message`", style="bold red")
    out.print()


def _duration(seconds: float) -> str:
    if math.isnan(seconds):
        return "-"
    return f"{seconds:,.2f} s" if seconds >= 0.9995 else f"{1000 * seconds:.3g} ms"
