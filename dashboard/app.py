"""The script that Streamlit runs. `widthbench dashboard` names the store in WIDTHBENCH_DB."""

from functools import partial

import streamlit as st

from dashboard import page
from dashboard.views import effect_of_w, leaderboard, quality_and_time

st.set_page_config(page_title="widthbench", layout="wide")
st.navigation(
    [
        st.Page(partial(page.show, view), title=view.TITLE, url_path=view.TITLE.lower().replace(" ", "-"))
        for view in (leaderboard, quality_and_time, effect_of_w)
    ]
).run()
