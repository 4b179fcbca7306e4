"""The sidebar, which narrows the store down to one leaderboard."""

import shlex
from pathlib import Path

import streamlit as st

from harness.analysis.leaderboards import Leaderboard, leaderboards
from harness.errors import InputError
from harness.store import queries
from harness.store.connection import EmptyStore


def choose_board(store: Path) -> Leaderboard | None:
    """None if there is nothing to show, in which case the page says why."""
    try:
        return _choose(store)
    except EmptyStore:
        st.info("There are no results yet. Fill the store with one of these commands, and then refresh.")
        option = f"--db {shlex.quote(str(store))}"
        st.code(f"widthbench run demo {option}\nwidthbench run --problem treewidth my-graphs/ {option}", language=None)
    except InputError as error:
        st.error("The store cannot be read.")
        st.text(str(error))
    finally:
        st.sidebar.button("Refresh", help="Read the store again, which is safe while a run writes to it.")
    return None


def _choose(store: Path) -> Leaderboard:
    contents = queries.contents(store)
    if contents.empty:
        raise EmptyStore(store)
    problem = _select("Problem", sorted(set(contents["problem"])))
    contents = contents[contents["problem"] == problem]
    suite = _select("Suite", sorted(set(contents["suite"])), "All suites")
    if suite is not None:
        contents = contents[contents["suite"] == suite]
    label = _select("Label", list(contents["label"].unique()), "Each solver's newest")

    boards = sorted(leaderboards(queries.runs(store, problem, suite, label)), key=lambda board: -len(board.runs))
    limits = _select("Limits", [board.limits for board in boards]) if len(boards) > 1 else None
    return next((board for board in boards if board.limits == limits), boards[0])


def _select(name: str, options: list[str], everything: str | None = None) -> str | None:
    """With `everything`, the box may be left empty, and then shows that text."""
    index = None if everything else 0
    return st.sidebar.selectbox(name, options, index, placeholder=everything, key=name, persist_state="session")
