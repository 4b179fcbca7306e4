import os
import signal
import subprocess
import sys
import threading
import time
from dataclasses import replace

import duckdb
import pytest

from harness.errors import EmptyStore, InputError, UsageError
from harness.store import exports, schema
from harness.store.connection import StoreBusy
from harness.store.recorder import Recorder
from tests.support.processes import wait_for
from tests.support.stores import fill, know, provenance, run
from widthbench import results


@pytest.fixture
def store(scratch):
    return scratch / "widthbench.duckdb"


def test_the_results_view_has_its_public_columns(store, sql):
    fill(store, run("a", "g", 5))
    assert " ".join(row[0] for row in sql("DESCRIBE results")) == (
        "label suite problem instance n m solver seed time_limit_s status value bound optimal "
        "solve_s cpu_s peak_mb machine started_at message exit_status"
    )


def test_text_and_large_numbers_come_back_as_they_went_in(store, sql):
    name = "x'); DROP TABLE runs; -- é"
    fill(store, run(name, name, 2**53 + 1, seed=2**63 - 1), run("b", "g", None, status="crash"), label=name)
    assert sql("SELECT label, solver, instance, value, seed FROM results WHERE status = 'ok'") == [
        (name, name, name, 2**53 + 1, 2**63 - 1)
    ]


@pytest.mark.parametrize(("problem", "better"), [("mhv", 6), ("treewidth", 4)])
def test_a_claim_stands_until_any_run_on_the_same_content_beats_it(store, sql, problem, better):
    claim = "SELECT optimal, message FROM results WHERE solver = 'claimant'"
    fill(store, run("claimant", "g", 5, problem, bound=5), run("other", "g", better, problem, digest="another graph"))
    assert sql(claim) == [(True, None)]
    fill(store, run("other", "renamed", better, problem, digest="g"), label="later")
    assert sql(claim) == [(False, f"refuted: the bound is 5, but {better} is attained")]


def test_a_known_value_refutes_a_bound_until_it_is_corrected(store, sql):
    fill(store, run("a", "g", 3, bound=5))
    know(store, "g", 6)
    assert sql("SELECT message FROM results") == [("refuted: the bound is 5, but 6 is given as known",)]
    know(store, "g", 3, "optimum")
    assert sql("SELECT optimal, message FROM results") == [(False, None)]


def test_an_older_store_is_migrated_whole_even_by_a_reader(store, sql, monkeypatch):
    fill(store, run("a", "g", 5))
    before = sql("FROM results")
    monkeypatch.setattr(schema, "MIGRATIONS", [*schema.MIGRATIONS, "ALTER TABLE runs ADD COLUMN extra INT DEFAULT 7"])
    assert len(exports.results(store)) == 1
    assert sql("FROM results") == before
    assert sql("SELECT extra, version FROM run_details, store_format") == [(7, len(schema.MIGRATIONS))]


def test_a_migration_that_fails_changes_nothing(store, sql, monkeypatch):
    fill(store, run("a", "g", 5))
    monkeypatch.setattr(schema, "MIGRATIONS", [*schema.MIGRATIONS, "DELETE FROM runs; SELECT * FROM absent"])
    with pytest.raises(InputError, match="absent"):
        exports.results(store)
    assert sql("SELECT value, version FROM results, store_format") == [(5, len(schema.MIGRATIONS) - 1)]


def execute(path, statement):
    with duckdb.connect(path) as connection:
        connection.execute(statement)


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (
            lambda path: execute(fill(path, run("a", "g", 5)), "UPDATE store_format SET version = 99"),
            "newer widthbench",
        ),
        (lambda path: execute(path, "CREATE TABLE mine (x INT)"), "not a widthbench store"),
        (lambda path: path.write_text("a,b\n1,2\n"), "not a DuckDB file"),
        (lambda path: path.write_bytes(fill(path, run("a", "g", 5)).read_bytes()[:13000]), "cannot use the store"),
    ],
)
def test_what_is_not_a_usable_store_is_refused_and_left_alone(store, make, cause):
    make(store)
    before = store.read_bytes()
    for use in (exports.results, lambda path: fill(path, run("b", "g", 5))):
        with pytest.raises(InputError, match=cause):
            use(store)
    assert store.read_bytes() == before


def test_reading_makes_no_store_and_an_empty_file_can_become_one(store):
    with pytest.raises(EmptyStore):
        exports.results(store)
    assert not list(store.parent.iterdir())
    store.touch()
    assert len(exports.results(fill(store, run("a", "g", 5)))) == 1


def test_results_wait_while_another_program_holds_the_store(store, sql):
    fill(store, run("a", "g", 5))
    hold = "import duckdb, sys; held = duckdb.connect(sys.argv[1], read_only=True); print(flush=True); sys.stdin.read()"
    warnings = []
    with subprocess.Popen([sys.executable, "-c", hold, store], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as holder:
        holder.stdout.readline()
        with Recorder(store, provenance(), warnings.append) as recorder:
            recorder.add(replace(run("b", "g", 5), solution_gzip=b"\0\xff"))
            wait_for(lambda: warnings)
            holder.stdin.close()
    assert "another program holds the store open" in warnings[0]
    assert sql("SELECT solver, gzip FROM runs JOIN solutions USING (run_id)") == [("b", b"\0\xff")]


def test_giving_up_the_wait_says_what_was_lost(store, monkeypatch):
    def busy(*_, **__):
        time.sleep(0.01)
        raise StoreBusy(store)

    monkeypatch.setattr("harness.store.recorder.add_runs", busy)
    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    interrupt = threading.Timer(0.5, os.kill, (os.getpid(), signal.SIGINT))
    with (
        pytest.raises(UsageError, match="the last 1 results are not saved"),
        Recorder(store, provenance(), lambda _: interrupt.start()) as recorder,
    ):
        recorder.add(run("a", "g", 5))
    signal.signal(signal.SIGINT, handler)


@pytest.mark.parametrize(
    "opening",
    [
        lambda path: duckdb.connect(path),
        lambda path: duckdb.connect(path, read_only=True),
        lambda path: duckdb.connect(path, config={"threads": 1}),
        lambda path: duckdb.connect().execute(f"ATTACH '{path}' (READ_ONLY)"),
    ],
)
def test_reading_beside_the_users_own_connection_works_and_leaves_it_its_lock(store, opening):
    fill(store, run("a", "g", 5))
    with opening(store):
        assert results(store)["value"].tolist() == [5]
        with pytest.raises(StoreBusy):
            fill(store, run("b", "g", 5))
        writer = subprocess.run(
            [sys.executable, "-c", "import duckdb, sys; duckdb.connect(sys.argv[1])", store], capture_output=True
        )
        assert b"Could not set lock" in writer.stderr


def test_it_sees_what_that_connection_has_committed(store):
    with duckdb.connect(fill(store, run("a", "g", 5))) as own:
        own.execute("UPDATE runs SET value = 6")
        assert results(store)["value"].tolist() == [6]


def test_a_file_that_was_once_read_as_another_graph_keeps_both_apart(widthbench, scratch, sql):
    (scratch / "out.x").write_text("% bip unweighted\n1 1\n1 2\n")
    command = ("run", "--problem", "treewidth", "out.x", "--solver", "min-degree", "--label")
    widthbench(*command, "old")
    with duckdb.connect("widthbench.duckdb") as connection:
        connection.execute("UPDATE instances SET n = 2, digest = 'misread'")
    widthbench(*command, "new")
    assert sql("SELECT label, n FROM results ORDER BY 1") == [("new", 3), ("old", 2)]
