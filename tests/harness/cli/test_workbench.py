"""What a solver's author does: read a run's logs, run again, report from inside, vary, and keep house."""

import io
import json
import subprocess
from pathlib import Path

import duckdb
import pytest

from solvers.compiler import cache
from solvers.compiler.fingerprints import ROOT, module_fingerprint
from solvers.compiler.kernel_files import KERNELS
from tests.harness.cli.test_regress_verdicts import GOOD, POOR, write

SHOW = ("show", "--instance", "path", "--solver", "mine")
FUNCTION = """
import sys, widthbench
def solve(graph, seed, depth=1):
    print("to stdout", end="")
    widthbench.report(value=2, bound=1, nodes=7 * depth)
    if seed:
        raise KeyError("lost")
    return [(0, 1), (0, 2), (0, 3)]
"""


def write_function(more=""):
    write("")
    Path("f.py").write_text(FUNCTION)
    Path("own.toml").write_text(
        Path("own.toml").read_text().rpartition("command")[0] + f'function = "f.py:solve"\n{more}'
    )


def repeated(shown):
    command = shown.split("outside the harness:\n")[1].splitlines()[0]
    return subprocess.run(command, shell=True, capture_output=True, text=True, cwd="/", timeout=120)


def test_show_has_the_complaint_the_logs_and_a_command_that_repeats_the_run(widthbench):
    write(f"head -1 >&2; printf '\\033[31mred\\n' >&2; [ $1 = 1 ] && echo 1 2 || {{ {GOOD}; }}")
    assert "To see what went wrong: widthbench show --instance=path --solver=mine" in widthbench("run", "own.toml").out
    done = widthbench(*SHOW)
    for part in (
        "seed 1",
        "Status: invalid",
        "Complaint: 4 vertices take 3",
        "stdout:\n  1 2",
        "Choose with --seed 0, 1",
    ):
        assert part in done.out
    assert "\n  red\n" in done.out and "[31m" not in done.out
    again = repeated(done.out)
    assert (again.stdout, again.stderr.splitlines()[0]) == ("1 2\n", "p tww 4 3")
    assert "Status: ok" in widthbench(*SHOW, "--seed", 0).out
    for options, message in ((("--seed", 9), "but with 0, 1"), (("--label", "x"), "unknown label")):
        assert message in widthbench(*SHOW, *options).err
    assert "did you mean 'path'" in widthbench("show", "--instance", "pat", "--solver", "mine").err


def test_show_prints_a_programs_last_words_once(widthbench):
    write("printf 'first\\nmiddle\\nlast\\n' >&2; exit 3")
    widthbench("run", "own.toml")
    shown = widthbench(*SHOW).out
    assert "Message: exit status 3: last\n" in shown and "stderr:\n  first\n  middle\n  last\n" in shown


@pytest.mark.parametrize(
    ("script", "out", "status"),
    [
        ("(trap 'sleep 0.05; echo 1 2; exit' TERM; sleep 600 & wait); true", "1 2\n", 143),
        ("trap '' TERM; echo 1; sleep 600", "1\n", 137),
    ],
    ids=["answers behind a wrapper", "ignores SIGTERM"],
)
def test_the_repeating_command_ends_a_program_at_its_limit(widthbench, script, out, status):
    write(script, 1)
    widthbench("run", "own.toml", "--time-limit", 0.3)
    again = repeated(widthbench(*SHOW).out)
    assert (again.stdout, again.returncode) == (out, status)


@pytest.mark.parametrize(("body", "status"), [("while True: yield time.sleep(0.05)", 0), ("time.sleep(600)", 1)])
def test_the_repeating_command_ends_a_function_at_its_limit(widthbench, body, status):
    write_function()
    Path("f.py").write_text(f"import time\ndef solve(graph):\n    {body}")
    widthbench("run", "own.toml", "--time-limit", 0.1, "--seed", 0)
    again = repeated(widthbench(*SHOW).out)
    assert (again.returncode, "in solve" in again.stderr) == (status, bool(status))


