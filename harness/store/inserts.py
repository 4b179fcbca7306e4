"""Adds results to the store."""

import os
import time
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path

import duckdb
import pandas as pd
from duckdb import DuckDBPyConnection

from harness.errors import InputError
from harness.formats.tables.known_values import KnownValue
from harness.formats.tables.reported_results import Reported
from harness.store.connection import require_intact, writing
from harness.store.outside_text import storable_row
from harness.store.rows import FinishedRun, Provenance, Request, utc_now
from harness.store.schema import INSTANCE_TABLES

_REREAD = """
CREATE OR REPLACE TEMP TABLE reread AS SELECT instance_id, instance_id || '-' || ours.digest AS new_id
FROM main.instances AS ours JOIN {0} AS theirs USING (instance_id) WHERE ours.digest != theirs.digest
"""
_RENAME = "UPDATE main.{0} AS ours SET instance_id = new_id FROM reread WHERE ours.instance_id = reread.instance_id"
_DROP_DOUBLES = "DELETE FROM main.{0} WHERE instance_id IN (SELECT new_id FROM reread)"
_FORGET_REQUESTS = """
DELETE FROM requests USING staged WHERE requests.label = staged.label AND requests.suite = staged.suite
    AND requests.solver = staged.solver AND requests.solver_fingerprint = staged.solver_fingerprint
"""


class RowsRefused(InputError):
    """The store is in order, but it does not take something in these rows."""


