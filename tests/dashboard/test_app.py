import json
import socket
import subprocess
import urllib.request
from contextlib import suppress
from pathlib import Path

import psutil
import pytest
from streamlit.testing.v1 import AppTest

import dashboard
from tests.processes import WIDTHBENCH, wait_for
from tests.stores import fill, run

APP = str(Path(dashboard.__file__).with_name("app.py"))
VIEWS = ["leaderboard", "quality_and_time", "effect_of_w"]


@pytest.fixture
def store(tmp_path, monkeypatch):
    monkeypatch.setenv("WIDTHBENCH_DB", str(tmp_path / "store.duckdb"))
    return tmp_path / "store.duckdb"


def opened(view=None):
    if view is None:
        app = AppTest.from_file(APP)
    else:
        app = AppTest.from_string(
            f"from dashboard import page, views\nimport dashboard.views.{view}\npage.show(views.{view})"
        )
    app.run(timeout=60)
    assert not app.exception
    return app


def traces(app):
    return [json.loads(chart.proto.spec)["data"] for chart in app.get("plotly_chart")]


def test_it_opens_on_the_leaderboard_and_the_sidebar_narrows_it(store):
    fill(store, run("a", "g", 4), run("b", "g", 8), run("c", "g", 3, "treewidth", suite="other"))
    app = opened()
    assert app.dataframe[0].value[["solver", "score"]].to_numpy().tolist() == [["b", 100], ["a", 50]]
    app.selectbox(key="Suite").select("suite").run()
    app.selectbox(key="Problem").select("treewidth").run()
    assert list(app.dataframe[0].value["solver"]) == ["c"]


def test_new_results_appear_on_refresh(store):
    app = opened()
    fill(store, run("a", "g", 4))
    assert list(app.button[0].click().run().dataframe[0].value["solver"]) == ["a"]


@pytest.mark.parametrize("view", VIEWS)
def test_a_missing_store_says_how_to_fill_it_and_a_damaged_one_what_is_wrong(store, view):
    assert "widthbench run demo" in opened(view).code[0].value
    assert not store.exists()
    store.write_text("something else entirely")
    assert "not a DuckDB file" in opened(view).text[0].value


@pytest.mark.parametrize("view", VIEWS)
def test_a_store_of_failures_is_shown_with_its_alarm(store, view):
    fill(store, run("t:W=1", "g", None, status="invalid", solve_s=None, message="**why**"))
    app = opened(view)
    assert app.error
    assert app.code[0].value == "INVALID: t:W=1 on g (seed 1): **why**"


def test_a_solvers_name_is_not_read_as_html(store):
    fill(store, run("<b>x</b>", "g", 4))
    assert traces(opened("quality_and_time"))[0][0]["name"] == "&lt;b&gt;x&lt;/b&gt;"


def test_w_is_charted_against_quality_time_and_exactness(store):
    fill(store, run("t:W=8", "g", 4), run("t:W=64", "g", 8, bound=8, solve_s=3), run("greedy", "g", 8))
    lines = [(line["x"], line["y"]) for (line,) in traces(opened("effect_of_w"))]
    assert lines == [([8, 64], [50, 100]), ([8, 64], [1, 3]), ([8, 64], [0, 1])]


def test_the_server_listens_on_loopback_alone_and_a_taken_port_is_an_error(widthbench):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        assert f"cannot listen on port {port}" in widthbench("dashboard", "--port", port).err

    def healthy():
        with suppress(OSError):
            direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
            return direct.open(f"http://127.0.0.1:{port}/_stcore/health", timeout=5).status == 200

    with subprocess.Popen([WIDTHBENCH, "dashboard", "--port", str(port)], stdout=subprocess.DEVNULL) as server:
        try:
            wait_for(healthy, 60)
            process = psutil.Process(server.pid)
            assert {connection.laddr.ip for connection in process.net_connections()} == {"127.0.0.1"}
            assert "--browser.gatherUsageStats=false" in process.cmdline()
        finally:
            server.terminate()
