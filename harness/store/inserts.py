"""Adds results to the store."""

import time
from collections.abc import Collection, Iterable, Mapping, Sequence
from pathlib import Path

import pandas as pd
from duckdb import DuckDBPyConnection

from harness.formats.tables.known_values import KnownValue
from harness.store.connection import writing
from harness.store.rows import FinishedRun, Provenance, Request, utc_now

_ADD_INSTANCE_FILES = "INSERT INTO instance_files BY NAME FROM staged ANTI JOIN instance_files USING (instance_id)"
_FORGET_REQUESTS = """
DELETE FROM requests USING staged WHERE requests.label = staged.label AND requests.suite = staged.suite
    AND requests.solver = staged.solver AND requests.solver_fingerprint = staged.solver_fingerprint
"""


def prepare(path: Path, known: Mapping[str, KnownValue | None], requests: Collection[Request] = ()) -> None:
    """Make the store if need be, note what is asked for, and note or withdraw known values by instance id."""
    with writing(path) as connection:
        if requests:
            moment = utc_now()
            _stage(connection, ({**request._asdict(), "asked_at": moment} for request in requests))
            connection.execute(_FORGET_REQUESTS)
            connection.execute("INSERT INTO requests BY NAME FROM staged")
        if known:
            ((last,),) = connection.execute("SELECT coalesce(max(revision), 0) FROM known_values").fetchall()
            # By the time, so that the latest also wins when stores are merged.
            revision = max(last + 1, time.time_ns() // 1000)
            absent = dict.fromkeys(KnownValue._fields)
            entries = {key: entry._asdict() if entry else absent for key, entry in known.items()}
            _stage(connection, ({"instance_id": key, "revision": revision, **entry} for key, entry in entries.items()))
            connection.execute("DELETE FROM known_values WHERE instance_id IN (SELECT instance_id FROM staged)")
            connection.execute("INSERT INTO known_values BY NAME FROM staged")


def add_runs(path: Path, provenance: Provenance, runs: Sequence[FinishedRun], patience_s: float) -> None:
    """All or nothing."""
    with writing(path, patience_s) as connection:
        _stage(connection, [provenance._asdict()])
        connection.execute(
            "INSERT INTO batches BY NAME FROM staged WHERE batch_id NOT IN (SELECT batch_id FROM batches)"
        )
        _stage(connection, {run.instance.instance_id: run.instance._asdict() for run in runs}.values())
        connection.execute("INSERT INTO instances BY NAME FROM staged ANTI JOIN instances USING (instance_id)")
        if files := {run.instance.instance_id: run.instance_gzip for run in runs if run.instance_gzip}:
            _stage(connection, ({"instance_id": key, "gzip": content} for key, content in files.items()))
            connection.execute(_ADD_INSTANCE_FILES)

        ((last_id,),) = connection.execute("SELECT coalesce(max(run_id), 0) FROM runs").fetchall()
        numbered = list(enumerate(runs, last_id + 1))
        _stage(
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
            "traces": [{"run_id": key, **point._asdict()} for key, run in numbered for point in run.trace],
        }
        for table, rows in details.items():
            if rows:
                _stage(connection, rows)
                connection.execute(f"INSERT INTO {table} BY NAME FROM staged")


def _stage(connection: DuckDBPyConnection, rows: Iterable[Mapping[str, object]]) -> None:
    # As objects, or pandas would turn a column of integers with a gap in it into floats.
    connection.register("staged", pd.DataFrame(list(rows), dtype=object))
