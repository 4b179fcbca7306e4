"""Leaderboards for the terminal, documents and other programs. Each format escapes the names from users' files."""

from collections.abc import Sequence

import pandas as pd

from harness.analysis import headlines
from harness.analysis.figures.portfolios import virtual_best
from harness.analysis.leaderboards import Leaderboard
from harness.display.tables import RANKING_KEYS, ranking, ranking_rows
from harness.display.text import markdown
from harness.display.text.delimited import csv_of
from harness.display.text.terminal import console, remedy_lines
from harness.errors import printable

_MOST_ALARMS = 20


def _remarks(board: Leaderboard) -> list[str]:
    best = virtual_best(board)
    is_telling = best and round(best.score - board.table.loc[~board.table["reported"], "score"].max(), 9) > 0
    return [*([headlines.of_virtual_best(board, best)] if best and is_telling else []), *board.notes, *board.legend]


def print_boards(boards: Sequence[Leaderboard]) -> None:
    out = console()
    for board in boards:
        out.print()
        out.print(board.problem, style="bold", end=": ")
        out.print(printable(board.scope), soft_wrap=True)
        out.print(printable(headlines.of_board(board)), style="bold", soft_wrap=True)
        out.print(ranking(board).for_terminal())
        for note in (*_remarks(board), *remedy_lines(board.remedies)):
            out.print(printable(note), style="dim", soft_wrap=True)
        for alarm in board.alarms[:_MOST_ALARMS]:
            out.print(printable(alarm), style="bold red", soft_wrap=True)
        if len(board.alarms) > _MOST_ALARMS:
            out.print(f"... and {len(board.alarms) - _MOST_ALARMS} more: see `results.message`", style="bold red")
    out.print()


def as_csv(boards: Sequence[Leaderboard]) -> str:
    return csv_of(_rows(boards))


def as_json(boards: Sequence[Leaderboard]) -> str:
    return _rows(boards).to_json(orient="records", indent=2, double_precision=15) + "\n"


def as_markdown(boards: Sequence[Leaderboard]) -> str:
    blocks = []
    for board in boards:
        blocks += [f"## {board.problem}", markdown.text(board.scope), markdown.text(headlines.of_board(board))]
        blocks.append(ranking(board).as_markdown())
        blocks += [f"**{markdown.text(alarm)}**" for alarm in board.alarms]
        blocks += [*map(markdown.text, _remarks(board)), *remedy_lines(map(markdown.code, board.remedies))]
    return "\n\n".join(blocks) + "\n"


def as_latex(boards: Sequence[Leaderboard]) -> str:
    return "".join(ranking(board).as_latex() for board in boards)


def _rows(boards: Sequence[Leaderboard]) -> pd.DataFrame:
    return pd.concat(map(ranking_rows, boards), ignore_index=True)[RANKING_KEYS]


FORMATS = {"csv": as_csv, "json": as_json, "markdown": as_markdown, "latex": as_latex}
