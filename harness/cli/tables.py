"""Leaderboards as people read them."""

import math
from collections.abc import Sequence

from rich import box
from rich.table import Table

from harness.analysis.leaderboards import Leaderboard
from harness.cli.terminal import console
from harness.errors import printable

HEADINGS = ("Rank", "Solver", "Score", "Times best", "Proved", "Median time", "Failures")
_MOST_ALARMS = 20


def cells(board: Leaderboard) -> list[list[str]]:
    return [
        [
            str(row["rank"]),
            printable(row["solver"]),
            f"{row['score']:.2f}",
            str(row["times_best"]),
            f"{row['optimal_share']:.0%}",
            _duration(row["median_s"]),
            str(row["failures"]),
        ]
        for row in board.table.to_dict("records")
    ]


def print_boards(boards: Sequence[Leaderboard]) -> None:
    out = console()
    for board in boards:
        table = Table(box=box.SIMPLE_HEAD, show_edge=False)
        for heading in HEADINGS:
            table.add_column(heading, justify="left" if heading == "Solver" else "right", overflow="fold")
        for row in cells(board):
            table.add_row(*row)
        out.print()
        out.print(board.problem, style="bold", end=": ")
        out.print(printable(board.scope), soft_wrap=True)
        out.print(table)
        for note in board.notes:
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
