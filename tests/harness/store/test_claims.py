"""What a running batch relies on is neither renamed nor deleted."""

import subprocess
from pathlib import Path

from harness.cli.shared.progress import ProgressBar
from harness.cli.shared.selection import Selection
from harness.running.coordinator.batch import open_batch
from harness.running.coordinator.plan import plan_runs
from harness.running.provenance import describe_batch
from tests.support.processes import WIDTHBENCH, wait_for
from tests.support.stores import fill, run

STORE = Path("widthbench.duckdb")
SCRIPT = "if [ -e hold ]; then touch held; sleep 600; fi; echo 1 2"
SOLVER = f'[[solvers]]\nname = "mine"\ncommand = ["sh", "-c", "{SCRIPT}"]\n'


def write_suite():
    Path("suite.toml").write_text(
        f'problem = "twinwidth"\ntime_limit = 600\n[[instances]]\ngenerator = "tree"\nn = 2\n{SOLVER}'
    )


def test_a_running_batch_protects_its_label_and_instances_until_it_is_killed(widthbench, scratch, sql):
    write_suite()
    widthbench("run", "suite.toml", "--label", "same-instances")
    fill(STORE, run("a", "g", 1), label="unrelated")
    fill(STORE, run("a", "h", 1), label="live")
    Path("hold").touch()
    Path("link.duckdb").symlink_to(STORE)
    with subprocess.Popen([WIDTHBENCH, "run", "suite.toml", "--label", "live", "--db", "link.duckdb"]) as batch:
        try:
            wait_for(Path("held").exists)
            for words in ("rename live new", "rename unrelated live", "delete live", "delete same-instances --yes"):
                done = widthbench("labels", *words.split())
                assert (done.status, "a running command" in done.err) == (2, True), words
            assert sql("SELECT count(*), (SELECT count(*) FROM instance_files) FROM results") == [(3, 1)]
            assert widthbench("labels", "rename", "same-instances", "other").status == 0
            assert widthbench("labels", "delete", "unrelated", "--yes").status == 0
        finally:
            batch.kill()
    assert widthbench("labels", "rename", "live", "new").status == 0
    assert widthbench("labels", "delete", "other", "--yes").status == 0
    assert not list(scratch.glob(".widthbench-*"))


def test_all_labels_of_a_batch_are_live_before_between_and_after_its_plans(widthbench, scratch):
    """`regress` has two labels, and repeats runs after its plan is complete."""
    write_suite()
    fill(STORE, run("a", "g", 1), label="spare")
    fill(other := Path("other.duckdb"), run("a", "g", 1), label="old")
    with open_batch([describe_batch(label, 1) for label in ("old", "new")], STORE, bar := ProgressBar()) as batch:
        assert "a running command" in widthbench("labels", "rename", "spare", "new").err
        batch.run(plan_runs(Selection(["suite.toml"]).suites, "old", False))
        batch.save()
        bar.progress.stop()
        assert "a running command" in widthbench("labels", "delete", "old", "--yes").err
        assert widthbench("labels", "delete", "old", "--yes", "--db", other).status == 0
    assert widthbench("labels", "rename", "old", "new").status == 0
    assert not list(scratch.glob(".widthbench-*"))
