import json
import shlex
import shutil
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest

from solvers.compiler.fingerprints import ROOT
from tests.support.stores import fill, run

PATH = "p tww 4 3\n1 2\n2 3\n3 4\n"
GOOD, POOR = [(0, 1), (0, 2), (0, 3)], [(0, 3), (0, 1), (0, 2)]
SUITE = 'problem = "twinwidth"\nseeds = [1, 2]\n[[instances]]\nfiles = "*.gr"\n[[solvers]]\nname = "mine"\n'
KINDS = {"program": 'command = ["./solve.sh"]', "function": 'function = "solve.py:solve"'}


def write_solver(answer, kind="program"):
    Path("it's -odd.gr").write_text(PATH)
    Path("own.toml").write_text(SUITE + KINDS[kind])
    Path("solve.py").write_text(f"def solve(graph): return {answer}")
    Path("solve.sh").write_text("#!/bin/sh\n" + "".join(f"echo {kept + 1} {dropped + 1}\n" for kept, dropped in answer))
    Path("solve.sh").chmod(0o755)


def git(*words):
    identity = ["-c", "user.name=t", "-c", "user.email=t@example.org"]
    return subprocess.run(["git", *identity, *words], check=True, capture_output=True).stdout


def commit():
    Path(".gitignore").write_text("*.duckdb*\nbuilt\n__pycache__\n")
    for words in (["init"], ["add", "."], ["commit", "-m", "first"]):
        git(*words)


def test_a_regression_is_status_1_in_every_format_and_its_command_reproduces_it(widthbench):
    for label, answer in (("old", GOOD), ("same", GOOD), ("new", POOR)):
        write_solver(answer)
        widthbench("run", "own.toml", "--label", label)
    assert widthbench("regress", "--baseline", "old", "--candidate", "same").status == 0
    reports = ("--output", "r.md", "--output", "r.json", "--output", "r.xml")
    done = widthbench("regress", "--baseline", "old", "--candidate", "new", *reports)

    assert done.status == 1
    assert "it's -odd, seed 1: from 1 to 2" in done.out
    assert "**regression**: twinwidth mine, values: 2 worse and 0 better of 2 runs" in Path("r.md").read_text()
    suite = ElementTree.parse("r.xml").find("testsuite")
    assert (suite.get("failures"), suite.find("testcase[failure]").get("name")) == ("1", "values")
    report = json.loads(Path("r.json").read_text())
    assert report["verdict"] == "regression"
    again = widthbench(*shlex.split(report["findings"][0]["cases"][1]["command"])[1:])
    assert "mine on it's -odd, seed 2: ok: 2\n1 new run" in again.out


def test_names_stay_text_in_reports(widthbench, scratch):
    odd = "<b>*`x`|\x1b[2J\ufffe"
    for label, value in (("old", 5), ("new", 4)):
        fill(scratch / "widthbench.duckdb", run(odd, odd, value), label=label)
    text, markdown, junit = (
        widthbench("regress", "--baseline", "old", "--candidate", "new", "--format", style).out
        for style in ("text", "markdown", "junit")
    )
    assert "\x1b" not in text + markdown
    assert r"- \<b\>\*\`x\`\| \[2J , seed 1: from 5 to 4: `` widthbench run" in markdown
    assert ElementTree.fromstring(junit).find("*/testcase").get("classname") == "mhv.<b>*`x`| [2J "


def test_a_baseline_file_holds_values_and_survives_a_spreadsheet(widthbench):
    write_solver(GOOD)
    Path("=1+1.gr").write_text(PATH)
    widthbench("run", "own.toml", "--label", "old")
    widthbench("export", "base.csv", "--format", "baseline", "--label", "old")
    saved = Path("base.csv").read_text()
    assert ",'=1+1," in saved
    Path("base.csv").write_text(
        saved.replace(",", ";").replace("True", "TRUE").replace("10.0", "10"), "utf-16", newline="\r\n"
    )
    command = ("regress", "own.toml", "--baseline-file", "base.csv", "--db", "other.duckdb")
    done = widthbench(*command)
    assert (done.status, done.out.count("\n")) == (0, 2)
    write_solver(POOR)
    assert widthbench(*command).status == 1

    Path("base.csv").write_text(saved.replace(",ok,1,", ",ok,one,"))
    assert "base.csv:2: value must be a number, not 'one'" in widthbench(*command).err


