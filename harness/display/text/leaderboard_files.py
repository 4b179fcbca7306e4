"""Leaderboards for other programs and for documents. Each format escapes the names that come from users' files."""

from collections.abc import Callable, Sequence

import pandas as pd

from harness.analysis.leaderboards import Leaderboard
from harness.display.text import latex, markdown
from harness.display.text.leaderboards import TO_THE_LEFT, cells, headings
from harness.formats.text.spreadsheets import as_cell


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
            markdown.table(headings(board), cells(board), TO_THE_LEFT),
        ]
        blocks += [f"**{markdown.text(alarm)}**" for alarm in board.alarms]
        blocks += map(markdown.text, (*board.notes, *board.legend))
    return "\n\n".join(blocks) + "\n"


def as_latex(boards: Sequence[Leaderboard]) -> str:
    def caption(board: Leaderboard) -> str:
        return " ".join((f"{board.problem}: {board.scope}.", *board.notes, *board.legend, *board.alarms))

    return "".join(latex.table(headings(board), cells(board), TO_THE_LEFT, caption(board)) for board in boards)


def _rows(boards: Sequence[Leaderboard]) -> pd.DataFrame:
    tables = [
        board.table.assign(
            problem=board.problem, time_limit_s=board.time_limit_s, memory_limit_mb=board.memory_limit_mb
        )
        for board in boards
    ]
    rows = pd.concat(tables, ignore_index=True)
    # Scripts may count columns, so newer ones come last.
    newer = ["abnormal", "label"]
    return rows[["problem", *rows.columns.drop(["problem", *newer]), *newer]]


FORMATS: dict[str, Callable[[Sequence[Leaderboard]], str]] = {
    "csv": as_csv,
    "json": as_json,
    "markdown": as_markdown,
    "latex": as_latex,
}
