"""Reads the runs from which figures are made. Only `harness.analysis.comparable` may import this."""

from collections.abc import Collection, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
from duckdb import DuckDBPyConnection
from numpy.typing import NDArray

from harness.names import natural_key
from harness.store.connection import reading
from harness.store.lineage import under_latest_specs
from harness.store.queries import FILTERS

_WANTED = """
($problem IS NULL OR problem = $problem) AND ($suites IS NULL OR list_contains($suites, suite))
AND ($labels IS NULL OR list_contains($labels, label))
"""
_KIND = """
batch_id, suite, solver, solver_fingerprint, defaults, time_limit_s, memory_limit_mb, machine, status,
if(status = 'ok', NULL, message)
"""
_NUMBERS = ("value", "bound", "solve_s", "queued_s", "peak_mb")
_RUNS = f"""
SELECT hash(row({_KIND})) AS kind, hash(instance_id) AS place, run_id, seed, epoch_us(started_at) AS started,
    optimal, refuted, coalesce(abnormal, false) AS abnormal, repeatable AND NOT cut_short AS repeatable,
    {", ".join(f"coalesce({name}::DOUBLE, 'nan') AS {name}" for name in _NUMBERS)}
FROM run_details WHERE {_WANTED}
"""
# Nobody asked for the baseline side of `regress --against`, so it counts as older than all else, and no `run` command
# makes it again. Only a program reads its instance from stdin.
_KINDS = f"""
SELECT hash(row({_KIND})) AS key, label, started_at AS batch_started_at, kinds.* EXCLUDE (batch_id, invocation),
    commit_rank::DOUBLE AS commit_rank, false AS reported, time_limit_s AS limit_s,
    coalesce(contains(invocation, '"has_stdin": true'), false) AS is_program,
    if(baseline_for IS NULL, arguments::TEXT, '[]') AS arguments,
    greatest(asked_at, started_at - if(baseline_for IS NULL, INTERVAL 0 YEAR, INTERVAL 50 YEAR)) AS asked_at,
    coalesce(left(git_commit, 7) || if(git_dirty, ' with edits', ''), 'no commit') AS "commit"
FROM (
    SELECT {_KIND} AS message, avg(probe_s) AS probe_s, any_value(invocation) AS invocation
    FROM runs WHERE NOT superseded GROUP BY ALL
) AS kinds
JOIN (SELECT * EXCLUDE (machine) FROM batches) USING (batch_id)
LEFT JOIN (
    SELECT label, suite, solver, solver_fingerprint, max(asked_at) AS asked_at FROM requests GROUP BY ALL
) USING (label, suite, solver, solver_fingerprint)
"""
# Two files of one name may hold different graphs, and then count as two instances.
_PLACES = """
WITH widths AS (
    SELECT problem, digest, min(width) AS width, arg_min(bags, (width, bags)) AS bags FROM (
        SELECT DISTINCT instance_id, decomposition_width AS width, decomposition_bags AS bags
        FROM runs WHERE NOT superseded AND decomposition_width IS NOT NULL
    ) JOIN instances USING (instance_id) GROUP BY ALL
),
known AS (
    SELECT problem, digest, maximise, value, kind, source FROM known_values JOIN instances USING (instance_id)
    QUALIFY revision = max(revision) OVER (PARTITION BY problem, digest)
),
best_known AS (
    SELECT DISTINCT ON (problem, digest) problem, digest, value, kind, source FROM known WHERE value IS NOT NULL
    ORDER BY problem, digest, if(maximise, -value, value), kind DESC
)
SELECT hash(instance_id) AS key, problem, maximise, name AS instance, digest, family, n, m,
    dense_rank() OVER (ORDER BY name, digest)::INTEGER AS instance_number,
    best::DOUBLE AS best, best_checked::DOUBLE AS best_checked, known_optimum::DOUBLE AS known_optimum,
    coalesce(width, if(maximise, NULL, best))::DOUBLE AS width, bags::DOUBLE AS bags,
    value::DOUBLE AS known, kind AS known_kind, source AS known_source,
    features::TEXT AS features, generator::TEXT AS generator
FROM instances LEFT JOIN best_values USING (problem, digest) LEFT JOIN widths USING (problem, digest)
LEFT JOIN best_known USING (problem, digest)
WHERE $problem IS NULL OR problem = $problem ORDER BY instance_number, instance_id
"""
# A reported result stands beside the checked runs on each instance of its name, under each of their limits.
_REPORTED = f"""
SELECT DISTINCT ON (reported.rowid, digest, ran.time_limit_s, memory_limit_mb)
    hash(instance_id) AS place, -1 - reported.rowid AS run_id, 0::BIGINT AS seed, 0::BIGINT AS started,
    reported.optimal AND coalesce(if(maximise, value >= best, value <= best), true) AS optimal,
    false AS refuted, false AS abnormal, false AS repeatable, coalesce(value::DOUBLE, 'nan') AS value,
    if(reported.optimal, value::DOUBLE, 'nan') AS bound, coalesce(solve_s, 'nan') AS solve_s,
    coalesce(reported.time_limit_s, 'inf') AS limit_s,
    label, imported_at AS batch_started_at, imported_at AS asked_at, suite, solver, '' AS solver_fingerprint,
    ran.time_limit_s, memory_limit_mb, '' AS machine, if(value IS NULL, 'timeout', 'ok') AS status,
    'reported in ' || source || coalesce(format(
        ', with a limit of {{:g}} s', max(reported.time_limit_s) OVER (PARTITION BY problem, label, solver)
    ), '') AS message,
    true AS reported, false AS is_program, '[]' AS arguments, 'no commit' AS "commit"
FROM reported JOIN (SELECT instance_id, problem, maximise, name AS instance, digest FROM instances)
    USING (problem, instance)
JOIN (SELECT DISTINCT instance_id, suite, time_limit_s, memory_limit_mb FROM runs WHERE NOT superseded) AS ran
    USING (instance_id)
LEFT JOIN best_values USING (problem, digest)
WHERE {_WANTED} ORDER BY reported.rowid, digest, ran.time_limit_s, memory_limit_mb, suite
"""
_ARRIVALS = """
SELECT problem, solver, NULL AS paper, min(started_at) AS since FROM (
    SELECT DISTINCT problem, solver, batch_id FROM runs JOIN instances USING (instance_id)
    WHERE $problem IS NULL OR problem = $problem
) JOIN batches USING (batch_id) GROUP BY ALL
UNION ALL SELECT problem, solver, label, min(imported_at) FROM reported GROUP BY ALL
"""
_MEASUREMENTS = f"""
SELECT run_key, defaults, suite, problem, maximise, instance, digest, solver, seed, time_limit_s, memory_limit_mb,
    status, value::DOUBLE AS value, bound::DOUBLE AS bound, best::DOUBLE AS best, optimal, abnormal::DOUBLE AS abnormal,
    exit_status::DOUBLE AS exit_status, false AS lacks_bound,
    repeatable, cut_short, solver_fingerprint, solve_s, cpu_s, queued_s, peak_mb, probe_s, load, batch_id, baseline_for,
    coalesce(git_commit || if(git_dirty, batch_id, ''), '') AS tree, git_commit, git_dirty,
    machine, processor, left(sha256(machine || ' ' || processor), 8) AS host, message, arguments::TEXT AS arguments
FROM run_details WHERE {FILTERS} ORDER BY started_at, run_id
"""
_STANDINGS = """
SELECT run_id, min(value)::DOUBLE AS lowest, max(value)::DOUBLE AS highest,
    min(bound)::DOUBLE AS lowest_bound, max(bound)::DOUBLE AS highest_bound
FROM traces WHERE seconds <= ? GROUP BY run_id
"""
_OF_A_PLACE = ("instance", "instance_number", "best")


