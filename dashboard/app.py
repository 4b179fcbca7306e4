"""The script that Streamlit runs. `widthbench dashboard` names the store in WIDTHBENCH_DB."""

import os
from collections.abc import Callable
from functools import partial
from pathlib import Path

import streamlit as st

from dashboard.selection import choose_board
from dashboard.views import effect_of_w, leaderboard, quality_and_time
from harness.analysis.leaderboards import Leaderboard


def _show(title: str, view: Callable[[Leaderboard], None]) -> None:
    st.header(title)
    board = choose_board(Path(os.environ.get("WIDTHBENCH_DB", "widthbench.duckdb")))
    if board is None:
        return
    st.text(f"{board.problem}: {board.scope}")
    if board.alarms:
        st.error("Some answers are invalid, or some claims are refuted.")
        st.code(
            "\n".join(board.alarms), language=None, wrap_lines=True, height=240 if len(board.alarms) > 8 else "content"
        )
    view(board)
    for note in board.notes:
        st.text(note)


st.set_page_config(page_title="widthbench", layout="wide")
_PAGES = [
    st.Page(
        partial(_show, module.TITLE, module.show), title=module.TITLE, url_path=module.TITLE.lower().replace(" ", "-")
    )
    for module in (leaderboard, quality_and_time, effect_of_w)
]
st.navigation(_PAGES).run()
