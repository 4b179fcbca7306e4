"""What every page has around its own view: the menu, the sidebar, errors, and an eye on the store."""

import os
import shlex
import time
from collections.abc import Callable, Hashable
from pathlib import Path

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from dashboard import address
from dashboard.scope import Scope, choose_scope
from harness.errors import EmptyStore, InputError
from harness.store import details

_SHORTEST_PAUSE_S = 2.0
_PAUSE_PER_DRAWING = 5
"""Solvers are being timed while the store changes, so a page that is slow to draw is drawn less often."""


def show(title: str, view: Callable[[Scope], None], by_label: bool = True) -> None:
    """Draw a page whose view is about the runs that the sidebar chooses."""

    def draw(store: Path, stamp: Hashable, controls: DeltaGenerator) -> None:
        with controls:
            scope = choose_scope(store, stamp, by_label)
        if not scope.pool.solvers:
            st.info("No instance passes all of the filters. Widen them in the sidebar.")
        else:
            view(scope)

    frame(title, draw)


def frame(title: str, draw: Callable[[Path, Hashable, DeltaGenerator], None], shows_running: bool = False) -> None:
    """Draw the menu, and call `draw` with the store, the store's stamp, and a place in the sidebar.

    With `shows_running`, the page is also drawn anew when a batch is killed, which does not change the store.
    """
    st.session_state["notes"] = 0
    started, store = time.monotonic(), Path(os.environ.get("WIDTHBENCH_DB", "widthbench.duckdb"))
    stamp = details.stamp(store)
    running: list[details.Running] = []
    st.set_page_config(page_title=f"{title} - widthbench")
    st.header(title, anchor=False)
    with st.sidebar:
        address.menu()
        controls = st.container()
        is_live = address.switch("Follow the store", "live", True, help="Show new results as a run stores them.")
    try:
        if shows_running and stamp:
            running = details.running_batches(store)
        draw(store, stamp, controls)
    except EmptyStore:
        st.info("There are no results yet. Fill the store with one of these commands, and they will appear here.")
        option = f"--db {shlex.quote(str(store))}"
        st.code(f"widthbench run demo {option}\nwidthbench run --problem treewidth my-graphs/ {option}", language=None)
    except InputError as error:
        st.error("The store cannot be read.")
        st.text(str(error))
        st.button("Try again")
    if is_live:
        _follow(title, store, stamp, running, max(_SHORTEST_PAUSE_S, _PAUSE_PER_DRAWING * (time.monotonic() - started)))


def _follow(title: str, store: Path, stamp: tuple[int, ...], running: list[details.Running], pause_s: float) -> None:
    """Draw the page anew whenever it is found to be out of date."""
    not_before = time.monotonic() + pause_s / 2

    def look() -> None:
        if time.monotonic() > not_before and (
            details.stamp(store) != stamp
            or not address.is_drawn()
            or (running and details.running_batches(store) != running)
        ):
            st.rerun()

    # Streamlit knows a fragment by its name, and must not take a late request from another page for one from this.
    look.__qualname__ = f"look from {title}"
    st.fragment(look, run_every=pause_s)()
