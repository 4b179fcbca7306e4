"""The table that papers print: instances by solvers, with the best and the proofs marked."""

import json
import textwrap
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from harness.analysis.leaderboards import Leaderboard
from harness.display.text import latex, markdown
from harness.display.text.terminal import console, plain_table
from harness.errors import printable
from harness.formats.text.spreadsheets import as_cell
from harness.names import natural_key

_READING = (
    "The best value of each row is {}, and * marks a proof of optimality. Seeds are averaged. A dash is no solution."
)
_MOST_PRINTED_COLUMNS, _HEADING_WIDTH, _NAME_WIDTH = 4, 10, 24
"""What fits the text of an article. More solvers go into another table."""


class _Cell(NamedTuple):
    """It is best, or proved, if that holds for every seed."""

    value: float
    is_best: bool
    is_proved: bool

    @property
    def text(self) -> str:
        return "-" if np.isnan(self.value) else f"{self.value:.1f}".removesuffix(".0")


class _Row(NamedTuple):
    instance: str
    n: int
    cells: list[_Cell]


def _rows(board: Leaderboard) -> list[_Row]:
    cells, order = board.cells, [board.cells.solvers.index(solver) for solver in board.table["solver"]]
    scores = cells.score.round(9)
    is_checked = ~board.table["reported"].to_numpy() | board.table["reported"].all()
    is_best = (scores >= scores[order][is_checked].max(axis=0)) & (cells.failures == 0)
    columns = zip(*(matrix[order].T.tolist() for matrix in (cells.value, is_best, cells.optimal == 1)), strict=True)
    firsts = board.runs.iloc[cells.first_runs]
    rows = (
        _Row(name, n, list(map(_Cell, *own)))
        for name, n, own in zip(firsts["instance"], firsts["n"], columns, strict=True)
    )
    return sorted(rows, key=lambda row: natural_key(row.instance))


def _remarks(board: Leaderboard, mark: str) -> list[str]:
    return [_READING.format(mark), *board.notes, *board.alarms]


def print_tables(boards: Sequence[Leaderboard]) -> None:
    for board in boards:
        rows = [
            [
                row.instance,
                str(row.n),
                *((f"[{one.text}]" if one.is_best else one.text) + "*" * one.is_proved for one in row.cells),
            ]
            for row in _rows(board)
        ]
        print(printable(f"{board.problem}: {board.scope}"))
        console().print(plain_table(["Instance", "n", *board.table["solver"]], rows, ["Instance"]))
        print(*map(printable, _remarks(board, "in brackets")), "", sep="\n")


def as_markdown(boards: Sequence[Leaderboard]) -> str:
    blocks = []
    for board in boards:
        lines = [markdown.table(["Instance", "n", *board.table["solver"]], [], ["Instance"])]
        for row in _rows(board):
            cells = ((f"**{one.text}**" if one.is_best else one.text) + "\\*" * one.is_proved for one in row.cells)
            lines.append(f"| {' | '.join([markdown.text(row.instance), str(row.n), *cells])} |")
        blocks += [
            f"## {board.problem}",
            markdown.text(board.scope),
            "\n".join(lines),
            *map(markdown.text, _remarks(board, "bold")),
        ]
    return "\n\n".join(blocks) + "\n"


def as_latex(boards: Sequence[Leaderboard]) -> str:
    return "% This needs \\usepackage{booktabs,longtable}.\n" + "".join(
        one for board in boards for one in _long_tables(board)
    )


def _long_tables(board: Leaderboard) -> Iterator[str]:
    def stacked(name: str, width: int, side: str) -> str:
        lines = list(map(latex.text, textwrap.wrap(name, width))) or [""]
        return rf"\shortstack[{side}]{{{{" + r"}\\{".join(lines) + "}}" if lines[1:] else lines[0]

    def marked(cell: _Cell) -> str:
        return (rf"\textbf{{{cell.text}}}" if cell.is_best else cell.text) + r"\rlap{$^*$}" * cell.is_proved

    rows, solvers = _rows(board), board.table["solver"].tolist()
    for start in range(0, len(solvers), _MOST_PRINTED_COLUMNS):
        part = slice(start, start + _MOST_PRINTED_COLUMNS)
        headings = ["Instance", "$n$", *(stacked(solver, _HEADING_WIDTH, "r") for solver in solvers[part])]
        body = ([stacked(row.instance, _NAME_WIDTH, "l"), str(row.n), *map(marked, row.cells[part])] for row in rows)
        first = " ".join([f"{board.problem}: {board.scope}.", *_remarks(board, "bold")[:6]])
        yield latex.long_table(headings, body, f"{board.problem}, continued with more solvers." if start else first)


def _records(boards: Sequence[Leaderboard]) -> Iterator[dict[str, object]]:
    for board in boards:
        solvers = board.table["solver"].tolist()
        for row in _rows(board):
            own = dict(zip(solvers, row.cells, strict=True))
            yield {
                "problem": board.problem,
                "time_limit_s": board.time_limit_s,
                "instance": row.instance,
                "n": row.n,
                "values": {solver: None if np.isnan(cell.value) else cell.value for solver, cell in own.items()},
                "best_by": [solver for solver, cell in own.items() if cell.is_best],
                "proved_by": [solver for solver, cell in own.items() if cell.is_proved],
            }


def as_json(boards: Sequence[Leaderboard]) -> str:
    return json.dumps(list(_records(boards)), indent=2) + "\n"


def as_csv(boards: Sequence[Leaderboard]) -> str:
    """The values stay numbers, and the last two columns have the marks."""
    table = pd.DataFrame(_records(boards))
    values = pd.DataFrame(table.pop("values").tolist(), dtype=float).rename(columns=as_cell)
    marks = pd.DataFrame({name: table.pop(name).map("; ".join).map(as_cell) for name in ("best_by", "proved_by")})
    whole = pd.concat([table.assign(instance=table["instance"].map(as_cell)), values, marks], axis=1)
    return whole.to_csv(index=False, lineterminator="\n", float_format="%.15g")


FORMATS: dict[str, Callable[[Sequence[Leaderboard]], str]] = {
    "csv": as_csv,
    "json": as_json,
    "markdown": as_markdown,
    "latex": as_latex,
}
