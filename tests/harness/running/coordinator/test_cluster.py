"""Against a scheduler and workers of the test's own, on loopback."""

import json
import shutil
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path
from types import SimpleNamespace

import pytest

from harness.running.coordinator.parcels import packed
from harness.running.coordinator.plan import plan_runs
from harness.suites.suite_files import read_suites
from tests.support.processes import WIDTHBENCH, assert_ends, wait_for

pytest.importorskip("distributed")

SUITE = """
problem = "twinwidth"
time_limit = {limit}
seeds = {seeds}
[[instances]]
files = "graphs/*"
"""
OTHERS = """
[[instances]]
generator = "tree"
n = 4
[[solvers]]
name = "greedy"
[[solvers]]
name = "program"
command = ["../bin/solve.sh"]
needs = "answers"
[[solvers]]
name = "function"
function = "solve.py:solve"
[[solvers]]
name = "wrong"
command = ["echo", "1 2"]
[[solvers]]
name = "hangs"
command = ["sleep", "600"]
"""


def write_project(root, rest=OTHERS, limit=1, seeds=(1,)):
    files = {
        "suite/own.toml": SUITE.format(limit=limit, seeds=list(seeds)) + rest,
        "suite/graphs/path.gr": "p tww 4 3\n1 2\n2 3\n3 4\n",
        "suite/answers/only": "1 2\n1 3\n1 4\n",
        "suite/solve.py": "from helper import solve",
        "suite/helper.py": "def solve(graph): return [(0, 1), (0, 2), (0, 3)]",
        "bin/solve.sh": "#!/bin/sh\ncat answers/only\n",
    }
    for name, content in files.items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_text(content)
    (root / "bin/solve.sh").chmod(0o755)
    return root / "suite/own.toml"


@pytest.fixture
def cluster(tmp_path_factory):
    folder = tmp_path_factory.mktemp("cluster")
    with ExitStack() as stack:

        def start(*words):
            quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
            options = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
            process = stack.enter_context(
                subprocess.Popen([sys.executable, "-m", "dask", *words, *options], cwd=folder, **quiet)
            )
            stack.callback(process.kill)
            return process

        scheduler, file = start("scheduler", "--port", "0", "--scheduler-file", "at.json"), folder / "at.json"
        address = json.loads(wait_for(lambda: file.exists() and file.read_text().endswith("}") and file.read_text()))[
            "address"
        ]
        yield SimpleNamespace(
            address=address,
            scheduler=scheduler,
            add_worker=lambda kind="--no-nanny": start(
                "worker", address, "--nthreads", "1", kind, "--local-directory", folder
            ),
        )


def test_a_parcel_needs_none_of_the_coordinators_files(tmp_path):
    runs = plan_runs(read_suites(write_project(tmp_path / "project")), "label", False).runs.values()
    parcels = [packed(run) for run in runs if run.source.name == "path" and run.entrant.name in ("program", "function")]
    shutil.rmtree(tmp_path / "project")
    results = [parcel.perform(lambda: False) for parcel in parcels]
    assert [(one.instance.name, one.instance.family, one.measurement.value) for one in results] == [
        ("path", "graphs", 1)
    ] * 2


def test_the_cluster_gives_the_same_rows_under_the_same_limits_and_checks(widthbench, sql, scratch, cluster):
    suite = write_project(scratch)
    Path("suite/graphs/bad.gr").write_text("p tww 2 1\n1 3\n")
    cluster.add_worker(), cluster.add_worker()
    done = widthbench("run", suite, "--label", "far", "--scheduler", cluster.address)
    widthbench("run", suite, "--label", "near", "--jobs", 2)

    assert done.status == 2
    assert "graphs/bad.gr:2: vertex 3 is not in 1..2" in done.err
    far, near = (
        sql(f"SELECT solver, instance, status, value FROM results WHERE label = '{label}' ORDER BY ALL")
        for label in ("far", "near")
    )
    assert far == near
    assert sorted(status for _, _, status, _ in far) == ["invalid"] * 2 + ["ok"] * 6 + ["timeout"] * 2


def test_a_solver_sees_the_same_environment_under_a_nanny(widthbench, scratch, cluster):
    solver = f'[[solvers]]\nname = "env"\ncommand = ["sh", "-c", "env > {scratch}/seen"]'
    cluster.add_worker("--nanny")
    seen = []
    for options in (["--label", "near"], ["--label", "far", "--scheduler", cluster.address]):
        widthbench("run", write_project(scratch, solver), *options)
        varying = ("PWD=", "OLDPWD=", "WIDTHBENCH_WORKER=", "PYTEST_CURRENT_TEST=")
        seen.append({line for line in Path("seen").read_text().splitlines() if not line.startswith(varying)})
    assert seen[0] == seen[1]


def gated(scratch):
    """The first run with seed 3 waits for ever."""
    script = f"[ $0 = 3 ] && [ ! -e {scratch}/pid ] && echo $$ > {scratch}/pid && exec sleep 600; cat answers/only"
    solver = f'[[solvers]]\nname = "gate"\ncommand = ["sh", "-c", "{script}", "{{seed}}"]\nneeds = "answers"'
    return write_project(scratch, solver, 600, range(12))


def waiting_program():
    return int(wait_for(lambda: Path("pid").exists() and Path("pid").read_text()))


def test_when_a_worker_is_killed_mid_run_every_run_is_stored_exactly_once(sql, scratch, cluster):
    doomed = cluster.add_worker()
    with subprocess.Popen([WIDTHBENCH, "run", gated(scratch), "--scheduler", cluster.address]) as batch:
        try:
            program = waiting_program()
            doomed.kill()
            cluster.add_worker()
            assert batch.wait(240) == 0
        finally:
            batch.kill()
    assert_ends(program)
    assert sql("SELECT seed, status FROM runs ORDER BY seed") == [(seed, "ok") for seed in range(12)]


def test_when_the_scheduler_is_lost_the_batch_ends_and_resumes(widthbench, sql, scratch, cluster):
    worker, suite = cluster.add_worker(), gated(scratch)
    with subprocess.Popen([WIDTHBENCH, "run", suite, "--scheduler", cluster.address], stderr=subprocess.PIPE) as batch:
        try:
            waiting_program()
            cluster.scheduler.kill()
            errors = batch.communicate(timeout=240)[1].decode()
        finally:
            batch.kill()
    worker.kill()
    assert batch.returncode == 2
    assert "lost the scheduler" in errors
    assert "Traceback" not in errors
    widthbench("run", suite)
    assert sql("SELECT count(*), count(DISTINCT seed) FROM runs") == [(12, 12)]


def test_a_worker_with_other_code_is_refused(widthbench, scratch, cluster, monkeypatch):
    cluster.add_worker()
    monkeypatch.setattr("harness.running.coordinator.cluster.code_fingerprint", lambda: "edited")
    done = widthbench("run", write_project(scratch), "--scheduler", cluster.address)
    assert done.status == 2
    assert "install the same one on every machine" in done.err