class Snapshot(NamedTuple):
    """This is the store at one moment. What many runs share is kept once, since a million copies would be slow.

    Each of the `runs` has a `kind`, which is a row of `kinds` with its batch, solver, limits and status, and a `place`,
    which is a row of `places` with its instance. `arrivals` says since when the store has had each solver.
    """

    runs: pd.DataFrame
    kinds: pd.DataFrame
    places: pd.DataFrame
    arrivals: pd.DataFrame

    def take(self, rows: NDArray[np.intp], only: Collection[str] | None = None) -> pd.DataFrame:
        """Return those runs with all that is known of them, or with `only` some columns. Text is categorical."""
        kinds, places = (self.runs[name].to_numpy()[rows] for name in ("kind", "place"))
        sources = ((self.runs, rows), (self.kinds, kinds), (self.places[list(_OF_A_PLACE)], places))
        columns = {
            name: column.array.take(wanted)
            for table, wanted in sources
            for name, column in table.items()
            if only is None or name in only
        }
        return pd.DataFrame(columns, copy=False)


def snapshot(path: Path, problem: str | None, suites: Sequence[str] | None, labels: Sequence[str] | None) -> Snapshot:
    """An instance's `width` is that of the narrowest decomposition that a solver was given. Where there is none and
    the goal is a minimum, it is the best value.
    """
    wanted = {"problem": problem, "suites": suites, "labels": labels}
    with reading(path) as connection, ThreadPoolExecutor(1) as helper:
        # This hides the view, which would be worked out for each query.
        connection.execute("CREATE TEMP TABLE best_values AS FROM best_values")
        shared = helper.submit(_kinds_and_arrivals, connection.cursor(), problem)
        places, runs = _frame(connection, _PLACES, problem=problem), _frame(connection, _RUNS, **wanted)
        has_reported = connection.execute("FROM reported LIMIT 1").fetchall()
        reported = _frame(connection, _REPORTED, **wanted) if has_reported else pd.DataFrame()
        kinds, arrivals = shared.result()
    runs["kind"] = pd.Index(kinds.pop("key")).get_indexer(pd.Index(runs["kind"]))
    place_keys = pd.Index(places.pop("key"))
    if len(reported):
        problems = places["problem"].to_numpy()[place_keys.get_indexer(pd.Index(reported["place"]))]
        is_shared = reported.groupby([problems, "solver"])["label"].transform("nunique") > 1
        reported["solver"] = reported_name(reported["solver"], reported["label"].where(is_shared))
        # A row stands beside each graph of its name, and needs a number for each.
        reported["run_id"] -= 2**32 * reported.groupby(["run_id", "time_limit_s", "memory_limit_mb"]).cumcount()
        reported["kind"] = len(kinds) + np.arange(len(reported))
        runs = pd.concat([runs, reported.reindex(columns=runs.columns)], ignore_index=True)
        kinds = pd.concat([kinds, reported[reported.columns.intersection(kinds.columns)]], ignore_index=True)
    runs["place"] = place_keys.get_indexer(pd.Index(runs["place"]))
    kinds = kinds.astype({name: "category" for name, kind in kinds.dtypes.items() if kind in ("str", "object")})
    kinds["solver"] = kinds["solver"].cat.reorder_categories(sorted(kinds["solver"].cat.categories, key=natural_key))
    return Snapshot(runs, kinds, places.astype({"instance": "category"}), arrivals)


