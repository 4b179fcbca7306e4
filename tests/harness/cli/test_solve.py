import gzip
import json
import re
import signal
import subprocess
from pathlib import Path

import psutil
import pytest

from tests.support.processes import WIDTHBENCH, wait_for

STAR = "p edge 4 3 2\ne 1 2\ne 1 3\ne 1 4\nn 2 1\nn 3 1\nn 4 2\n"


@pytest.fixture(autouse=True)
def star(scratch):
    Path("star.txt").write_text(STAR)


@pytest.mark.parametrize(("problem", "value"), [("mhv", 2), ("treewidth", 1), ("twinwidth", 0)])
def test_what_solve_prints_verify_accepts(widthbench, problem, value):
    Path("answer").write_text(widthbench("solve", problem, "star.txt").out)
    done = widthbench("verify", problem, "star.txt", "answer")
    assert (done.status, done.out) == (0, f"{value}\n")


def test_json_replaces_the_solution_on_stdout(widthbench):
    Path("one-bag.td").write_text("s td 1 4 4\nb 1 1 2 3 4\n")
    done = widthbench(
        "solve", "mhv", "star.txt", "--solver", "tuple-dp", "--td", "one-bag.td", "--json", "--output", "a"
    )
    expected = {"instance": "star", "solver": "tuple-dp:W=67", "status": "ok", "value": 2, "bound": 2, "optimal": True}
    assert json.loads(done.out).items() >= (expected | {"n": 4, "m": 3, "decomposition_width": 3}).items()
    assert Path("a").read_text() == "2\n1\n1\n1\n2\n"


def test_no_solution_is_status_1_with_the_reason(widthbench):
    widthbench("generate", "lewis:n=200,k=5", "--output", "wide.txt")
    done = widthbench("solve", "mhv", "wide.txt", "--solver", "exact-dp", "--json")
    assert (done.status, json.loads(done.out)["status"]) == (1, "skipped")
    assert "the tables need" in done.err


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        (["solve", "mhv", "absent"], 2, "absent: no such file"),
        (["solve", "mvh", "star.txt"], 2, "did you mean 'mhv'?"),
        (["solve", "mhv", "star.txt", "--td", "other.td"], 2, "no bag holds both ends of the edge 1 4"),
        (["solve", "mhv", "star.txt", "--output", "star.txt"], 2, "would overwrite this file"),
        (["solve", "mhv", "star.txt", "--output", "absent/x"], 2, "its folder does not exist"),
        (["solve", "mhv", "star.txt", "--output-format", "graphviz"], 2, "unknown mhv output format 'graphviz'"),
        (["solve", "treewidth", "star.txt", "--solver", "amd:start=99"], 1, "skipped: there is no vertex 99"),
        (["solve", "mhv"], 2, "Missing argument"),
        (["verify", "treewidth", "star.txt", "other.td"], 1, "invalid: other.td: no bag holds both ends"),
        (["verify", "mhv", "star.txt", "boast"], 1, "states the value 3, but its value is 2"),
        (["verify", "twinwidth", "star.txt", "boast"], 1, "boast:1: expected 'VERTEX VERTEX'"),
        (["verify", "mhv", "star.txt", "absent"], 2, "absent: no such file"),
        (["verify", "mhv", "boast", "boast"], 2, "boast:1: this is in no format"),
        (["generate", "tree:n=10,k=3"], 2, "precolours 1 of 10 vertices"),
        (["generate", "tree:n=10", "--count", "2"], 2, "need a folder"),
    ],
)
def test_a_failure_is_one_line_with_its_exit_status(widthbench, arguments, status, message):
    Path("other.td").write_text("s td 2 3 4\nb 1 1 2 3\nb 2 4\n1 2\n")
    Path("boast").write_text("3\n1\n1\n1\n2\n")
    done = widthbench(*arguments)
    assert (done.status, done.out, done.err.count("\n")) == (status, "", 1)
    assert message in done.err
    assert Path("star.txt").read_text() == STAR


