"""With real processes, real kills and a real limit on the size of files."""

import random
import resource
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest

from harness.errors import InputError
from harness.store import exports
from tests.support.processes import WIDTHBENCH, assert_ends, wait_for
from tests.support.stores import fill, run

ONCE_EACH = "SELECT count(*), count(DISTINCT (label, instance)) FROM results WHERE status = 'ok'"


def write_suite(count, script="echo 1 2"):
    instances = f'[[instances]]\ngenerator = "tree"\nn = 2\ncount = {count}\n'
    solver = f'[[solvers]]\nname = "mine"\ncommand = ["sh", "-c", "{script}"]\n'
    Path("suite.toml").write_text(f'problem = "twinwidth"\ntime_limit = 600\n{instances}{solver}')


def start(*options, **settings):
    return subprocess.Popen([WIDTHBENCH, "run", "suite.toml", *options], stdout=subprocess.DEVNULL, **settings)


def stored():
    try:
        return len(exports.results(Path("widthbench.duckdb")))
    except InputError:
        return 0


def test_kills_at_any_moment_lose_nothing_that_was_saved(widthbench, sql):
    write_suite(150, "sleep 0.04; echo 1 2")
    chance, saved = random.Random(1), 0
    for _ in range(3):
        with start(stderr=subprocess.DEVNULL) as batch:
            saved = wait_for(lambda before=saved: (now := stored()) > before and now)
            # Around the next write.
            time.sleep(chance.uniform(0.9, 1.1))
            batch.kill()
        assert stored() >= saved
        saved = stored()
        if saved == 150:
            break
    assert f"{saved} stored already" in widthbench("run", "suite.toml").out
    assert sql(ONCE_EACH) == sql("SELECT count(*), count(*) FROM runs") == [(150, 150)]


@pytest.mark.parametrize("room", [5_000, 700_000], ids=["at once", "midway"])
def test_a_full_disk_ends_the_batch_with_a_message_and_it_resumes(widthbench, sql, room):
    write_suite(400, "echo 1 2; od -N 2000 /dev/urandom >&2; exit 1")
    widthbench("run", "suite.toml", "--only", "tree_n2_s1", "--db", "compiled.duckdb")
    with start(
        stderr=subprocess.PIPE, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (room, room))
    ) as batch:
        errors = batch.stderr.read().decode()
    assert batch.returncode == 2
    assert "widthbench.duckdb: cannot use the store" in errors
    assert "Traceback" not in errors
    assert widthbench("run", "suite.toml").status == 0
    assert sql(ONCE_EACH) == [(400, 400)]


@pytest.mark.parametrize(("labels", "rows"), [("ab", 120), ("aa", 60)])
def test_two_batches_and_a_reader_share_a_store(sql, labels, rows):
    write_suite(60, "sleep 0.03; echo 1 2")
    batches, counts = [start("--label", label, stderr=subprocess.DEVNULL) for label in labels], []
    wait_for(stored)
    while any(batch.poll() is None for batch in batches):
        counts.append(len(exports.results(Path("widthbench.duckdb"))))
        time.sleep(0.1)
    assert [batch.returncode for batch in batches] == [0, 0]
    assert counts == sorted(counts)
    assert sql(ONCE_EACH) == [(rows, rows)]


def test_a_program_does_not_outlive_a_worker_that_is_killed(widthbench, sql):
    write_suite(1, "echo $$ > pid; kill -9 $PPID; exec sleep 600")
    widthbench("run", "suite.toml")
    assert sql("SELECT status FROM results") == [("crash",)]
    assert_ends(int(Path("pid").read_text()))


def test_nor_does_anything_that_it_started_outlive_both_the_worker_and_the_coordinator(scratch):
    daemon = f"{sys.executable} -c 'import os, time; os.setsid(); time.sleep(600)'"
    write_suite(1, f"env -i sleep 600 & a=$!; {daemon} & sleep 0.3; echo $PPID $$ $a $! > pids; wait")
    with start(stderr=subprocess.DEVNULL) as batch:
        worker, *others = map(int, wait_for(lambda: Path("pids").exists() and Path("pids").read_text()).split())
        psutil.Process(worker).suspend()
        batch.kill()
    psutil.Process(worker).kill()
    for pid in others:
        assert_ends(pid)


def test_a_store_that_is_damaged_inside_is_refused_before_anything_is_written(widthbench, scratch):
    write_suite(1)
    store = fill(scratch / "widthbench.duckdb", *(run("a", f"g{index}", index) for index in range(5000)))
    whole, refusals = store.read_bytes(), 0
    for offset in range(3 * 4096 + 100, len(whole), 2**18):
        damaged = whole[:offset] + b"damage" + whole[offset + 6 :]
        store.write_bytes(damaged)
        done = widthbench("run", "suite.toml", "--label", "new")
        if done.status:
            refusals += 1
            assert (done.status, done.err.count("\n"), store.read_bytes() == damaged) == (2, 1, True)
            assert "widthbench.duckdb: cannot use the store" in done.err
        else:
            assert stored() == 5001, "the damage was in a block that is not in use"
    assert refusals >= 2


def test_the_order_is_shuffled(widthbench, sql):
    write_suite(30)
    for label in "ab":
        widthbench("run", "suite.toml", "--label", label)
    one, other = sql("SELECT list(instance ORDER BY started_at) FROM results GROUP BY label")
    assert one != other


def test_a_dry_run_counts_what_is_left_and_writes_nothing(widthbench, scratch):
    write_suite(10)
    done = widthbench("run", "suite.toml", "--dry-run", "--jobs", 2)
    assert done.out.startswith("10 runs: 10 to do, 0 stored already\nAt worst 52 min 30 s with 2 jobs")
    assert [path.name for path in scratch.iterdir()] == ["suite.toml"]
    widthbench("run", "suite.toml", "--only", "tree_n2_s3")
    assert "9 to do, 1 stored already\nAt worst 1 h 34 min" in widthbench("run", "suite.toml", "--dry-run").out
