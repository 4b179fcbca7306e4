"""Reads results from the store."""

from pathlib import Path

import pandas as pd

from harness.store.connection import reading

_RUNS = """
SELECT label, batch_started_at, machine, suite, problem, maximise, instance, digest, solver, seed, time_limit_s,
    memory_limit_mb, try_cast(parameters ->> 'W' AS DOUBLE) AS W, status, value, bound, best, best_checked,
    known_optimum, optimal, refuted, solver_fingerprint, solve_s, message
FROM run_details
WHERE ($problem IS NULL OR problem = $problem) AND ($suite IS NULL OR suite = $suite)
    AND ($label IS NULL OR label = $label)
"""
_CONTENTS = """
SELECT problem, suite, label FROM run_details GROUP BY ALL ORDER BY max(batch_started_at) DESC, problem, suite, label
"""


def runs(path: Path, problem: str | None = None, suite: str | None = None, label: str | None = None) -> pd.DataFrame:
    """A row for each run, with its instance's best value and the verdict on its claims."""
    with reading(path) as connection:
        frame = connection.execute(_RUNS, {"problem": problem, "suite": suite, "label": label}).df()
    return frame.astype(dict.fromkeys(("value", "bound", "best", "best_checked", "known_optimum"), "float64"))


def contents(path: Path) -> pd.DataFrame:
    """The problems, suites and labels that have runs, the newest first."""
    with reading(path) as connection:
        return connection.execute(_CONTENTS).df()
