import gzip
import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import networkx as nx
import numpy as np
import psutil
import pytest

from harness.errors import InputError
from harness.formats.text.number_writer import format_table
from harness.running.provenance import describe_batch
from harness.store import exports
from harness.suites.suite import every_solver
from tests.support.processes import WIDTHBENCH, assert_ends, wait_for

CYCLE = "p tw 4 4\n1 2\n2 3\n3 4\n4 1\n"
PATH = "p tw 4 3\n1 2\n2 3\n3 4\n"
MIXED = """
problem = "mhv"
time_limit = 1
seeds = [1, 2]
[[instances]]
generator = "tree"
n = 12
q = 0.4
[[solvers]]
name = "brute-force"
[[solvers]]
name = "tuple-dp"
W = [1, 100]
[[solvers]]
name = "wrong"
command = ["echo", "12"]
[[solvers]]
name = "dies"
command = ["false"]
[[solvers]]
name = "hangs"
command = ["sleep", "600"]
[[solvers]]
name = "takes-the-worker-down"
command = ["sh", "-c", "kill -9 $PPID"]
"""


@pytest.fixture
def graphs(scratch):
    folder = scratch / "graphs"
    folder.mkdir()
    (folder / "cycle.gr").write_text(CYCLE)
    (folder / "path.gr.gz").write_bytes(gzip.compress(PATH.encode()))
    (folder / "path.td").write_text("not an instance")
    return folder


def test_every_failure_is_a_row_and_every_success_is_stored_whole(widthbench, sql):
    Path("mixed.toml").write_text(MIXED)
    done = widthbench("run", "mixed.toml", "--jobs", 2, "--label", "mine")

    assert done.status == 0
    assert "INVALID: wrong on tree_n12_k3_q0.4_s1" in done.out
    assert sql("SELECT solver, status, optimal, count(*) FROM results GROUP BY ALL ORDER BY ALL") == [
        ("brute-force", "ok", True, 2),
        ("dies", "crash", False, 2),
        ("hangs", "timeout", False, 2),
        ("takes-the-worker-down", "crash", False, 2),
        ("tuple-dp:W=1", "ok", False, 2),
        ("tuple-dp:W=100", "ok", True, 2),
        ("wrong", "invalid", False, 2),
    ]
    assert sql("SELECT DISTINCT label, suite, problem, n, m, time_limit_s FROM results") == [
        ("mine", "mixed", "mhv", 12, 11, 1)
    ]
    assert sql("SELECT count(*) FROM results WHERE status = 'ok' AND message IS NOT NULL") == [(0,)]
    ((features, generator),) = sql("SELECT features, generator FROM instances")
    assert (json.loads(features)["k"], json.loads(generator)) == (3, {"n": 12, "k": 3, "q": 0.4, "seed": 1})
    assert sql("SELECT json_exists(libraries, 'numba'), length(code_fingerprint), jobs FROM batches") == [(True, 32, 2)]

    widthbench("generate", "tree:n=12,q=0.4", "--output", "tree.txt")
    stored = sql(
        "SELECT runs.value, any_value(gzip), max(traces.value) FROM runs JOIN solutions USING (run_id) "
        "JOIN traces USING (run_id) GROUP BY run_id, runs.value"
    )
    assert len(stored) == 6
    for value, solution, traced in stored:
        Path("solution.gz").write_bytes(solution)
        assert int(widthbench("verify", "mhv", "tree.txt", "solution.gz").out) == value == traced


def test_a_label_resumes_a_changed_file_is_run_again_and_a_new_label_measures_afresh(widthbench, sql, graphs):
    command = ("run", "--problem", "treewidth", "graphs", "--solver", "min-fill")
    rows = "SELECT suite, instance, value FROM results ORDER BY ALL"
    assert "2 new runs" in widthbench(*command).out
    assert "0 new runs, 2 stored already" in widthbench(*command).out
    assert sql(rows) == [("graphs", "cycle", 2), ("graphs", "path", 1)]

    (graphs / "cycle.gr").write_text("p tw 4 0\n")
    assert "1 new run (1 ok), 1 stored already" in widthbench(*command).out
    assert sql(rows) == [("graphs", "cycle", 0), ("graphs", "path", 1)]
    assert "2 new runs" in widthbench(*command, "--label", "again").out
    assert len(sql(rows)) == 4


