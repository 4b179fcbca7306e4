"""The script that Streamlit runs. `widthbench dashboard` names the store in WIDTHBENCH_DB."""

from pathlib import Path

import streamlit as st

from dashboard import address

if __name__ == "__main__":
    st.set_page_config(layout="wide", initial_sidebar_state=250)
    st.html(Path(__file__).with_name("style.css"))
    script = Path(__file__).with_name("history.js").read_text()
    st.container(key="script").html(f"<script>{script}</script>", unsafe_allow_javascript=True)
    pages = [st.Page(address.script(name), title=name.capitalize()) for name in address.PAGES]
    page = st.navigation(pages, position="hidden")
    address.arrive(page.title)
    page.run()
