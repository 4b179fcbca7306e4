"""The ranking, what its quality costs in time, and where its solvers differ."""

import streamlit as st

from dashboard import address, page, widgets
from dashboard.scope import Scope
from harness.analysis.leaderboards import Leaderboard
from harness.analysis.standings import records
from harness.display import tables
from harness.display.charts import standings


def show(scope: Scope) -> None:
    board = scope.board()
    widgets.preamble(board)
    widgets.table(
        tables.ranking(board),
        "leaderboard",
        lambda row: address.go_to("runs", {"problem": scope.problem, "solver": board.table["solver"][row]}),
        "that solver's runs",
    )
    widgets.notes([*board.legend, *board.notes])
    _records(scope, board)

    widgets.heading("Quality and time")
    is_timed = board.table["median_s"].notna()
    figure = standings.quality_against_time(board.table[is_timed], scope.looks) if is_timed.any() else None
    widgets.chart(
        figure, "quality-and-time", standings.FRONT, "No run solved or timed out, so there is no time to draw."
    )
    if is_timed.any() and not is_timed.all():
        st.text(f"Not drawn, since no run solved or timed out: {', '.join(board.table.loc[~is_timed, 'solver'])}")

    widgets.heading("Solvers by instance")
    figure = standings.heat_map(board) if board.table["failures"].sum() < len(board.runs) else None
    widgets.chart(figure, "heat-map", standings.heat_map_reading(board), "No run found a valid solution.")
    _failures(scope, board)


def _records(scope: Scope, board: Leaderboard) -> None:
    found = records(board, scope.instances)
    if found.known:
        widgets.heading("New records")
        st.text(tables.records_sentence(found))
    if len(found.new):
        widgets.table(
            tables.new_records(found),
            "records",
            lambda row: address.go_to("instance", scope.query_for(found.new.index[row])),
            "its instance",
        )


def _failures(scope: Scope, board: Leaderboard) -> None:
    names = ["solver", "instance", "seed", "status", "message"]
    failed = board.runs.loc[board.runs["status"] != "ok", [*names, "instance_number", "run_id"]].sort_values(names[:3])
    if len(failed):
        widgets.heading("Why runs failed")
        widgets.table(
            tables.Table.of("Runs without a valid solution.", failed, *names),
            "failures",
            lambda row: address.go_to("instance", scope.query_for_run(failed.iloc[row])),
            "that run",
        )


if __name__ == "__main__":
    page.show("Leaderboard", show)