def test_a_function_has_logs_reports_and_a_traceback(widthbench, sql):
    write_function("depth = 3")
    widthbench("run", "own.toml")
    assert sql("SELECT seed, status, value, bound, optimal FROM results ORDER BY 1") == [
        (0, "ok", 1, 1, True),
        (1, "crash", None, None, False),
    ]
    assert sql("SELECT DISTINCT problem, instance, solver, name, value FROM metrics") == [
        ("twinwidth", "path", "mine:depth=3", "nodes", 21)
    ]
    done = widthbench(*SHOW)
    assert "stdout:\n  to stdout" in done.out and 'raise KeyError("lost")' in done.out and "child.py" not in done.out
    assert "KeyError: 'lost'" in repeated(done.out).stderr


def test_reports_are_stamped_on_arrival_and_stay_claims(widthbench, sql):
    lines = (
        "echo c widthbench value=9 bound=0 =A1=5 '=A1'; sleep 0.3; echo c widthbench value=0 bound=1.5 n=1e3 x=nan >&2"
    )
    write(f"{lines}; {GOOD}", 1)
    assert "REFUTED: mine" in widthbench("run", "own.toml").out
    assert sql("SELECT value, bound, optimal FROM results") == [(1, 2, False)]
    first, second, last = sql("SELECT seconds, value, bound FROM traces ORDER BY rowid")
    assert (first[1:], second[1:], last[1:], first[0] < second[0]) == ((9, 0), (0, 2), (1, 2), True)
    assert sql("SELECT name, value FROM metrics") == [("n", 1000)]


def test_paces_status_lines_give_the_bag_size(widthbench, sql):
    Path("g.gr").write_text("p tw 2 1\n1 2\n")
    command = "printf 'c status 5 1700000000000\\nc status 2 1700000000001\\ns td 1 2 2\\nb 1 1 2\\n'"
    assert widthbench("run", "--problem", "treewidth", "g.gr", "--command", command).status == 0
    assert sql("SELECT value FROM traces ORDER BY rowid") == [(4,), (1,), (1,)]
    assert sql("SELECT solver, status FROM results") == [("printf", "ok")]


def test_a_flood_leaves_its_start_and_its_end(widthbench, sql):
    write(f"echo first >&2; seq 300000 | sed 's/.*/c widthbench value=& n=& k&=1/' >&2; echo last >&2; {GOOD}", 1)
    widthbench("run", "own.toml")
    ((points, metrics, size),) = sql(
        "SELECT (SELECT count(*) FROM traces), (SELECT count(*) FROM metrics), octet_length(stderr_gzip) FROM logs"
    )
    assert (points <= 1001, metrics, size < 20_000) == (True, 100, True)
    assert sql("SELECT value FROM metrics WHERE name = 'n'") == [(300_000,)]
    shown = widthbench(*SHOW).out
    assert all(part in shown for part in ("stderr:\n  first", "bytes left out", "  last\n"))


def test_metrics_are_exported_and_compared_as_text(widthbench):
    write(f"echo c widthbench @nodes=$2; {GOOD}", 1, "n = [3, 5]")
    Path("own.toml").write_text(Path("own.toml").read_text().replace('"{seed}"', '"{seed}", "{n}"'))
    widthbench("run", "own.toml", "--label", "one")
    assert widthbench("export", "--metrics").out.splitlines()[:2] == [
        "label,problem,instance,solver,seed,name,value,suite,time_limit_s",
        "one,twinwidth,path,mine:n=3,0,'@nodes,3.0,own,10.0",
    ]
    (duel,) = json.loads(widthbench("compare", "mine:n=3", "mine:n=5", "--format", "json").out)
    assert duel["metrics"] == [{"name": "@nodes", "first": 3, "second": 5, "instances": 1}]
    assert "may be any of" in widthbench("compare", "mine", "mine:n=5").err