def test_it_is_a_pace_solver(widthbench):
    """It reads stdin, and answers SIGTERM with its best."""
    widthbench("generate", "lewis:n=300,k=3", "--output", "hard.txt")
    command = [WIDTHBENCH, "solve", "mhv", "-", "--solver", "brute-force", "--time-limit", "3600"]
    with Path("hard.txt").open() as stdin, subprocess.Popen(command, stdin=stdin, stdout=subprocess.PIPE) as process:
        wait_for(psutil.Process(process.pid).children)
        process.send_signal(signal.SIGTERM)
        Path("answer").write_bytes(process.communicate(timeout=120)[0])
    assert process.returncode == 0
    assert widthbench("verify", "mhv", "hard.txt", "answer").status == 0


@pytest.mark.parametrize(
    ("options", "start"),
    [
        (["--output", "a.tree"], "p treed 3 2\ne "),
        (["--output", "a", "--output-format", "inddgo"], "p treed 3 2\ne "),
        (["--output", "a.tree.td"], "s td 3 2 4\n"),
        (["--output", "a.dot", "--output-format", "standard"], "s td 3 2 4\n"),
    ],
)
def test_a_decomposition_in_either_format_is_verified_and_used(widthbench, options, start):
    assert widthbench("solve", "treewidth", "star.txt", *options).status == 0
    assert Path(options[1]).read_text().startswith(start)
    assert widthbench("verify", "treewidth", "star.txt", options[1]).out == "1\n"
    assert widthbench("solve", "mhv", "star.txt", "--solver", "exact-dp", "--td", options[1]).out.startswith("2\n")


def test_graphviz_gets_a_box_for_each_bag_and_the_trees_edges(widthbench):
    widthbench("solve", "treewidth", "star.txt", "--output", "a.GV.gz")
    drawing = widthbench("solve", "treewidth", "star.txt", "--output-format", "graphviz").out
    assert gzip.decompress(Path("a.GV.gz").read_bytes()).decode() == drawing
    assert sorted(re.findall(r'\[label="(.*?)"', drawing)) == ["1 2", "1 3", "1 4"]
    assert drawing.count(" -- ") == 2


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        ("p treed 1\nB 1 4 1 2 3 4", "bad:1: expected the header 'p treed BAGS EDGES'"),
        ("p treed 1 0\nB 1 3 1 2 3 4", "bad:2: expected 'B NUMBER SIZE' and then that many vertices"),
        ("p treed 1 0\nB 1", "bad:2: expected 'B NUMBER SIZE'"),
        ("p treed 1 0\nB 1 4 1 2 3 5", "bad:2: vertex 5 is not in 1..4"),
        ("p treed 2 1\nB 1 4 1 2 3 4\nB 2 0", "bad:1: the header declares 1 edges, but the file has 0"),
        ("p treed 2 1\ne 1 3\nB 1 4 1 2 3 4\nB 2 0", "bad:2: bag 3 is not in 1..2"),
    ],
)
def test_a_malformed_inddgo_file_is_refused_with_its_line(widthbench, lines, message):
    Path("bad").write_text(lines)
    done = widthbench("verify", "treewidth", "star.txt", "bad")
    assert done.status == 1
    assert message in done.err


@pytest.mark.parametrize("solver", ["exact-dp:decomposition=", "tuple-dp:reduce=true,decomposition="])
@pytest.mark.parametrize("decomposer", ["auto", "flowcutter", "(lex-m:start=30,build=bk)"])
def test_a_dynamic_program_takes_any_decomposer(widthbench, solver, decomposer):
    widthbench("generate", "grid:rows=3,columns=14,k=3", "--output", "grid.txt")
    done = widthbench("solve", "mhv", "grid.txt", "--solver", solver + decomposer, "--json")
    result = json.loads(done.out)
    assert (result["status"], result["message"]) == ("ok", None)
    assert result["decomposition_width"] == 3 or decomposer != "auto" or "reduce" in solver
