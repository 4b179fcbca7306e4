"""Reads results from the store."""

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

import pandas as pd

from harness.store.connection import EmptyStore, reading
from harness.store.rows import StoredRun

FILTERS = """
($problem IS NULL OR problem = $problem) AND ($suite IS NULL OR suite = $suite) AND ($label IS NULL OR label = $label)
"""
_NUMBERS = ("value", "bound", "best", "best_checked", "known_optimum")
_RUNS = f"""
SELECT label, batch_started_at, machine, suite, problem, maximise, instance, family, n, digest, solver, seed,
    time_limit_s, memory_limit_mb, status, {", ".join(f"{name}::DOUBLE AS {name}" for name in _NUMBERS)},
    optimal, refuted, solver_fingerprint, solve_s, if(status = 'ok', NULL, message) AS message
FROM run_details WHERE {FILTERS}
"""
_MEASUREMENTS = f"""
SELECT suite, problem, maximise, instance, digest, solver, seed, time_limit_s, memory_limit_mb, status,
    value::DOUBLE AS value, optimal, refuted, repeatable, cut_short, solver_fingerprint, solve_s, cpu_s, peak_mb,
    probe_s, machine, processor, message, arguments::TEXT AS arguments
FROM run_details WHERE {FILTERS} ORDER BY run_id
"""
_CONTENTS = """
SELECT problem, suite, label FROM (SELECT DISTINCT batch_id, instance_id, suite FROM runs WHERE NOT superseded)
JOIN batches USING (batch_id) JOIN instances USING (instance_id)
GROUP BY ALL ORDER BY max(started_at) DESC, problem, suite, label
"""
_STORED = """
SELECT run_key, solver_fingerprint, value FROM runs JOIN batches USING (batch_id)
WHERE NOT superseded AND list_contains($labels, label) ORDER BY run_id
"""


def runs(path: Path, problem: str | None = None, suite: str | None = None, label: str | None = None) -> pd.DataFrame:
    """A row for each run, with its instance's best value and the verdict on its claims. Text is categorical."""
    with reading(path) as connection:
        table = connection.sql(_RUNS, params={"problem": problem, "suite": suite, "label": label}).to_arrow_table()
    frame: pd.DataFrame = table.to_pandas(strings_to_categorical=True)
    for name, column in frame.select_dtypes("category").items():
        frame[name] = column.cat.reorder_categories(column.cat.categories.sort_values())
    return frame


def measurements(path: Path, problem: str | None, suite: str | None, label: str) -> pd.DataFrame:
    """A label's runs, the oldest first, with all that comparing them to another's takes."""
    with reading(path) as connection:
        return connection.execute(_MEASUREMENTS, {"problem": problem, "suite": suite, "label": label}).df()


def contents(path: Path) -> pd.DataFrame:
    """The problems, suites and labels that have runs, the newest first."""
    with reading(path) as connection:
        return connection.execute(_CONTENTS).df()


def stored_runs(path: Path, labels: Sequence[str]) -> dict[str, StoredRun]:
    """By their keys."""
    with suppress(EmptyStore), reading(path) as connection:
        rows = connection.execute(_STORED, {"labels": list(labels)}).fetchall()
        return {key: StoredRun(fingerprint, value) for key, fingerprint, value in rows}
    return {}