def test_a_bad_file_is_reported_once_and_the_others_still_run(widthbench, sql, graphs):
    (graphs / "bad.gr").write_text("p tw 2 1\n1 3\n")
    (graphs / "known.csv").write_text("instance,value,kind\ncycle,1,best_known\n")
    done = widthbench("run", "--problem", "treewidth", "graphs", "--known", "graphs/known.csv", "--time-limit", 2)
    assert done.status == 2
    assert done.err.count("graphs/bad.gr:2: vertex 3 is not in 1..2") == 1
    solver_count = len(every_solver("treewidth"))
    assert sql("SELECT count(*), count(DISTINCT solver) FROM results") == [(2 * solver_count, solver_count)]
    assert "REFUTED: auto on cycle" in done.out


def test_a_very_large_solution_is_stored_only_on_request(widthbench, sql):
    vertices = np.arange(1, 100_000)
    Path("long.gr").write_bytes(b"p tw 100000 99999\n" + format_table(np.column_stack((vertices, vertices + 1))))
    command = ("run", "--problem", "treewidth", "long.gr", "--solver", "min-degree", "--time-limit", 100)
    widthbench(*command, "--label", "without")
    widthbench(*command, "--label", "with", "--keep-large-solutions")
    assert sql(
        "SELECT label, value, gzip IS NOT NULL FROM run_details LEFT JOIN solutions USING (run_id) ORDER BY 1"
    ) == [
        ("with", 1, True),
        ("without", 1, False),
    ]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["dmeo"], "unknown suite 'dmeo': did you mean 'demo'?"),
        (["graphs"], "add --problem PROBLEM"),
        (["absent.toml"], "absent.toml: no such file"),
        (["--problem", "treewidth", "absent"], "absent: no such file"),
        (["demo", "--solver", "minfill"], "did you mean 'min-fill'?"),
        (["demo", "--time-limit", "nan"], "a positive number of seconds"),
        (["demo", "--jobs", "0"], "--jobs"),
        (["demo", "--db", "graphs"], "is a directory"),
        (["demo", "--db", "graphs/cycle.gr"], "not a DuckDB file"),
    ],
)
def test_bad_usage_is_one_line_and_status_2(widthbench, graphs, arguments, message):
    done = widthbench("run", *arguments)
    assert (done.status, done.out, done.err.count("\n")) == (2, "", 1)
    assert message in done.err
    assert not Path("widthbench.duckdb").exists()


@pytest.mark.parametrize("interruption", [signal.SIGINT, signal.SIGKILL], ids=lambda number: number.name)
def test_the_store_can_be_read_during_a_run_which_resumes_after_an_interruption(widthbench, sql, scratch, interruption):
    (scratch / "harness.py").write_text("raise SystemExit('a file of the user shadowed ours')")
    Path("slow.toml").write_text(
        'problem = "twinwidth"\ntime_limit = 600\n[[instances]]\ngenerator = "tree"\nn = 2\ncount = 6\n'
        '[[solvers]]\nname = "gate"\n'
        'command = ["sh", "-c", "echo >> calls; [ $(wc -l < calls) -eq 4 ] && sleep 600; echo 1 2"]\n'
    )

    def stored():
        try:
            return len(exports.results(scratch / "widthbench.duckdb"))
        except InputError:
            return 0

    def as_in_a_terminal():
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    with subprocess.Popen(
        [WIDTHBENCH, "run", "slow.toml"], stderr=subprocess.PIPE, preexec_fn=as_in_a_terminal
    ) as batch:
        try:
            wait_for(lambda: stored() == 3)
            descendants = psutil.Process(batch.pid).children(recursive=True)
        finally:
            batch.send_signal(interruption)
        assert b"Traceback" not in batch.stderr.read()
    assert batch.returncode == (130 if interruption == signal.SIGINT else -9)
    for process in descendants:
        assert_ends(process.pid)

    assert "3 new runs (3 ok), 3 stored already" in widthbench("run", "slow.toml").out
    assert sql("SELECT count(*), count(DISTINCT instance) FROM results") == [(6, 6)]


