"""A revision's side runs the revision's code, or there is no verdict. The working tree always has the worse solver."""

import json
import os
import shutil
import sys
import sysconfig
import venv
from pathlib import Path

import pytest

from harness.running.revisions import witness
from harness.running.revisions.file_watch import FileWatch
from harness.suites.entrants.startup import sitecustomize
from tests.harness.cli.test_regress import PATH, commit, git

GOOD, POOR = "1 2\n1 3\n1 4", "1 4\n1 2\n1 3"
CAUGHT = "from 1 to 2"
MAIN = "from mine.core import ANSWER\nprint(ANSWER)"
FUNCTION = """
from mine.core import ANSWER
def solve(graph): return [[int(word) - 1 for word in line.split()] for line in ANSWER.splitlines()]
"""
FINDER = """
import importlib.util, sys
class Finder:
    def find_spec(name, path=None, target=None):
        return importlib.util.spec_from_file_location(name, {!r}) if name == "mine" else None
sys.meta_path.append(Finder)
"""
needs_watch = pytest.mark.skipif(sys.platform != "linux", reason="only Linux shows which files are opened")


@pytest.fixture
def tree(scratch, monkeypatch):
    """A repository with room beside it."""
    (folder := scratch / "tree").mkdir()
    monkeypatch.chdir(folder)
    put("path.gr", PATH)
    git("init")
    put(".git/info/exclude", ".venv\n*.so\n_version.py\n")
    return folder


@pytest.fixture
def against(widthbench, tree):
    def call(*options):
        # No change in time reaches this threshold.
        done = widthbench("regress", "own.toml", "--against", "HEAD", "--threshold", 10_000, *options)
        return done.status, done.out + done.err

    return call


def put(name, text):
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    Path(name).write_text(text)


def script(name, body):
    put(name, f"#!/bin/sh\n{body}\n")
    Path(name).chmod(0o755)


def answering(name, answer):
    script(name, f"echo '{answer}'")


def suite(*words, function=None, problem="twinwidth"):
    entry = f'function = "{function}"' if function else f"command = {json.dumps(list(map(str, words)))}"
    put("own.toml", f'problem = "{problem}"\n[[instances]]\nfiles = "*.gr"\n[[solvers]]\nname = "mine"\n{entry}')


def package(answer):
    for name, text in {"__init__": "", "__main__": MAIN, "api": FUNCTION, "core": f"ANSWER = {answer!r}"}.items():
        put(f"lib/mine/{name}.py", text + f"\n# {answer == POOR}" * (name == "core"))


def environment(place=".venv"):
    """Returns its site-packages."""
    venv.create(place, symlinks=True)
    return Path(sysconfig.get_path("purelib", "venv", {"base": str(Path(place).absolute())}))


def install_editable(site, tree, kind="path"):
    put(site / "mine_finder.py", FINDER.format(str(tree / "lib/mine/__init__.py")))
    put(site / "mine.pth", f"{tree}/lib" if kind == "path" else "import mine_finder")


def install_copy(site, tree, is_certain=True):
    shutil.copytree("lib/mine", site / "mine")
    put(site / "mine-1.dist-info/METADATA", "Name: mine\nVersion: 1")
    put(site / "mine-1.dist-info/RECORD", "".join(f"mine/{path.name},,\n" for path in (site / "mine").iterdir()))
    if is_certain:
        put(site / "mine-1.dist-info/direct_url.json", json.dumps({"url": tree.as_uri(), "dir_info": {}}))


@pytest.mark.parametrize("kind", ["path", "finder"])
def test_an_editable_install_is_led_into_the_revision(against, tree, kind):
    install_editable(site := environment(), tree, kind)
    put(site / "sitecustomize.py", "import builtins; builtins.THEIRS = True")
    put(".venv/bin/mine", f"#!{tree}/.venv/bin/python\nTHEIRS\n{MAIN}")
    Path(".venv/bin/mine").chmod(0o755)
    suite(*([".venv/bin/python", "-m", "mine"] if kind == "path" else [".venv/bin/mine"]))
    package(GOOD)
    commit()
    package(POOR)
    put("lib/mine/new.py", "")
    status, text = against()
    assert (status, CAUGHT in text) == (1, True), text


def test_what_an_editable_install_has_built_serves_the_revision_until_its_sources_differ(against, tree):
    install_editable(environment(), tree)
    suite(".venv/bin/python", "-c", f"import mine._version; open(mine.__path__[0] + '/fast.so')\n{MAIN}")
    package(GOOD)
    for name in ("lib/mine/_version.py", "lib/mine/fast.so", "fast.c"):
        put(name, "")
    commit()
    package(POOR)
    assert CAUGHT in against()[1]
    put("fast.c", "changed")
    assert "the baseline crashed in every run" in against()[1]


