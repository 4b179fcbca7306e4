import json
import os
import shutil
import subprocess
from pathlib import Path

import pytest

from solvers.compiler.fingerprints import ROOT
from tests.support.processes import WIDTHBENCH

PROBLEM = """
import pathlib, widthbench
pathlib.Path(__file__).with_name("imported").touch()
def check(graph, output):
    numbers = list(map(int, output.split()))
    return sum(graph.degree[one] for one in numbers) if len(numbers) == 1 else "choose one vertex"
PROBLEM = widthbench.Problem(name="hub", maximise=True, check=check)
"""


@pytest.fixture
def hub(scratch):
    Path("hub.py").write_text(PROBLEM)
    Path("g.gr").write_text("p tw 3 2\n1 2\n2 3\n")


def run(widthbench, *outputs, label="one"):
    commands = (word for output in outputs for word in ("--command", f"printf '{output}'"))
    return widthbench("run", "--problem", "hub.py:PROBLEM", "g.gr", "--label", label, *commands)


def test_the_example_is_short_and_its_greedy_solver_wins(widthbench):
    shutil.copytree(ROOT / "examples", "examples")
    assert len(Path("examples/dominating_set.py").read_text().splitlines()) < 60
    assert "12 new runs (12 ok)" in widthbench("run", "examples/dominating_set.toml").out
    assert json.loads(widthbench("leaderboard", "--format", "json").out)[0]["solver"] == "greedy"


def test_a_value_or_a_complaint_whatever_the_output(widthbench, hub, sql):
    run(widthbench, "c widthbench bound=2\\n2", "1 2", "x", "9")
    rows = sql("SELECT status, value, optimal, message FROM results ORDER BY solver")
    assert rows[:2] == [("ok", 2, True, None), ("invalid", None, False, "choose one vertex")]
    assert ("invalid literal" in rows[2][3], "KeyError: 9" in rows[3][3]) == (True, True)


def test_a_store_alone_serves_every_reader_and_runs_no_code(widthbench, hub):
    run(widthbench, "2", label="old")
    widthbench("export", "base.csv", "--format", "baseline", "--label", "old")
    run(widthbench, "1", label="new")
    Path("imported").unlink()
    for words, status in (
        (["leaderboard", "--problem", "hub"], 0),
        (["regress", "--baseline", "old", "--candidate", "new"], 1),
        (["regress", "--baseline-file", "base.csv", "--candidate", "new"], 1),
        (["show", "--instance", "g", "--solver", "printf"], 0),
        (["history"], 0),
        (["report", "--output", "r.html"], 0),
    ):
        assert widthbench(*words).status == status, words
    assert not Path("imported").exists()


def test_an_edit_to_the_problem_makes_its_runs_again_and_its_direction_stays(widthbench, hub, sql):
    run(widthbench, "2")
    Path("hub.py").write_text(PROBLEM.replace("sum(", "10 + sum("))
    assert "1 new run" in run(widthbench, "2").out
    assert sql("SELECT value FROM results") == [(12,)]
    Path("hub.py").write_text(PROBLEM.replace("True", "False"))
    assert "its runs of hub maximise" in run(widthbench, "2").err


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("", "cannot load the problem PROBLEM: AttributeError"),
        ("PROBLEM = 1", "must be a widthbench.Problem"),
        ("\n1 / 0", r"ZeroDivisionError: division by zero (in hub.py, line 2)"),
        (PROBLEM.replace('"hub"', '"mwis"'), "cannot be named mwis"),
        (PROBLEM.replace('"hub"', '"a.py:b"'), "a problem's name has only"),
    ],
)
def test_a_bad_definition_is_one_line(widthbench, hub, source, message):
    Path("hub.py").write_text(source)
    done = run(widthbench, "2")
    assert (done.status, done.err.count("\n"), message in done.err) == (2, 1, True)


def test_an_entry_point_adds_a_problem(hub, scratch):
    Path("hub-1.0.dist-info").mkdir()
    Path("hub-1.0.dist-info/METADATA").write_text("Name: hub\nVersion: 1.0\n")
    Path("hub-1.0.dist-info/entry_points.txt").write_text("[widthbench.problems]\nhub = hub:PROBLEM\n")
    words = [WIDTHBENCH, "run", "--problem", "hub", "g.gr", "--command", "echo 2"]
    done = subprocess.run(words, env=os.environ | {"PYTHONPATH": str(scratch)}, capture_output=True, text=True)
    assert "1 new run (1 ok)" in done.stdout, done.stderr