@pytest.mark.parametrize("kind", KINDS)
def test_against_interleaves_a_revision_with_the_working_tree_and_touches_neither(widthbench, sql, scratch, kind):
    write_solver(GOOD, kind)
    commit()
    write_solver(POOR, kind)

    def checkout():
        files = (path for path in scratch.rglob("*") if path.is_file() and ".duckdb" not in path.name)
        return {path: path.read_bytes() for path in files if path.name != "index"}, git("status", "--porcelain")

    before = checkout()
    done = widthbench("regress", "--against", "HEAD", "own.toml", *(f"--seed={seed}" for seed in range(20)))
    assert (done.status, checkout()) == (1, before)
    assert "20 worse and 0 better of 20 runs" in done.out
    seeds, values = zip(*sql("SELECT seed, value FROM results ORDER BY started_at"), strict=True)
    assert seeds[::2] == seeds[1::2]
    assert set(values[::2]) == {1, 2}


def test_against_builds_what_git_does_not_have_and_refuses_to_guess(widthbench):
    write_solver(GOOD)
    Path("own.toml").write_text(SUITE + 'command = ["./built"]')
    commit()
    write_solver(POOR)
    Path("own.toml").write_text(SUITE + 'command = ["./built"]')
    shutil.copy("solve.sh", "built")
    command = ("regress", "own.toml", "--against")
    assert "mine would not use built as of HEAD" in widthbench(*command, "HEAD").err
    assert "'false' failed at HEAD" in widthbench(*command, "HEAD", "--build", "false").err
    assert "git knows no commit 'absent'" in widthbench(*command, "absent").err
    assert "no revision changes them" in widthbench(*command, "HEAD", "--solver", "greedy").err
    assert widthbench(*command, "HEAD", "--build", "cp solve.sh built").status == 1


def test_an_edit_to_a_shared_kernel_takes_effect_against_the_revision_before_it(scratch):
    for package in ("widthbench", "harness", "solvers"):
        shutil.copytree(ROOT / package, package, ignore=shutil.ignore_patterns("__pycache__"))
    Path("trees.toml").write_text('problem = "twinwidth"\n[[instances]]\ngenerator = "tree"\nn = 300\ncount = 3\n')
    commit()
    heap = Path("solvers/kernels/heap.py")
    heap.write_text(heap.read_text().replace("heap.keys[slot] < key or", "heap.keys[slot] > key or"))
    main = "import os, sys; os.environ['PYTHONPATH'] = os.getcwd(); from harness.cli import main; sys.exit(main())"
    arguments = ["regress", "trees.toml", "--against", "HEAD", "--solver", "total-degree"]
    done = subprocess.run([sys.executable, "-c", main, *arguments], capture_output=True, text=True)
    assert done.returncode == 1, done.stderr
    assert "total-degree, values: 3 worse and 0 better of 3 runs" in done.stdout


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([], "give one of --baseline, --baseline-file and --against"),
        (["--baseline", "old", "--candidate", "old"], "are both old"),
        (["--baseline", "odl", "--candidate", "new"], "unknown label 'odl': did you mean 'old'?"),
        (["--baseline", "old", "--candidate", "new", "--solver", "absent"], "has no run that fits"),
        (["--baseline", "old", "--output", "report.pdf"], "a name ending in"),
        (["--against", "HEAD"], "name a suite to run"),
        (["--against", "HEAD", "demo"], "cannot use git here"),
    ],
)
def test_bad_usage_is_status_2_and_never_a_pass(widthbench, scratch, arguments, message):
    for label in ("old", "new"):
        fill(scratch / "widthbench.duckdb", run("a", "g", 5), label=label)
    done = widthbench("regress", *arguments)
    assert (done.status, done.out) == (2, "")
    assert message in done.err