@pytest.mark.parametrize("function", ["mine.api:solve", "entry.py:solve"])
def test_a_function_gets_the_revisions_package_although_the_checker_has_imported_it(
    against, tree, monkeypatch, function
):
    monkeypatch.syspath_prepend(tree / "lib")
    package("1")
    put("lib/mine/api.py", "from mine.core import ANSWER\ndef solve(graph): return ANSWER")
    put("entry.py", "from mine.api import solve")
    problem = "widthbench.Problem(name='least', maximise=False, check=lambda graph, text: int(text))"
    put("least.py", f"import widthbench, mine.core\nPROBLEM = {problem}")
    suite(function=function, problem="least.py:PROBLEM")
    commit()
    put("lib/mine/core.py", "ANSWER = '2'")
    try:
        status, text = against()
    finally:
        for name in ("mine", "mine.core"):
            sys.modules.pop(name, None)
    assert (status, CAUGHT in text) == (1, True), text


@needs_watch
def test_a_python_that_ignores_its_environment_is_refused(against, tree):
    install_editable(environment(), tree)
    suite(".venv/bin/python", "-I", "-m", "mine")
    package(GOOD)
    commit()
    package(POOR)
    status, text = against()
    assert (status, "mine at HEAD used lib/mine/core.py from the working tree" in text) == (2, True), text


@pytest.mark.parametrize(("installed", "is_certain"), [(POOR, True), (GOOD, True), (POOR, False)])
def test_an_installed_copy_of_the_package_is_refused(against, tree, scratch, installed, is_certain):
    script("wrapper", f"exec {scratch}/env/bin/python -m mine")
    suite("./wrapper")
    package(GOOD)
    commit()
    package(installed)
    install_copy(environment(scratch / "env"), tree, is_certain)
    package(POOR)
    status, text = against()
    assert (status, "lib/mine/core.py from an installed copy of mine" in text) == (2, True), text


def test_a_release_of_the_package_may_be_a_rival(against, tree):
    suite(".venv/bin/python", "-m", "mine")
    package(GOOD)
    commit()
    install_copy(environment(), tree, is_certain=False)
    package(POOR)
    assert against()[0] == 0


@needs_watch
@pytest.mark.parametrize(("wrapper", "jobs"), [("./wrapper", 1), ("../wrapper", 2)])
def test_a_wrapper_that_reaches_the_working_tree_is_refused_and_its_run_is_not_stored(
    against, tree, monkeypatch, sql, wrapper, jobs
):
    monkeypatch.setenv("SOLVER_HOME", str(tree))
    script(wrapper, 'cd "$SOLVER_HOME" && exec ./solve')
    suite(wrapper)
    answering("solve", GOOD)
    commit()
    answering("solve", POOR)
    status, text = against("--jobs", jobs, "--seed=1", "--seed=2", "--output", "../r.json", "--db=../widthbench.duckdb")
    assert (status, "mine at HEAD used solve from the working tree" in text) == (2, True), text
    assert json.loads(Path("../r.json").read_text())["verdict"] == "could not judge"
    assert sql("SELECT * FROM results WHERE label LIKE 'HEAD%'") == []


@needs_watch
def test_with_one_job_every_run_is_watched(against, tree):
    script("wrapper", f"[ $1 = 5 ] && exec {tree}/solve; echo '{GOOD}'")
    suite("./wrapper", "{seed}")
    answering("solve", GOOD)
    commit()
    answering("solve", POOR)
    assert against(*(f"--seed={seed}" for seed in range(8)))[0] == 2


def test_without_a_watch_the_paths_in_scripts_are_the_evidence(against, tree, monkeypatch):
    def refuse(_folders):
        raise OSError("only Linux can do that")

    monkeypatch.setattr(witness, "FileWatch", refuse)
    script("wrapper", f"exec {tree}/solve")
    suite("./wrapper")
    answering("solve", GOOD)
    commit()
    status, text = against()
    assert (status, "was not watched: only Linux" in text) == (0, True), text
    answering("solve", POOR)
    assert "used solve from the working tree" in against()[1]


@pytest.mark.parametrize("way", ["path", "link"])
def test_the_path_and_links_in_the_repository_lead_into_the_revision(against, tree, monkeypatch, way):
    monkeypatch.setenv("PATH", f"{tree}/bin{os.pathsep}{os.environ['PATH']}")
    Path("link").symlink_to(tree / "bin/solve")
    suite("solve" if way == "path" else "./link")
    answering("bin/solve", GOOD)
    commit()
    answering("bin/solve", POOR)
    status, text = against()
    assert (status, CAUGHT in text) == (1, True), text


