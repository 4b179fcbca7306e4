"""Leaderboards for the terminal, documents and other programs. Each format escapes the names from users' files."""

from collections.abc import Callable, Sequence

import pandas as pd

from harness.analysis import headlines
from harness.analysis.leaderboards import Leaderboard, interval_text
from harness.analysis.portfolios import virtual_best
from harness.display.columns import column
from harness.display.text import latex, markdown
from harness.display.text.terminal import console, plain_table
from harness.errors import printable
from harness.formats.text.spreadsheets import as_cell
from harness.names import duration

_HEADINGS = ("Rank", "Tier", "Solver", "Score", "95% interval", "Times best", "Proved", "Median time", "Failures")
_MOST_ALARMS = 20
_TO_THE_LEFT = ("Solver", "Label")


def _headings(board: Leaderboard) -> list[str]:
    return [*_HEADINGS, *(column(name).heading.removesuffix(" (s)") for name in board.telling_columns)]


def _cells(board: Leaderboard) -> list[list[str]]:
    return [
        [
            str(row["rank"]),
            str(row["tier"]),
            printable(row["solver"]),
            f"{row['score']:.2f}",
            interval_text(row),
            str(row["times_best"]),
            f"{row['optimal_share']:.0%}",
            duration(row["median_s"]),
            str(row["failures"] - row["skipped"]),
            *((duration if column(name).is_duration else printable)(row[name]) for name in board.telling_columns),
        ]
        for row in board.table.to_dict("records")
    ]


def _remarks(board: Leaderboard) -> list[str]:
    best = virtual_best(board)
    is_telling = best and round(best.score - board.table["score"].max(), 9) > 0
    return [*([headlines.of_virtual_best(board, best)] if best and is_telling else []), *board.notes, *board.legend]


def print_boards(boards: Sequence[Leaderboard]) -> None:
    out = console()
    for board in boards:
        out.print()
        out.print(board.problem, style="bold", end=": ")
        out.print(printable(board.scope), soft_wrap=True)
        out.print(printable(headlines.of_board(board)), style="bold", soft_wrap=True)
        out.print(plain_table(_headings(board), _cells(board), _TO_THE_LEFT))
        for note in _remarks(board):
            out.print(printable(note), style="dim", soft_wrap=True)
        for alarm in board.alarms[:_MOST_ALARMS]:
            out.print(printable(alarm), style="bold red", soft_wrap=True)
        if len(board.alarms) > _MOST_ALARMS:
            out.print(f"... and {len(board.alarms) - _MOST_ALARMS} more: see `results.message`", style="bold red")
    out.print()


def as_csv(boards: Sequence[Leaderboard]) -> str:
    rows = _rows(boards)
    rows[["solver", "label"]] = rows[["solver", "label"]].map(as_cell)
    return rows.to_csv(index=False, lineterminator="\n")


def as_json(boards: Sequence[Leaderboard]) -> str:
    return _rows(boards).to_json(orient="records", indent=2) + "\n"


def as_markdown(boards: Sequence[Leaderboard]) -> str:
    blocks = []
    for board in boards:
        blocks += [
            f"## {board.problem}",
            markdown.text(board.scope),
            markdown.text(headlines.of_board(board)),
            markdown.table(_headings(board), _cells(board), _TO_THE_LEFT),
        ]
        blocks += [f"**{markdown.text(alarm)}**" for alarm in board.alarms]
        blocks += map(markdown.text, _remarks(board))
    return "\n\n".join(blocks) + "\n"


def as_latex(boards: Sequence[Leaderboard]) -> str:
    def caption(board: Leaderboard) -> str:
        return " ".join((f"{board.problem}: {board.scope}.", *board.notes, *board.legend, *board.alarms))

    return "".join(latex.table(_headings(board), _cells(board), _TO_THE_LEFT, caption(board)) for board in boards)


def _rows(boards: Sequence[Leaderboard]) -> pd.DataFrame:
    tables = [
        board.table.assign(
            problem=board.problem,
            time_limit_s=board.time_limit_s,
            memory_limit_mb=board.memory_limit_mb,
            points_added=board.table["solver"].map(best.shares.set_index("solver")["points_added"])
            if (best := virtual_best(board))
            else None,
            at_s=board.at_s,
        )
        for board in boards
    ]
    rows = pd.concat(tables, ignore_index=True)
    # Scripts may count columns, so newer ones come last.
    newer = ["abnormal", "label", "reported", "tier", "par2_s", "skipped", "points_added", "at_s"]
    return rows[["problem", *rows.columns.drop(["problem", *newer]), *newer]]


FORMATS: dict[str, Callable[[Sequence[Leaderboard]], str]] = {
    "csv": as_csv,
    "json": as_json,
    "markdown": as_markdown,
    "latex": as_latex,
}
