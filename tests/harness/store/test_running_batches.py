import os
import platform
import subprocess
from datetime import timedelta

import pytest

from harness.store.connection import writing
from harness.store.details import running_batches
from harness.store.rows import utc_now
from tests.support.processes import assert_ends
from tests.support.stores import fill, plan, run


def test_a_batch_stops_running_when_it_is_killed_and_not_only_when_it_is_collected(tmp_path):
    with subprocess.Popen(["cat"], stdin=subprocess.PIPE) as process:
        store = plan(tmp_path / "s.duckdb", process.pid)
        assert running_batches(store) == [("planned", 0, 40)]
        process.kill()
        assert_ends(process.pid)
        assert running_batches(store) == []
    assert running_batches(store) == []


@pytest.mark.parametrize(
    ("machine", "age", "is_running"),
    [
        (platform.node(), timedelta(0), True),
        (platform.node(), timedelta(days=30), False),
        ("another", timedelta(0), True),
        ("another", timedelta(hours=1), False),
    ],
    ids=["alive", "its number was reused", "elsewhere", "elsewhere and silent"],
)
def test_an_old_plan_is_not_running_whatever_process_has_its_number(tmp_path, machine, age, is_running):
    store = plan(tmp_path / "s.duckdb", os.getpid(), machine, utc_now() - age)
    assert bool(running_batches(store)) == is_running


def test_a_batch_is_running_while_runs_are_left(tmp_path):
    store = fill(plan(tmp_path / "s.duckdb", os.getpid()), run("a", "g", 1), run("a", "h", 1))
    with writing(store) as connection:
        connection.execute("UPDATE runs SET batch_id = 'planned', started_at = ?", [utc_now()])
    assert running_batches(store) == [("planned", 2, 40)]
    with writing(store) as connection:
        connection.execute("UPDATE plans SET run_count = 2")
    assert running_batches(store) == []
