"""What the tuple DP's W buys."""

import streamlit as st

from dashboard import figures
from harness.analysis.leaderboards import Leaderboard
from harness.analysis.parameters import effect_of_w

TITLE = "Effect of W"
_METRICS = {"Quality": "score", "Time": "median_s", "Exactness": "optimal_share"}


def show(board: Leaderboard) -> None:
    table = effect_of_w(board)
    if table["W"].nunique() < 2:
        st.info(
            "These charts need MHV runs of tuple-dp at two or more values of W, on the same instances. For example:"
        )
        st.code("widthbench run --problem mhv FOLDER --solver tuple-dp:W=8 --solver tuple-dp:W=256", language=None)
    if table.empty:
        return
    for column, (heading, metric) in zip(st.columns(len(_METRICS)), _METRICS.items(), strict=True):
        column.subheader(heading)
        column.plotly_chart(figures.against_w(table, metric))
    st.caption(
        "W is the number of partial colourings that the tuple DP keeps at each node of the decomposition. "
        "A run that never has to drop one proves its answer optimal."
    )