def prepare(
    path: Path,
    known: Mapping[str, KnownValue | None],
    requests: Collection[Request] = (),
    directions: Mapping[str, bool] | None = None,
    run_counts: Mapping[Provenance, int] | None = None,
) -> None:
    """Make the store if need be, note what is asked for and is to be run, and note or withdraw known values."""
    with writing(path) as connection:
        for problem, maximise in connection.execute("SELECT DISTINCT problem, maximise FROM instances").fetchall():
            if (directions or {}).get(problem, maximise) != maximise:
                cause = f"its runs of {problem} {'maximise' if maximise else 'minimise'}, and these would not"
                raise InputError(path, f"{cause}: delete their labels, or give the problem another name")
        if run_counts:
            shared = {"started_at": utc_now(), "pid": os.getpid()}
            plans = (
                {"batch_id": one.batch_id, "label": one.label, "machine": one.machine, "run_count": count}
                for one, count in run_counts.items()
            )
            stage(connection, (plan | shared for plan in plans))
            connection.execute("DELETE FROM plans WHERE (label, machine) IN (SELECT (label, machine) FROM staged)")
            connection.execute("INSERT INTO plans BY NAME FROM staged")
        if requests:
            moment = utc_now()
            stage(connection, ({**request._asdict(), "asked_at": moment} for request in requests))
            connection.execute(_FORGET_REQUESTS)
            connection.execute("INSERT INTO requests BY NAME FROM staged")
        if known:
            ((last,),) = connection.execute("SELECT coalesce(max(revision), 0) FROM known_values").fetchall()
            # By the time, so that the latest also wins when stores are merged.
            revision = max(last + 1, time.time_ns() // 1000)
            absent = dict.fromkeys(KnownValue._fields)
            entries = {key: entry._asdict() if entry else absent for key, entry in known.items()}
            stage(connection, ({"instance_id": key, "revision": revision, **entry} for key, entry in entries.items()))
            connection.execute("DELETE FROM known_values WHERE instance_id IN (SELECT instance_id FROM staged)")
            connection.execute("INSERT INTO known_values BY NAME FROM staged")


def add_runs(path: Path, provenance: Provenance, runs: Sequence[FinishedRun], patience_s: float) -> None:
    """Store all of the runs, or none of them."""
    with writing(path, patience_s) as connection, _blaming_the_rows(path):
        stage(connection, [provenance._asdict()])
        connection.execute(
            "INSERT INTO batches BY NAME FROM staged WHERE batch_id NOT IN (SELECT batch_id FROM batches)"
        )
        stage(connection, {run.instance.instance_id: run.instance._asdict() for run in runs}.values())
        set_apart_reread(connection, "staged")
        connection.execute("INSERT INTO instances BY NAME FROM staged ANTI JOIN instances USING (instance_id)")
        for table, files in (
            ("instance_files", {run.instance.instance_id: run.instance_gzip for run in runs if run.instance_gzip}),
            ("instance_labels", {run.instance.instance_id: run.labels_gzip for run in runs if run.labels_gzip}),
        ):
            if files:
                stage(connection, ({"instance_id": key, "gzip": content} for key, content in files.items()))
                connection.execute(f"INSERT INTO {table} BY NAME FROM staged ANTI JOIN {table} USING (instance_id)")

        ((last_id,),) = connection.execute("SELECT coalesce(max(run_id), 0) FROM runs").fetchall()
        numbered = list(enumerate(runs, last_id + 1))
        stage(
            connection,
            (
                {
                    "run_id": run_id,
                    "batch_id": provenance.batch_id,
                    **run.identity._asdict(),
                    **run.measurement._asdict(),
                    **run.circumstances._asdict(),
                }
                for run_id, run in numbered
            ),
        )
        connection.execute(
            "UPDATE runs SET superseded = true "
            "WHERE run_key IN (SELECT run_key FROM staged) OR slot_key IN (SELECT slot_key FROM staged)"
        )
        connection.execute("INSERT INTO runs BY NAME FROM staged")

        details: dict[str, list[dict[str, object]]] = {
            "solutions": [{"run_id": key, "gzip": run.solution_gzip} for key, run in numbered if run.solution_gzip],
            "certificates": [
                {"run_id": key, "gzip": run.certificate_gzip} for key, run in numbered if run.certificate_gzip
            ],
            "logs": [
                {"run_id": key, "stdout_gzip": run.logs_gzip[0], "stderr_gzip": run.logs_gzip[1]}
                for key, run in numbered
                if any(run.logs_gzip)
            ],
            "run_metrics": [
                {"run_id": key, "name": name, "value": value}
                for key, run in numbered
                for name, value in run.metrics.items()
            ],
            "traces": [{"run_id": key, **point._asdict()} for key, run in numbered for point in run.trace],
        }
        for table, rows in details.items():
            if rows:
                stage(connection, rows)
                connection.execute(f"INSERT INTO {table} BY NAME FROM staged")


@contextmanager
def _blaming_the_rows(path: Path) -> Iterator[None]:
    try:
        yield
    except (duckdb.IOException, duckdb.FatalException, duckdb.TransactionException, OSError):
        raise
    except Exception as error:
        raise RowsRefused(path, (str(error) or type(error).__name__).partition("\n")[0][:200]) from None


def add_reported(path: Path, label: str, problem: str, source: str, rows: Sequence[Reported]) -> None:
    """Store published results in place of the label's earlier rows for those solvers."""
    require_intact(path)
    with writing(path) as connection:
        if connection.execute("FROM batches WHERE label = ?", [label]).fetchall():
            raise InputError(path, f"the label {label} has checked runs: give reported results a label of their own")
        shared = {"label": label, "problem": problem, "source": source, "imported_at": utc_now()}
        stage(connection, ({**shared, **row._asdict()} for row in rows))
        connection.execute(
            "DELETE FROM reported WHERE (label, problem, solver) IN (SELECT (label, problem, solver) FROM staged)"
        )
        connection.execute("INSERT INTO reported BY NAME FROM staged")


def set_apart_reread(connection: DuckDBPyConnection, incoming: str) -> None:
    """An instance's id comes from its file, which another version of widthbench may have read as another graph.

    The stored graph then gets an id of its own, and keeps its runs.
    """
    if connection.execute(_REREAD.format(incoming)).fetchall() != [(0,)]:
        for table in INSTANCE_TABLES:
            connection.execute(_DROP_DOUBLES.format(table))
            connection.execute(_RENAME.format(table))
        connection.execute(_RENAME.format("runs"))


def stage(connection: DuckDBPyConnection, rows: Iterable[Mapping[str, object]]) -> None:
    """Offer the rows to SQL as the table `staged`."""
    # As objects, or pandas would turn a column of integers with a gap in it into floats.
    connection.register("staged", pd.DataFrame(list(map(storable_row, rows)), dtype=object))
