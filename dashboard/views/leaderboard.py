"""The ranking, by any measure and at any time, and four ways to look behind it."""

from functools import partial
from typing import cast

import streamlit as st

from dashboard import address, page, widgets
from dashboard.scope import Scope
from harness.analysis import headlines
from harness.analysis.figures.portfolios import virtual_best, winners
from harness.analysis.figures.standings import records
from harness.analysis.leaderboards import Leaderboard, reranked
from harness.analysis.scores import RankBy
from harness.display import tables
from harness.display.text import instance_tables

_MEASURES = {"score": "Score", "proved": "Proofs", "par2": "PAR-2"}
_VIEWS = {
    "scores": "Scores and time",
    "instances": "By instance",
    "time": "Who leads when",
    "choice": "Which solver to take",
}


def show(scope: Scope) -> None:
    top = st.container(gap="xsmall")
    final, board = scope.board(), _chosen_board(scope)
    with top:
        widgets.lead(headlines.of_board(board))
        widgets.preamble(board)
    widgets.table(
        tables.ranking(board),
        "leaderboard",
        lambda row: address.go_to("runs", {"problem": scope.problem, "solver": board.table["solver"][row]}),
        "that solver's runs",
    )
    widgets.caveats(board.notes, board.remedies)

    view = address.tabs("View", "view", _VIEWS, label_visibility="collapsed")
    if view == "scores":
        for name in ("scores", "quality-and-time"):
            widgets.named_chart(name, scope.subject(board))
        if 0 < len(untimed := board.table.loc[board.table["median_s"].isna(), "solver"]) < len(board.table):
            widgets.notes([f"Not drawn, for lack of a time: {', '.join(untimed)}"])
    elif view == "instances":
        widgets.named_chart("heat-map", scope.subject(board))
        _paper_tables(board)
    elif view == "time":
        whole = "It covers the whole time, whatever is chosen above." if board.at_s is not None else ""
        widgets.named_chart("leaders", scope.subject(final), remark=whole)
    else:
        _choice(board)
    _records(scope, final)
    _failures(scope, final)


def _chosen_board(scope: Scope) -> Leaderboard:
    final = scope.board()
    limit = scope.pool.time_limit_s
    round_times = (float(f"{digit}e{power}") for power in range(-4, 7) for digit in (1, 2, 5))
    stops = [stop for stop in round_times if limit / 10_000 <= stop < limit]
    left, right = st.columns([2, 3], gap="large")
    with left:
        rank_by = cast(RankBy, address.tabs("Rank by", "rank_by", _MEASURES))
    with right:
        meaning = "An earlier time is read from the traces, which are the solvers' own account."
        at = address.moment("Ranking at", "at", [*stops, limit] if stops else [limit / 2, limit], help=meaning)

    return scope.remember(("reranked", rank_by, at), lambda: reranked(final, rank_by, at))


def _paper_tables(board: Leaderboard) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.caption("All values, with the best in bold and the proofs marked:", width="content")
        for title, ending, style in (("LaTeX", "tex", "latex"), ("Markdown", "md", "markdown")):
            widgets.download(title, f"per-instance.{ending}", partial(instance_tables.FORMATS[style], [board]))
        widgets.download("CSV", "per-instance.csv", partial(instance_tables.as_csv, [board], board.title))


def _choice(board: Leaderboard) -> None:
    if (best := virtual_best(board)) is None:
        st.info("It takes two or more solvers on the same instances to choose between them.")
        return
    widgets.heading("Which solver for graphs like mine")
    if len(by_kind := winners(board)):
        widgets.table(tables.winners_table(board, by_kind), "winners")
    else:
        st.info("These instances are all of one kind.")
    widgets.heading("The virtual best solver")
    st.text(headlines.of_virtual_best(board, best))
    widgets.table(tables.contributions(board, best), "virtual-best")


def _records(scope: Scope, board: Leaderboard) -> None:
    found = records(board)
    if found.known:
        widgets.heading("New records")
        st.text(tables.records_sentence(found))
    if len(found.new):
        table = tables.new_records(board, found)
        widgets.table(table, "records", lambda row: scope.open_instance(found.new.index[row]), "its instance")


def _failures(scope: Scope, board: Leaderboard) -> None:
    names = ["solver", "instance", "seed", "status", "message"]
    failed = board.runs.loc[board.runs["failed"], [*names, "instance_number", "run_id"]].sort_values(names[:3])
    is_skipped = failed["status"] == "skipped"
    for title, name, own in (
        ("Why runs failed", "failures", failed[~is_skipped]),
        ("Why runs were skipped", "skips", failed[is_skipped]),
    ):
        if len(own):
            widgets.heading(title)
            widgets.table(tables.Table.about(board, title, own, *names), name, partial(scope.open_run, own), "that run")


if __name__ == "__main__":
    page.show("Leaderboard", show)
