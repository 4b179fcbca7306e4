"""Answers what the store holds, without reading its results."""

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

import pandas as pd

from harness.errors import EmptyStore
from harness.store.connection import reading
from harness.store.rows import StoredRun

FILTERS = """
($problem IS NULL OR problem = $problem) AND ($suite IS NULL OR suite = $suite) AND ($label IS NULL OR label = $label)
"""
_CONTENTS = """
SELECT problem, suite, label FROM (
    SELECT problem, suite, label, started_at FROM (
        SELECT DISTINCT batch_id, problem, suite FROM runs JOIN instances USING (instance_id) WHERE NOT superseded
    ) JOIN batches USING (batch_id)
    UNION ALL
    SELECT problem, suite, label, imported_at FROM runs JOIN (
        SELECT DISTINCT instance_id, problem, label, imported_at
        FROM reported JOIN (SELECT instance_id, problem, name AS instance FROM instances) USING (problem, instance)
    ) USING (instance_id) WHERE NOT superseded
) GROUP BY ALL ORDER BY max(started_at) DESC, problem, suite, label
"""
_UNFINISHED = """
SELECT DISTINCT label FROM plans
WHERE run_count > (SELECT count(*) FROM runs WHERE batch_id = plans.batch_id AND started_at >= plans.started_at)
"""
_STORED = """
SELECT run_key, solver_fingerprint, repeatable, slot_key, status, value,
    coalesce(solve_s, 0) - coalesce(queued_s, 0)
FROM runs JOIN batches USING (batch_id)
WHERE NOT superseded AND list_contains($labels, label) ORDER BY runs.started_at, run_id
"""


def contents(path: Path) -> pd.DataFrame:
    """Return the problems, suites and labels that have runs, the newest first."""
    with reading(path) as connection:
        return connection.execute(_CONTENTS).df()


def unfinished_labels(path: Path) -> set[str]:
    """Return the labels whose last command is still running, or was stopped before it had made all its runs."""
    with reading(path) as connection:
        return {label for (label,) in connection.execute(_UNFINISHED).fetchall()}


def stored_runs(path: Path, labels: Sequence[str]) -> dict[str, StoredRun]:
    """Return the current runs of these labels by their keys."""
    with suppress(EmptyStore), reading(path) as connection:
        rows = connection.execute(_STORED, {"labels": list(labels)}).fetchall()
        return {key: StoredRun(*rest) for key, *rest in rows}
    return {}


def proofs_in(path: Path, label: str) -> list[tuple[str, str, str, str]]:
    """Return the problem, solver, instance and instance id of each run that is optimal."""
    with reading(path) as connection:
        query = "SELECT DISTINCT problem, solver, instance, instance_id FROM run_details WHERE label = ? AND optimal"
        return connection.execute(query, [label]).fetchall()


def instance_names(path: Path, problem: str) -> set[str]:
    with suppress(EmptyStore), reading(path) as connection:
        return {
            name for (name,) in connection.execute("SELECT name FROM instances WHERE problem = ?", [problem]).fetchall()
        }
    return set()
