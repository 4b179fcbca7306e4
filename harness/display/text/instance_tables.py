"""The table that papers print: instances by solvers, with the best and the proofs marked."""

import json
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from harness.analysis.figures.standings import best_values
from harness.analysis.leaderboards import Leaderboard
from harness.display.text import latex, markdown
from harness.display.text.delimited import csv_of
from harness.display.text.terminal import console, plain_table, remedy_lines
from harness.errors import printable
from harness.names import in_lines, natural_key, rounded

_READING = (
    "The best value of each row is {}, and * marks a proof of optimality. Seeds are averaged. A dash is no solution, "
    "and a solver that failed with some seeds has no mean."
)
_MOST_ALARMS = 5
_MOST_PRINTED_COLUMNS, _HEADING_WIDTH, _NAME_WIDTH = 4, 10, 24
"""This much fits the width of an article. More solvers go into another table."""


class _Cell(NamedTuple):
    """A cell is best, or proved, only if that holds for every seed."""

    value: float
    is_best: bool
    is_proved: bool
    failures: float
    runs: float

    def marked(self, best: str, proved: str) -> str:
        """Format the value. `best` is the template for a best one, and `proved` goes behind a proved one."""
        text = value_text(self.value, self.failures, self.runs)
        return (best.format(text) if self.is_best else text) + (proved if self.is_proved else "")


def value_text(value: float, failures: float, runs: float) -> str:
    if failures:
        return "-" if failures == runs else f"{failures:.0f}/{runs:.0f} failed"
    return rounded(value, ".1f").removesuffix(".0")


class _Row(NamedTuple):
    instance: str
    n: int
    cells: list[_Cell]


def _rows(board: Leaderboard) -> list[_Row]:
    cells, order = board.cells, [board.cells.solvers.index(solver) for solver in board.table["solver"]]
    matrices = (cells.value, best_values(board), cells.optimal == 1, cells.failures, cells.runs)
    columns, firsts = zip(*(matrix[order].T.tolist() for matrix in matrices), strict=True), board.instances
    rows = (
        _Row(name, n, list(map(_Cell, *own)))
        for name, n, own in zip(firsts["instance"], firsts["n"], columns, strict=True)
    )
    return sorted(rows, key=lambda row: natural_key(row.instance))


def _remarks(board: Leaderboard, mark: str) -> list[str]:
    return [_READING.format(mark), *board.notes, *board.alarms]


def print_tables(boards: Sequence[Leaderboard]) -> None:
    for board in boards:
        rows = [[row.instance, str(row.n), *(one.marked("[{}]", "*") for one in row.cells)] for row in _rows(board)]
        print(printable(board.title))
        console().print(plain_table(["Instance", "n", *board.table["solver"]], rows, ["Instance"]))
        print(*map(printable, [*_remarks(board, "in brackets"), *remedy_lines(board.remedies)]), "", sep="\n")


def as_markdown(boards: Sequence[Leaderboard]) -> str:
    blocks = []
    for board in boards:
        lines = [markdown.table(["Instance", "n", *board.table["solver"]], [], ["Instance"])]
        for row in _rows(board):
            cells = (one.marked("**{}**", "\\*") for one in row.cells)
            lines.append(f"| {' | '.join([markdown.text(row.instance), str(row.n), *cells])} |")
        blocks += [
            f"## {board.problem}",
            markdown.text(board.scope),
            "\n".join(lines),
            *map(markdown.text, _remarks(board, "bold")),
            *remedy_lines(map(markdown.code, board.remedies)),
        ]
    return "\n\n".join(blocks) + "\n"


def as_latex(boards: Sequence[Leaderboard]) -> str:
    tables = (table for board in boards for table in _long_tables(board))
    return "% This needs \\usepackage{booktabs,longtable}.\n" + "".join(tables)


def _long_tables(board: Leaderboard) -> Iterator[str]:
    def stacked(name: str, width: int, side: str) -> str:
        lines = list(map(latex.text, in_lines(name, width)))
        return rf"\shortstack[{side}]{{{{" + r"}\\{".join(lines) + "}}" if lines[1:] else lines[0]

    def marked(cell: _Cell) -> str:
        return cell.marked(r"\textbf{{{}}}", r"\rlap{$^*$}")

    rows, solvers = _rows(board), board.table["solver"].tolist()
    for start in range(0, len(solvers), _MOST_PRINTED_COLUMNS):
        part = slice(start, start + _MOST_PRINTED_COLUMNS)
        headings = ["Instance", "$n$", *(stacked(solver, _HEADING_WIDTH, "r") for solver in solvers[part])]
        body = ([stacked(row.instance, _NAME_WIDTH, "l"), str(row.n), *map(marked, row.cells[part])] for row in rows)
        first = latex.caption([f"{board.title}.", _READING.format("bold"), *board.notes, *board.alarms[:_MOST_ALARMS]])
        yield latex.long_table(headings, body, f"{board.problem}, continued with more solvers." if start else first)


def _records(boards: Sequence[Leaderboard]) -> Iterator[dict[str, object]]:
    for board in boards:
        solvers = board.table["solver"].tolist()
        for row in _rows(board):
            own = dict(zip(solvers, row.cells, strict=True))
            yield {
                "problem": board.problem,
                "time_limit_s": board.pool.time_limit_s,
                "instance": row.instance,
                "n": row.n,
                "values": {solver: None if np.isnan(cell.value) else cell.value for solver, cell in own.items()},
                "best_by": [solver for solver, cell in own.items() if cell.is_best],
                "proved_by": [solver for solver, cell in own.items() if cell.is_proved],
                "failed_by": [solver for solver, cell in own.items() if cell.failures],
                "memory_limit_mb": board.pool.memory_limit_mb,
                "at_s": board.at_s,
            }


def as_json(boards: Sequence[Leaderboard]) -> str:
    return json.dumps(list(_records(boards)), indent=2) + "\n"


def as_csv(boards: Sequence[Leaderboard], scope: str | None = None) -> str:
    """Write the values as plain numbers, and name the best, proving and failing solvers in further columns."""
    table = pd.DataFrame(_records(boards))
    values = pd.DataFrame(table.pop("values").tolist(), dtype=float)
    for name in ("best_by", "proved_by", "failed_by"):
        table[name] = table[name].map("; ".join)
    place = table.columns.tolist().index("best_by")
    return csv_of(pd.concat([table.iloc[:, :place], values, table.iloc[:, place:]], axis=1), scope)


FORMATS = {"csv": as_csv, "json": as_json, "markdown": as_markdown, "latex": as_latex}
