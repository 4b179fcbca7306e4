"""The ranking."""

import streamlit as st

from dashboard import figures
from harness.analysis.leaderboards import Leaderboard, interval_text, rank_text

TITLE = "Leaderboard"
_Number = st.column_config.NumberColumn
_COLUMNS = {
    "rank": st.column_config.TextColumn("Rank", help="With ~, these instances cannot separate it from the row above."),
    "solver": None,
    "score": _Number("Score", format="%.2f", help="The mean of 100 x value / best, or best / value when minimising."),
    "interval": st.column_config.TextColumn("95% interval", help="Of the score, by resampling the instances."),
    "times_best": _Number("Times best", help="Instances on which every seed reached the best checked or known value."),
    "optimal_share": _Number("Proved optimal", format="%.0f%%", help="Runs whose claim of optimality stands."),
    "median_s": _Number("Median time (ms)", format="%,.2f", help="The solver alone, over solved and timed-out runs."),
    "failures": _Number("Failures", help="Runs without a valid solution, skipped ones included. Each scores 0."),
}


def show(board: Leaderboard) -> None:
    table = board.table
    shown = table.assign(optimal_share=100 * table["optimal_share"], median_s=1000 * table["median_s"])
    rows = table.to_dict("records")
    shown = shown.assign(rank=list(map(rank_text, rows)), interval=list(map(interval_text, rows)))
    # Left to itself, the grid clips a name that is much longer than the others.
    solver = st.column_config.TextColumn("Solver", width=min(30 + 7 * int(table["solver"].str.len().max()), 400))
    st.dataframe(shown[list(_COLUMNS)], column_config={**_COLUMNS, "solver": solver}, hide_index=True, height="content")
    st.caption("A score of 100 means the best checked or known value on every instance. Point at a heading for more.")
    st.plotly_chart(figures.score_bars(table))

    failed = board.runs.loc[board.runs["status"] != "ok", ["solver", "instance", "seed", "status", "message"]]
    if not failed.empty:
        with st.expander(f"Why runs failed ({len(failed)})"):
            st.dataframe(failed.sort_values(["solver", "instance", "seed"]), hide_index=True)
