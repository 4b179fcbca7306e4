"""What every page has around its own view: the sidebar, what is being ranked, and any alarms and notes."""

import os
from pathlib import Path
from types import ModuleType

import streamlit as st

from dashboard.selection import choose_board


def show(view: ModuleType) -> None:
    """`view` is a module of `views`, with a TITLE and a function `show` of a leaderboard."""
    st.header(view.TITLE)
    board = choose_board(Path(os.environ.get("WIDTHBENCH_DB", "widthbench.duckdb")))
    if board is None:
        return
    st.text(f"{board.problem}: {board.scope}")
    if board.alarms:
        st.error("Some answers are invalid, or some claims are refuted.")
        st.code(
            "\n".join(board.alarms), language=None, wrap_lines=True, height=240 if len(board.alarms) > 8 else "content"
        )
    for note in board.notes:
        st.text(note)
    view.show(board)