def test_a_built_in_solver_reports_its_tables(widthbench, sql):
    Path("g.gr").write_text("p tw 3 2\n1 2\n2 3\n")
    widthbench("run", "--problem", "mwis", "g.gr", "--solver", "td-dp")
    assert sql("SELECT value > 0 FROM metrics WHERE name = 'table_entries'") == [(True,)]


def test_retry_makes_the_runs_of_those_statuses_again(widthbench, sql):
    write(f"[ $1 = 1 -a ! -e mended ] && exit 3; [ $1 = 2 -a ! -e mended ] && exit 0; {GOOD}", 3)
    command = ("run", "own.toml", "--label", "one")
    assert "has no runs to retry" in widthbench(*command, "--retry", "failed").err
    widthbench(*command)
    Path("mended").touch()
    assert "did you mean 'crash'" in widthbench(*command, "--retry", "crashed").err
    assert "2 to do" in widthbench(*command, "--retry", "failed", "--dry-run").out
    assert "1 new run (1 ok), 2 stored" in widthbench(*command, "--retry", "timeout,crash").out
    assert sql("SELECT status FROM results ORDER BY seed") == [("ok",), ("ok",), ("invalid",)]


def test_a_second_pass_takes_what_each_solver_did_not_prove(widthbench, sql):
    other = f'[[solvers]]\nname = "other"\ncommand = ["sh", "-c", "{GOOD}"]'
    write(f"read p w n m; [ $m = 3 ] && echo c widthbench bound=1; {GOOD}", 1, other)
    Path("two.gr").write_text("p tww 4 2\n1 2\n3 4\n")
    widthbench("run", "own.toml", "--label", "one")
    assert "unknown label" in widthbench("run", "own.toml", "--unproved-in", "on").err
    widthbench("run", "own.toml", "--label", "two", "--unproved-in", "one", "--time-limit", 20)
    assert sql("SELECT solver, instance FROM results WHERE label = 'two' ORDER BY ALL") == [
        ("mine", "two"),
        ("other", "path"),
        ("other", "two"),
    ]


def test_a_spec_overrides_the_suites_parameters_in_any_order(widthbench, sql):
    write_function('depth = [1, 2]\nmode = "7"')
    Path("f.py").write_text(
        "def solve(graph, depth, mode):\n    assert mode == '8'\n    return [(0, 1), (0, 2), (0, 3)]"
    )
    command = ("run", "own.toml", "--label", "one", "--solver")
    assert "2 new runs (2 ok)" in widthbench(*command, "mine:mode=8,depth=5").out
    assert "0 new runs" in widthbench(*command, "mine:depth=5,mode=8").out
    assert sql("SELECT DISTINCT solver FROM results") == [("mine:depth=5,mode=8",)]
    assert widthbench("show", "--instance", "path.gr", "--solver", "mine:mode=8,depth=5").status == 0
    write(GOOD)
    assert "put {depth} into its command" in widthbench(*command, "mine:depth=5").err


def test_a_new_parameter_with_a_default_keeps_the_solvers_history(widthbench):
    write(GOOD)
    widthbench("run", "own.toml", "--label", "old")
    widthbench("export", "base.csv", "--format", "baseline", "--label", "old")
    write(POOR, more="alpha = 0.5")
    Path("own.toml").write_text(Path("own.toml").read_text().replace('"{seed}"', '"{alpha}"'))
    for baseline in (("--baseline", "old"), ("--baseline-file", "base.csv", "--solver", "mine")):
        assert "from 1 to 2" in widthbench("regress", "own.toml", *baseline, "--candidate", "new").out
    steps = json.loads(widthbench("history", "--by", "label", "--format", "json").out)
    assert [row["solver"] for row in steps] == ["mine:alpha=0.5"] * 2
    assert [row["step"].split(",")[0] for row in steps] == ["", "worse"]
    assert len(json.loads(widthbench("leaderboard", "--format", "json").out)) == 1


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("./absent", "no such program"),
        ("solve.sh", "call it ./solve.sh"),
        ("./solve.sh < x", "no shell"),
        ("'a", "quot"),
    ],
)
def test_a_mistaken_command_is_named_before_any_run(widthbench, command, message):
    write(GOOD)
    done = widthbench("run", "--problem", "twinwidth", "path.gr", "--command", command)
    assert (done.status, message in done.err) == (2, True)