def write_own_suite(folder, answer):
    folder.mkdir(exist_ok=True)
    (folder / "path.gr").write_text(PATH)
    (folder / "solve.sh").write_text(f"#!/bin/sh\nprintf '{answer}'\n")
    (folder / "own.toml").write_text(
        'problem = "twinwidth"\n[[instances]]\nfiles = "*.gr"\n[[solvers]]\nname = "mine"\ncommand = ["./solve.sh"]\n'
    )


GOOD, POOR = r"1 2\n1 3\n1 4\n", r"1 4\n1 2\n1 3\n"


def test_a_mended_or_changed_program_is_run_again_also_after_a_move(widthbench, sql, scratch):
    write_own_suite(scratch / "here", GOOD)
    assert (
        "mine crashed in 1 run. It says: cannot start ./solve.sh: Permission" in widthbench("run", "here/own.toml").out
    )
    Path("here/solve.sh").chmod(0o755)
    widthbench("run", "here/own.toml")
    assert sql("SELECT value FROM results") == [(1,)]

    write_own_suite(Path("here").rename("there"), POOR)
    widthbench("run", "there/own.toml")
    assert sql("SELECT value FROM results") == [(2,)]


def test_two_programs_cannot_share_a_name(widthbench, scratch):
    write_own_suite(scratch / "a", GOOD)
    write_own_suite(scratch / "b", POOR)
    assert "different solvers named mine" in widthbench("run", "a/own.toml", "b/own.toml").err


def test_an_uncommitted_edit_changes_the_default_label(scratch):
    Path("algorithm.py").write_text("one")
    for command in ("init", "add .", "-c user.name=t -c user.email=t@example.org commit -m first"):
        subprocess.run(["git", *command.split()], check=True, capture_output=True)
    labels = []
    for content in ("one", "two", "three", "one"):
        Path("algorithm.py").write_text(content)
        labels.append(describe_batch(None, 1).label)
    assert labels[0] == labels[3]
    assert len(set(labels)) == 3


def test_a_known_value_can_be_withdrawn_even_after_the_file_was_compressed(widthbench, graphs):
    command = ("run", "--problem", "treewidth", "graphs", "--solver", "auto", "--known", "known.csv")
    Path("known.csv").write_text("instance,value\ncycle,1\npath,1\n")
    assert "claimed that nothing beats 2, but 1 is given as known" in widthbench(*command).out
    (graphs / "cycle.gr").write_bytes(gzip.compress(CYCLE.encode()))
    Path("known.csv").write_text("instance,value\npath,1\n")
    assert "REFUTED" not in widthbench(*command).out

    (graphs / "more").mkdir()
    (graphs / "more" / "path.gr").write_text(CYCLE)
    assert "the row for path fits both" in widthbench(*command).err


@pytest.mark.skipif(sys.platform != "linux", reason="other systems refuse such names")
def test_names_that_are_not_utf_8_and_links_are_ordinary_instances(widthbench, sql, graphs):
    (graphs / os.fsdecode(b"caf\xe9.gr")).symlink_to("cycle.gr")
    assert widthbench("run", "--problem", "treewidth", "graphs", "--solver", "min-fill").status == 0
    assert sql("SELECT instance FROM results ORDER BY 1") == [("café",), ("cycle",), ("path",)]


def test_a_suite_can_be_pointed_at_a_graph6_list(widthbench, sql):
    graphs = nx.petersen_graph(), nx.path_graph(70)
    Path("list.g6").write_bytes(b"".join(map(nx.to_graph6_bytes, graphs)) + b"\nI~~\nD Q\n")
    done = widthbench("run", "paper-classes", "--instances", "list.g6", "--solver", "greedy")
    assert done.status == 2
    assert "list.g6:4: the graph6 code's length does not fit" in done.err
    assert "list.g6:5: graph6 has only the characters ? to ~, not ' '" in done.err
    assert sql("SELECT suite, instance, n, m, round(n * features.q::DOUBLE) FROM run_details ORDER BY n") == [
        ("paper-classes", "list_1", 10, 15, 3),
        ("paper-classes", "list_2", 70, 69, 7),
    ]
