"""What each solver's quality costs in time."""

import streamlit as st

from dashboard import figures
from harness.analysis.leaderboards import Leaderboard

TITLE = "Quality and time"


def show(board: Leaderboard) -> None:
    is_timed = board.table["median_s"] > 0
    if is_timed.any():
        st.plotly_chart(figures.quality_against_time(board.table[is_timed]))
        st.caption("Up and to the left is better. Times leave out start-up, compiling, reading and checking.")
    if not is_timed.all():
        st.text(f"Not drawn, since no run solved or timed out: {', '.join(board.table.loc[~is_timed, 'solver'])}")
