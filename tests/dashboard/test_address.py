"""What the controls and the clicks write into the URL, without a browser."""

from pathlib import Path

import pytest
from streamlit.testing.v1 import AppTest

import dashboard
from tests.support.stores import fill, run


@pytest.fixture
def store(tmp_path, monkeypatch):
    monkeypatch.setenv("WIDTHBENCH_DB", str(path := tmp_path / "s.duckdb"))
    return fill(path, run("a", "g", 9), run("b", "g", 4, suite="All suites"), run("c", "g", 3, "treewidth"))


@pytest.fixture
def app(store):
    app = AppTest.from_file(Path(dashboard.__file__).with_name("app.py"), default_timeout=120)
    return app.switch_page("views/leaderboard.py").run()


def box(app, label):
    return next(box for box in app.selectbox if box.label == label)


def test_a_value_that_the_browser_still_holds_does_not_undo_back(app):
    box(app, "Problem").select("treewidth").run()
    assert app.query_params == {"problem": "treewidth"}
    app.query_params.clear()
    for _ in range(2):
        assert (box(app.run(), "Problem").value, app.query_params) == ("mhv", {})


def test_a_change_that_overtakes_the_last_one_keeps_it(app):
    box(app, "Suite").select("suite").run()
    app.query_params.clear()
    assert app.toggle[0].set_value(False).run().query_params == {"suite": "suite", "live": "off"}


def test_options_of_one_title_are_told_apart(app):
    assert app.run().query_params == {}
    assert box(app, "Suite").select("All suites").run().query_params == {"suite": "All suites"}
    assert box(app, "Suite").select("").run().query_params == {"suite": ""}


def test_a_click_opens_the_row_that_was_seen_although_the_ranking_has_changed(app, store):
    fill(store, run("better", "g", 20))
    app.session_state["table leaderboard"] = {"selection": {"cells": [(0, "solver")]}}
    assert app.run().query_params == {"problem": "mhv", "solver": "a"}