def reported_name(solvers: pd.Series, papers: pd.Series) -> pd.Series:
    """Name imported solvers. A paper's label is added where it tells two of one name apart."""
    return solvers + (" in " + papers.astype("str")).fillna("") + " (reported)"


def _kinds_and_arrivals(cursor: DuckDBPyConnection, problem: str | None) -> tuple[pd.DataFrame, pd.DataFrame]:
    with cursor:
        kinds, arrivals = _frame(cursor, _KINDS), _frame(cursor, _ARRIVALS, problem=problem)
    kinds["solver"] = under_latest_specs(kinds)
    imported = arrivals.dropna(subset="paper")
    names = [
        imported.assign(solver=reported_name(imported["solver"], papers))
        for papers in (imported["paper"], pd.Series(None, imported.index, "str"))
    ]
    return kinds.drop(columns="defaults"), pd.concat([arrivals.drop(imported.index), *names])


def _frame(connection: DuckDBPyConnection, query: str, **parameters: object) -> pd.DataFrame:
    return connection.sql(query, params=parameters).to_arrow_table().to_pandas(split_blocks=True)


def measurements(path: Path, problem: str | None, suite: str | None, label: str) -> pd.DataFrame:
    """Return a label's runs, the oldest first, with all that is needed to compare them with another label's."""
    with reading(path) as connection:
        return connection.execute(_MEASUREMENTS, {"problem": problem, "suite": suite, "label": label}).df()


def standings_at(path: Path, seconds: float) -> pd.DataFrame:
    """Return the extremes of each run's trace up to that time."""
    with reading(path) as connection:
        return connection.sql(_STANDINGS, params=[seconds]).to_arrow_table().to_pandas()
