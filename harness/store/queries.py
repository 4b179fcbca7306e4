"""Reads results from the store."""

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

import pandas as pd
from duckdb import DuckDBPyConnection

from harness.names import natural_key
from harness.store.connection import EmptyStore, reading
from harness.store.rows import StoredRun

FILTERS = """
($problem IS NULL OR problem = $problem) AND ($suite IS NULL OR suite = $suite) AND ($label IS NULL OR label = $label)
"""
# What runs share is fetched once for each kind of run and each instance. For every run it would take most of the time.
_KIND = """
batch_id, suite, solver, solver_fingerprint, time_limit_s, memory_limit_mb, machine, status,
if(status = 'ok', NULL, message)
"""
_RUNS = f"""
SELECT hash(row({_KIND})) AS kind, hash(instance_id) AS place, run_id, seed, optimal, refuted,
    coalesce(abnormal, false) AS abnormal,
    {", ".join(f"coalesce({name}::DOUBLE, 'nan') AS {name}" for name in ("value", "bound", "solve_s", "peak_mb"))}
FROM run_details WHERE {FILTERS}
"""
# Nobody asked for the baseline side of `regress --against`, so it counts as older than all else.
_KINDS = f"""
SELECT hash(row({_KIND})) AS key, label, started_at AS batch_started_at, kinds.* EXCLUDE (batch_id),
    greatest(asked_at, started_at - if(baseline_for IS NULL, INTERVAL 0 YEAR, INTERVAL 50 YEAR)) AS asked_at,
    coalesce(left(git_commit, 7) || if(git_dirty, ' with edits', ''), 'no commit') AS "commit"
FROM (SELECT DISTINCT {_KIND} AS message FROM runs WHERE NOT superseded) AS kinds
JOIN (SELECT batch_id, label, started_at, git_commit, git_dirty, baseline_for FROM batches) USING (batch_id)
LEFT JOIN (
    SELECT label, suite, solver, solver_fingerprint, max(asked_at) AS asked_at FROM requests GROUP BY ALL
) USING (label, suite, solver, solver_fingerprint)
"""
# Two files of one name may hold different graphs, and then count as two instances.
_PLACES = """
SELECT hash(instance_id) AS key, problem, maximise, name AS instance, family, n::INTEGER AS n,
    dense_rank() OVER (ORDER BY name, digest)::INTEGER AS instance_number,
    best::DOUBLE AS best, best_checked::DOUBLE AS best_checked, known_optimum::DOUBLE AS known_optimum
FROM instances LEFT JOIN best_values USING (problem, digest) ORDER BY instance_number
"""
_LOOKUPS = {"kind": _KINDS, "place": _PLACES}
_MEASUREMENTS = f"""
SELECT run_key, suite, problem, maximise, instance, digest, solver, seed, time_limit_s, memory_limit_mb, status,
    value::DOUBLE AS value, bound::DOUBLE AS bound, best::DOUBLE AS best, optimal, abnormal::DOUBLE AS abnormal,
    exit_status::DOUBLE AS exit_status, false AS lacks_bound,
    repeatable, cut_short, solver_fingerprint, solve_s, cpu_s, queued_s, peak_mb, probe_s, load, batch_id, baseline_for,
    coalesce(git_commit || if(git_dirty, batch_id, ''), '') AS tree,
    machine, processor, left(sha256(machine || ' ' || processor), 8) AS host, message, arguments::TEXT AS arguments
FROM run_details WHERE {FILTERS} ORDER BY started_at, run_id
"""
_CONTENTS = """
SELECT problem, suite, label
FROM (SELECT DISTINCT batch_id, problem, suite FROM runs JOIN instances USING (instance_id) WHERE NOT superseded)
JOIN batches USING (batch_id)
GROUP BY ALL ORDER BY max(started_at) DESC, problem, suite, label
"""
_STORED = """
SELECT run_key, solver_fingerprint, repeatable, slot_key, value FROM runs JOIN batches USING (batch_id)
WHERE NOT superseded AND list_contains($labels, label) ORDER BY runs.started_at, run_id
"""


def runs(path: Path, problem: str | None = None, suite: str | None = None, label: str | None = None) -> pd.DataFrame:
    """A row for each run, with its instance's best value and the verdict on its claims. Text is categorical."""
    with reading(path) as connection:
        return runs_in(connection, problem, suite, label)


def runs_in(connection: DuckDBPyConnection, problem: str | None, suite: str | None, label: str | None) -> pd.DataFrame:
    filters = {"problem": problem, "suite": suite, "label": label}
    # This hides the view, which would be worked out for each query.
    connection.execute("CREATE TEMP TABLE best_values AS FROM best_values")
    frame = connection.sql(_RUNS, params=filters).to_arrow_table().to_pandas(split_blocks=True)
    parts = []
    for key, query in _LOOKUPS.items():
        lookup = connection.sql(query).to_arrow_table().to_pandas()
        rows = pd.Index(lookup.pop("key")).get_indexer(frame.pop(key))
        text = [name for name, kind in lookup.dtypes.items() if kind in ("str", "object")]
        parts.append(lookup.astype(dict.fromkeys(text, "category")).take(rows).reset_index(drop=True))
    joined = pd.concat([*parts, frame], axis=1)
    solvers = joined["solver"].cat
    return joined.assign(solver=solvers.reorder_categories(sorted(solvers.categories, key=natural_key)))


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
        return {key: StoredRun(*rest) for key, *rest in rows}
    return {}