def test_a_copy_that_was_installed_outside_is_refused(against, scratch):
    suite(scratch / "solve")
    answering("solve", GOOD)
    commit()
    answering("solve", POOR)
    shutil.copy("solve", scratch)
    status, text = against()
    assert (status, "is a copy of the working tree's solve" in text) == (2, True), text


def test_a_binary_that_only_the_working_tree_has_is_refused_once_its_sources_may_differ(against, tree):
    shutil.copy(shutil.which("echo"), "echo.so")
    script("wrapper", f"{tree}/echo.so '{GOOD}'")
    suite("./wrapper")
    for name in ("solve.c", "plot.py"):
        put(name, "")
    commit()
    put("plot.py", "changed")
    assert against()[0] == 0
    put("solve.c", "changed")
    status, text = against()
    assert (status, "used echo.so from the working tree" in text, "--build-both" in text) == (2, True, True), text


def test_a_committed_binary_that_nobody_rebuilt_is_refused(against):
    shutil.copy(shutil.which("echo"), "echo")
    suite("./echo", GOOD)
    for name in ("echo.c", "unrelated.c"):
        put(name, "")
    commit()
    put("unrelated.c", "changed")
    assert against()[0] == 0
    put("echo.c", "changed")
    status, text = against()
    assert (status, "the same echo for mine, although echo.c differs" in text) == (2, True), text


@needs_watch
def test_instances_data_unchanged_code_and_other_peoples_code_may_come_from_the_working_tree(
    against, tree, scratch, monkeypatch
):
    monkeypatch.setattr(sitecustomize, "__file__", str(tree / "ours.py"))
    used = "ours.py path.gr table.csv cache.bin same.sh .venv/tool.py theirs/tool.py deps/tool.py"
    script("solve", f"cd {tree}; cat {used} >/dev/null && echo x >> journal && echo '{GOOD}'")
    answering(scratch / "rival", GOOD)
    suite("./solve")
    put("own.toml", Path("own.toml").read_text() + f'\n[[solvers]]\nname = "rival"\ncommand = ["{scratch}/rival"]')
    for name in ("table.csv", "same.sh", "other.c", "journal"):
        put(name, "")
    commit()
    for name in ("table.csv", "cache.bin", "other.c", ".venv/pyvenv.cfg", ".venv/tool.py", "theirs/tool.py"):
        put(name, "changed")
    put("ours.py", "")
    put("deps/tool.py", "")
    put("deps/tool-1.dist-info/RECORD", "tool.py,,")
    git("init", "theirs")
    put("path.gr", PATH + "c changed\n")
    status, text = against()
    assert status == 0, text
    assert "mine at HEAD used table.csv from the working tree, so the change to that file is not judged" in text
    assert "both sides ran the same code: rival." in text


@needs_watch
def test_a_file_that_is_opened_only_once_is_taken_for_another_programs_doing(against, tree, scratch):
    script("solve", f"[ $PWD = {tree} ] || ! mkdir {scratch}/once || cat {tree}/other.py; echo '{GOOD}'")
    suite("./solve")
    put("other.py", "pass")
    commit()
    put("other.py", "")
    assert (against()[0], (scratch / "once").exists()) == (0, True)


@needs_watch
def test_the_watch_follows_python_into_a_new_folder_of_bytecode(scratch):
    watch = FileWatch([scratch])
    put("__pycache__/mine.pyc", "")
    assert watch.take() == set()
    Path("__pycache__/mine.pyc").read_bytes()
    assert watch.take() == {scratch / "__pycache__/mine.pyc"}
    watch.close()


def test_bisect_runs_each_commits_package_and_refuses_a_wrapper_that_does_not(widthbench, tree):
    install_editable(environment(), tree)
    suite(".venv/bin/python", "-m", "mine")
    script("wrapper", f"exec {tree}/.venv/bin/python -I {tree}/lib/mine/core.py")
    for number, answer in enumerate((GOOD, POOR, POOR)):
        package(answer)
        put("number", str(number))
        commit()
    command = ("bisect", "own.toml", "--good", "HEAD~2", "--bad", "HEAD", "--threshold", 10_000)
    done = widthbench(*command)
    assert (done.status, git("rev-parse", "HEAD~").decode().strip() in done.out) == (0, True), done.err
    suite("./wrapper")
    done = widthbench(*command)
    assert (done.status, "at HEAD~2 used lib/mine/core.py from the working tree" in done.err) == (2, True), done.err
