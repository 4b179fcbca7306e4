"""What every page has around its own view: the menu, the sidebar, errors, and an eye on the store."""

import os
import shlex
import time
from collections.abc import Callable
from pathlib import Path

import streamlit as st

from dashboard import address
from dashboard.scope import Scope, choose_scope
from harness.errors import InputError
from harness.store import snapshots
from harness.store.connection import EmptyStore

_SHORTEST_PAUSE_S = 2.0
_PAUSE_PER_DRAWING = 5
"""Solvers are being timed while the store changes, so a page that is slow to draw is drawn less often."""


def show(title: str, view: Callable[[Scope], None], by_label: bool = True) -> None:
    started, store = time.monotonic(), Path(os.environ.get("WIDTHBENCH_DB", "widthbench.duckdb"))
    stamp = snapshots.stamp(store)
    st.set_page_config(page_title=f"{title} - widthbench")
    st.header(title, anchor=False)
    with st.sidebar:
        with st.container(gap="xsmall"):
            for name in address.MENU:
                st.page_link(address.script(name), query_params=address.scope_query())
        controls = st.container()
        is_live = address.switch("Follow the store", "live", True, help="Show new results as a run stores them.")
    try:
        with controls:
            scope = choose_scope(store, stamp, by_label)
        if scope.runs.empty:
            st.info("No instance passes all of the filters. Widen them in the sidebar.")
        else:
            view(scope)
    except EmptyStore:
        st.info("There are no results yet. Fill the store with one of these commands, and they will appear here.")
        option = f"--db {shlex.quote(str(store))}"
        st.code(f"widthbench run demo {option}\nwidthbench run --problem treewidth my-graphs/ {option}", language=None)
    except InputError as error:
        st.error("The store cannot be read.")
        st.text(str(error))
        st.button("Try again")
    if is_live:
        pause_s = max(_SHORTEST_PAUSE_S, _PAUSE_PER_DRAWING * (time.monotonic() - started))
        st.fragment(_watch, run_every=pause_s)(store, stamp, time.monotonic() + pause_s / 2)


def _watch(store: Path, stamp: tuple[int, ...], not_before: float) -> None:
    if time.monotonic() > not_before and snapshots.stamp(store) != stamp:
        st.rerun()
