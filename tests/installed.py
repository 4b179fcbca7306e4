"""Installs widthbench into a new environment elsewhere, and uses it as a stranger would. `make wheel` runs it.

It works in a folder whose own modules have our packages' names, and the environment must stay as it was installed.
"""

import argparse
import os
import subprocess
import sys
import sysconfig
import tempfile
from pathlib import Path

from solvers.compiler.fingerprints import ROOT
from tests.support.browser import chromium, served, wait_until_drawn, why_no_browser

PIP = ["-m", "pip", "--quiet", "--disable-pip-version-check"]
QUICK = ["--solver", "min-fill", "--solver", "balanced", "--solver", "example"]
API = "import networkx, widthbench; print(widthbench.solve('treewidth', networkx.petersen_graph(), 'min-fill').value)"


def install(work, from_git, is_whole):
    subprocess.run([sys.executable, "-m", "venv", work / "venv"], check=True)
    if not from_git:
        subprocess.run([sys.executable, *PIP, "wheel", "--no-deps", "--wheel-dir", work, ROOT], check=True)
    source = f"git+{ROOT.as_uri()}" if from_git else next(work.glob("*.whl"))
    subprocess.run(
        [work / "venv/bin/python", *PIP, "install", source, *([] if is_whole else ["--no-deps"])], check=True
    )
    if not is_whole:
        # The libraries alone: the .pth file there, which leads to the checkout, is not followed from here.
        (next(work.glob("venv/lib/*/site-packages")) / "libraries.pth").write_text(sysconfig.get_path("purelib"))


def state_of(folder):
    return {path: path.stat().st_mtime_ns for path in folder.rglob("*") if path.is_file()}


def use(work, is_whole):
    folder, command = work / "project", work / "venv/bin/widthbench"
    (folder / "solvers").mkdir(parents=True)
    for name in ("solvers/__init__.py", "harness.py", "dashboard.py"):
        (folder / name).write_text("raise SystemExit('the wrong module')")
    where = {
        "cwd": folder,
        "env": os.environ
        | {
            "PYTHONPATH": str(folder),
        },
    }

    def call(*words, status=0):
        done = subprocess.run(words, capture_output=True, text=True, **where)
        assert done.returncode == status, done.stderr
        return done.stdout + done.stderr

    summary = (
        call(command, "run", "demo", "--jobs", "2", *([] if is_whole else QUICK))
        .partition(" new runs ")[2]
        .partition(")")[0]
    )
    assert " ok" in summary and "crash" not in summary and "invalid" not in summary, summary
    advice = call(command, "run", "examples/own.toml", status=2).partition("run: ")[2]
    call("sh", "-c", advice)
    assert "32 runs" in call(command, "run", "examples/own.toml", "--dry-run")
    assert "pace2020" in call(command, "suites")
    assert "report.html" in call(command, "report", "--output", "report.html")
    if is_whole:
        assert "'smac>=" in call(command, "tune", "demo", "--solver", "tuple-dp", status=2)
    assert call(work / "venv/bin/python", "-c", API) == "4\n"
    assert str(work.name) in call(work / "venv/bin/python", "-c", "import widthbench; print(widthbench.__file__)")
    with served("widthbench.duckdb", command, **where) as server:
        if reason := why_no_browser():
            print(f"The dashboard answers, but is not visited: {reason}")
            return
        with chromium() as browser:
            page = browser.new_page()
            page.goto(server.url)
            wait_until_drawn(page, "Overview")
            page.get_by_role("link", name="Leaderboard").click()
            wait_until_drawn(page, "Leaderboard")
            assert page.get_by_test_id("stDataFrame").count()


parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("--git", action="store_true", help="install the last commit by pip's git+file, and not a wheel")
parser.add_argument("--whole", action="store_true", help="install the libraries too, and run all of the demo")
arguments = parser.parse_args()
with tempfile.TemporaryDirectory() as temporary:
    install(Path(temporary), arguments.git, arguments.whole)
    before = state_of(Path(temporary, "venv"))
    use(Path(temporary), arguments.whole)
    assert state_of(Path(temporary, "venv")) == before
print("The installed package works.")
