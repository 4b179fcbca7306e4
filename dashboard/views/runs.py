"""The runs behind one row of the leaderboard."""

import streamlit as st

from dashboard import address, page, widgets
from dashboard.scope import Scope
from harness.analysis import headlines
from harness.display.columns import column
from harness.display.tables import Table, shown_runs


def show(scope: Scope) -> None:
    top = st.container()
    solver, board = address.choice("Solver", "solver", scope.pool.solvers), scope.board()
    if solver not in board.cells.solvers:
        board = scope.board([solver])
    widgets.preamble(board)
    runs = board.runs[board.runs["solver"] == solver]
    runs = runs.sort_values(["score", "instance_number", "seed"])
    widgets.lead(headlines.of_runs(solver, runs), top)
    names = ("instance", "seed", "status", "value", "best", "score", "proof", "solve_s", "peak_mb")
    score = column("score")._replace(meaning="100 x value / best, or best / value when minimising.")
    table = Table.about(board, f"The runs of {solver}", shown_runs(runs), *names, score=score)
    widgets.table(table, "runs", lambda row: scope.open_run(runs, row), "that run. The lowest scores come first")
    widgets.caveats(board.notes, board.remedies)


if __name__ == "__main__":
    page.show("Runs", show)
