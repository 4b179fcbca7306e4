"""Lists, renames and deletes labels."""

import shutil
from pathlib import Path

from duckdb import DuckDBPyConnection

from harness.errors import InputError
from harness.scratch import scratch_folder
from harness.store.claims import claimed
from harness.store.connection import quoted, reading, require_intact, writing
from harness.store.inserts import stage
from harness.store.rows import RunIdentity, keys_of
from harness.store.schema import INSTANCE_TABLES, RUN_TABLES
from solvers.specs import unknown

_ADVICE = "wait until it ends, or stop it"
_LABELLED = ("batches", "requests", "plans", "reported")
_LIST = """
SELECT label, max(batches.started_at) AS date,
    list(DISTINCT left(git_commit, 7) || if(git_dirty, ' with edits', '')) FILTER (git_commit NOTNULL) AS commits,
    list(DISTINCT suite) AS suites, count(*) FILTER (NOT superseded) AS runs,
    count(*) FILTER (NOT superseded AND status != 'ok') AS failures, count(DISTINCT solver) AS solvers,
    false AS reported
FROM runs JOIN batches USING (batch_id) GROUP BY label
UNION ALL
SELECT label, max(imported_at), [], list(DISTINCT source), count(*), count(*) - count(value),
    count(DISTINCT solver), true
FROM reported GROUP BY label
ORDER BY date, label
"""
_IDENTITIES = f"""
SELECT run_id, problem, name, {", ".join(f"runs.{name}" for name in RunIdentity._fields)}
FROM runs JOIN batches USING (batch_id) JOIN instances USING (instance_id) WHERE label = ?
"""
# A known value serves every instance with the same content, so it stays as long as one of those has runs.
_UNUSED_INSTANCES = """
CREATE TEMP TABLE unused AS SELECT instance_id FROM instances ANTI JOIN runs USING (instance_id)
WHERE instance_id NOT IN (SELECT instance_id FROM known_values) OR (problem, digest) NOT IN (
    SELECT (problem, digest) FROM instances SEMI JOIN runs USING (instance_id)
)
"""


def list_labels(path: Path) -> list[dict[str, object]]:
    """Return a row for each label, the oldest first."""
    with reading(path) as connection:
        return connection.sql(_LIST).to_arrow_table().to_pylist()


def rename_label(path: Path, old: str, new: str) -> None:
    """A run's keys come from its label, so they are made anew. The new name then resumes, and the old starts afresh."""
    require_intact(path)
    with writing(path) as connection:
        require_idle(path, old, new)
        if new in _require_label(connection, path, old):
            raise InputError(path, f"there is a label {new} already")
        rows = connection.execute(_IDENTITIES, [old]).fetchall()
        keys = [(run_id, *keys_of(new, problem, name, RunIdentity(*rest))) for run_id, problem, name, *rest in rows]
        if keys:
            stage(connection, (dict(zip(("run_id", "key", "slot"), row, strict=True)) for row in keys))
            connection.execute(
                "UPDATE runs SET run_key = key, slot_key = slot FROM staged WHERE runs.run_id = staged.run_id"
            )
        for table in _LABELLED:
            connection.execute(f"UPDATE {table} SET label = ? WHERE label = ?", [new, old])


def delete_label(path: Path, label: str) -> str | None:
    """Delete it in one transaction. Return why the file could not then be made smaller, if it could not."""
    require_intact(path)
    with writing(path) as connection:
        require_idle(path, label)
        _require_label(connection, path, label)
        doomed = "SELECT run_id FROM runs JOIN batches USING (batch_id) WHERE label = ?"
        connection.execute(f"CREATE TEMP TABLE doomed AS {doomed}", [label])
        for table in RUN_TABLES:
            connection.execute(f"DELETE FROM {table} WHERE run_id IN (FROM doomed)")
        for table in _LABELLED:
            connection.execute(f"DELETE FROM {table} WHERE label = ?", [label])
        connection.execute(_UNUSED_INSTANCES)
        if claimed(path, "instance") & {key for (key,) in connection.execute("FROM unused").fetchall()}:
            raise InputError(path, f"a running command needs instances that would go with {label}: {_ADVICE}")
        for table in (*INSTANCE_TABLES, "known_values"):
            connection.execute(f"DELETE FROM {table} WHERE instance_id IN (FROM unused)")
    return _compact(path)


def require_idle(path: Path, *labels: str) -> None:
    for label in claimed(path, "label").intersection(labels):
        raise InputError(path, f"a running command is writing to the label {label}: {_ADVICE}")


def _compact(path: Path) -> str | None:
    """DuckDB keeps the space of deleted rows. So a copy takes the file's place, while both of its locks are held."""
    try:
        with scratch_folder(path.resolve().parent) as folder, writing(path) as connection:
            copy = folder / "store.duckdb"
            connection.commit()
            connection.execute("CHECKPOINT")
            ((name,),) = connection.execute("SELECT current_database()").fetchall()
            connection.execute(f"ATTACH {quoted(f'duckdb:{copy}')} AS widthbench_copy")
            connection.execute(f'COPY FROM DATABASE "{name.replace(chr(34), 2 * chr(34))}" TO widthbench_copy')
            connection.execute("CHECKPOINT widthbench_copy; DETACH widthbench_copy")
            shutil.copymode(path, copy)
            copy.replace(path.resolve())
            connection.begin()
    except InputError as error:
        return error.cause
    except OSError as error:
        return error.strerror
    return None


def _require_label(connection: DuckDBPyConnection, path: Path, label: str) -> list[str]:
    """Return all labels, of which this must be one."""
    labels = [
        name for (name,) in connection.execute("SELECT label FROM batches UNION SELECT label FROM reported").fetchall()
    ]
    if label not in labels:
        raise InputError(path, str(unknown("label", label, labels)))
    return labels