def test_a_renamed_label_resumes_and_merges_as_before(widthbench, sql):
    write(GOOD)
    widthbench("run", "own.toml", "--label", "old")
    widthbench("merge", "widthbench.duckdb", "--db", "copy.duckdb")
    assert widthbench("labels", "rename", "old", "new").status == 0
    assert "Added 0 runs" in widthbench("merge", "copy.duckdb").out
    assert "0 new runs" in widthbench("run", "own.toml", "--label", "new").out
    Path("path.gr").write_text("p tww 4 0\n")
    for label in ("new", "old"):
        assert "2 new runs" in widthbench("run", "own.toml", "--label", label).out
    assert sql("SELECT label, count(*) FROM results GROUP BY 1 ORDER BY 1") == [("new", 2), ("old", 2)]
    assert "there is a label old already" in widthbench("labels", "rename", "new", "old").err
    assert [line.split()[-4:] for line in widthbench("labels").out.splitlines()[2:]] == [["own", "1", "2", "0"]] * 2


def test_deleting_a_label_asks_leaves_the_rest_whole_and_shrinks_the_file(widthbench, sql, monkeypatch):
    for label, seeds in (("kept", 1), ("gone", 60)):
        write(f"head -c 32000 /dev/urandom >&2; {GOOD}", seeds)
        widthbench("run", "own.toml", "--label", label)
    with duckdb.connect("widthbench.duckdb") as connection:
        connection.execute("CREATE TABLE theirs AS SELECT 7")
    size = Path("widthbench.duckdb").stat().st_size
    for answer, status in (("", 2), ("n\n", 1), ("y\n", 0)):
        monkeypatch.setattr("sys.stdin", io.StringIO(answer))
        done = widthbench("labels", "delete", "gone")
        assert (done.status, "gone has 60 runs" in done.out) == (status, True)
    assert Path("widthbench.duckdb").stat().st_size < size - 1_000_000
    assert sql("SELECT label, (SELECT count(*) FROM logs), (FROM theirs) FROM results") == [("kept", 1, 7)]
    assert widthbench("labels", "delete", "kept", "--yes").status == 0
    assert sql("SELECT count(*) FROM instances") == [(0,)]


def test_the_cache_keeps_what_any_installation_uses(widthbench, scratch, monkeypatch):
    monkeypatch.setattr(cache, "cache_directory", lambda: scratch / "cache")
    Path("other/solvers").mkdir(parents=True)
    Path("other/solvers/graph.py").write_text("# another version")
    Path("cache/installations").mkdir(parents=True)
    Path("cache/installations/a").write_text(f"{KERNELS}\n{scratch / 'other'}")
    used = [
        f"{KERNELS}/solvers.graph-{module_fingerprint('solvers.graph', root)}" for root in (ROOT, scratch / "other")
    ]
    kept, stale = [*used, "sets/pace2020", "theirs/00"], [f"{KERNELS}/solvers.graph-{'0' * 16}", "decompositions/0a"]
    for name in kept + stale:
        Path("cache", name).mkdir(parents=True)
        Path("cache", name, "file").write_bytes(bytes(2**20))
    assert "Would prune 2.0 MB" in widthbench("cache", "--dry-run").out
    assert "Pruned 2.0 MB" in widthbench("cache").out
    assert [Path("cache", name).exists() for name in kept + stale] == [True] * 4 + [False] * 2
