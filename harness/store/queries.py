"""Reads results from the store."""

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

import numpy as np
import pandas as pd
from duckdb import DuckDBPyConnection

from harness.names import natural_key
from harness.store.connection import EmptyStore, reading
from harness.store.lineage import under_latest_specs
from harness.store.rows import StoredRun

REPORTED = " (reported)"
"""Ends the name of a solver whose results were imported."""
FILTERS = """
($problem IS NULL OR problem = $problem) AND ($suite IS NULL OR suite = $suite) AND ($label IS NULL OR label = $label)
"""
# What runs share is fetched once for each kind of run and each instance. For every run it would take most of the time.
_KIND = """
batch_id, suite, solver, solver_fingerprint, defaults, time_limit_s, memory_limit_mb, machine, status,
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
    commit_rank::DOUBLE AS commit_rank, false AS reported,
    greatest(asked_at, started_at - if(baseline_for IS NULL, INTERVAL 0 YEAR, INTERVAL 50 YEAR)) AS asked_at,
    coalesce(left(git_commit, 7) || if(git_dirty, ' with edits', ''), 'no commit') AS "commit"
FROM (
    SELECT {_KIND} AS message, bool_and(repeatable AND NOT cut_short) AS repeatable, avg(probe_s) AS probe_s,
        coalesce(sum(queued_s) / nullif(sum(solve_s), 0), 0) AS queued_share
    FROM runs WHERE NOT superseded GROUP BY ALL
) AS kinds
JOIN (SELECT batch_id, label, started_at, git_commit, git_dirty, baseline_for, commit_rank FROM batches)
    USING (batch_id)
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
# A reported result stands beside the checked runs on each instance of its name, under each of their limits.
_REPORTED = f"""
SELECT DISTINCT ON (reported.rowid, digest, ran.time_limit_s, memory_limit_mb)
    hash(instance_id) AS place, -1 - reported.rowid AS run_id, 0::BIGINT AS seed, reported.optimal, false AS refuted,
    false AS abnormal, coalesce(value::DOUBLE, 'nan') AS value, 'nan'::DOUBLE AS bound,
    coalesce(solve_s, 'nan') AS solve_s, 'nan'::DOUBLE AS peak_mb,
    label, imported_at AS batch_started_at, suite, solver || '{REPORTED}' AS solver, '' AS solver_fingerprint,
    ran.time_limit_s, memory_limit_mb, '' AS machine, if(value IS NULL, 'timeout', 'ok') AS status,
    'reported in ' || source || coalesce(format(', with a limit of {{:g}} s', reported.time_limit_s), '') AS message,
    false AS repeatable, true AS reported, imported_at AS asked_at, 'no commit' AS "commit"
FROM reported JOIN (SELECT instance_id, problem, name AS instance, digest FROM instances) USING (problem, instance)
JOIN (SELECT DISTINCT instance_id, suite, time_limit_s, memory_limit_mb FROM runs WHERE NOT superseded) AS ran
    USING (instance_id)
WHERE {FILTERS}
"""
_MEASUREMENTS = f"""
SELECT run_key, defaults, suite, problem, maximise, instance, digest, solver, seed, time_limit_s, memory_limit_mb,
    status, value::DOUBLE AS value, bound::DOUBLE AS bound, best::DOUBLE AS best, optimal, abnormal::DOUBLE AS abnormal,
    exit_status::DOUBLE AS exit_status, false AS lacks_bound,
    repeatable, cut_short, solver_fingerprint, solve_s, cpu_s, queued_s, peak_mb, probe_s, load, batch_id, baseline_for,
    coalesce(git_commit || if(git_dirty, batch_id, ''), '') AS tree,
    machine, processor, left(sha256(machine || ' ' || processor), 8) AS host, message, arguments::TEXT AS arguments
FROM run_details WHERE {FILTERS} ORDER BY started_at, run_id
"""
_CONTENTS = """
WITH ran AS (
    SELECT DISTINCT batch_id, problem, suite, name AS instance FROM runs JOIN instances USING (instance_id)
    WHERE NOT superseded
)
SELECT problem, suite, label FROM (
    SELECT problem, suite, label, started_at FROM ran JOIN batches USING (batch_id)
    UNION ALL SELECT problem, suite, label, imported_at FROM ran JOIN reported USING (problem, instance)
) GROUP BY ALL ORDER BY max(started_at) DESC, problem, suite, label
"""
_STORED = """
SELECT run_key, solver_fingerprint, repeatable, slot_key, status, value,
    coalesce(solve_s, 0) - coalesce(queued_s, 0)
FROM runs JOIN batches USING (batch_id)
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
    kinds, places = (connection.sql(query).to_arrow_table().to_pandas() for query in (_KINDS, _PLACES))
    kinds["solver"] = under_latest_specs(kinds)
    keys = pd.Index(kinds.pop("key")).get_indexer(frame.pop("kind"))
    has_reported = connection.execute("FROM reported LIMIT 1").fetchall()
    if has_reported and len(reported := connection.sql(_REPORTED, params=filters).to_arrow_table().to_pandas()):
        keys = np.concatenate((keys, len(kinds) + np.arange(len(reported))))
        frame = pd.concat([frame, reported[frame.columns]], ignore_index=True)
        kinds = pd.concat([kinds, reported[reported.columns.intersection(kinds.columns)]], ignore_index=True)
    parts = []
    for lookup, rows in ((kinds, keys), (places, pd.Index(places.pop("key")).get_indexer(frame.pop("place")))):
        text = [name for name, kind in lookup.dtypes.items() if kind in ("str", "object")]
        parts.append(lookup.astype(dict.fromkeys(text, "category")).take(rows).reset_index(drop=True))
    joined = pd.concat([*parts, frame], axis=1)
    if has_reported:
        joined["optimal"] &= ~joined["reported"] | (
            (joined["value"] - joined["best"]) * (2 * joined["maximise"] - 1) >= 0
        )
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


def problems(path: Path, problem: str | None, suite: str | None, label: str | None) -> list[str]:
    """Those that have runs which fit the filters."""
    found = contents(path)
    for column, wanted in {"problem": problem, "suite": suite, "label": label}.items():
        found = found if wanted is None else found[found[column] == wanted]
    return sorted(set(found["problem"]))


def stored_runs(path: Path, labels: Sequence[str]) -> dict[str, StoredRun]:
    """By their keys."""
    with suppress(EmptyStore), reading(path) as connection:
        rows = connection.execute(_STORED, {"labels": list(labels)}).fetchall()
        return {key: StoredRun(*rest) for key, *rest in rows}
    return {}


def proofs_in(path: Path, label: str) -> list[tuple[str, str, str, str]]:
    """The problem, solver, instance and instance id of each run that is optimal."""
    with reading(path) as connection:
        query = "SELECT DISTINCT problem, solver, instance, instance_id FROM run_details WHERE label = ? AND optimal"
        return connection.execute(query, [label]).fetchall()


def instance_names(path: Path, problem: str) -> set[str]:
    with suppress(EmptyStore), reading(path) as connection:
        return {
            name for (name,) in connection.execute("SELECT name FROM instances WHERE problem = ?", [problem]).fetchall()
        }
    return set()
