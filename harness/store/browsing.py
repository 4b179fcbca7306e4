"""What the dashboard and the report read, beyond the runs."""

import gzip
import json
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from harness.store.connection import reading
from harness.store.queries import runs_in

_INSTANCES = """
WITH numbered AS (SELECT *, dense_rank() OVER (ORDER BY name, digest) AS instance_number FROM instances),
widths AS (
    SELECT digest, min(width) AS width, arg_min(bags, width) AS bags FROM (
        SELECT instance_id, min(decomposition_width) AS width, arg_min(decomposition_bags, decomposition_width) AS bags
        FROM runs WHERE NOT superseded AND decomposition_width IS NOT NULL GROUP BY instance_id
    ) JOIN instances USING (instance_id) WHERE problem = $problem GROUP BY digest
),
known AS (
    SELECT digest, maximise, value, kind, source FROM known_values JOIN instances USING (instance_id)
    WHERE problem = $problem QUALIFY revision = max(revision) OVER (PARTITION BY digest)
),
best_known AS (
    SELECT DISTINCT ON (digest) digest, value, kind, source FROM known WHERE value IS NOT NULL
    ORDER BY digest, if(maximise, -value, value), kind DESC
)
SELECT instance_number, name AS instance, digest, family, n, m,
    coalesce(width, if(maximise, NULL, best))::DOUBLE AS width, bags::DOUBLE AS bags,
    best::DOUBLE AS best, value::DOUBLE AS known, kind AS known_kind, source AS known_source,
    features::TEXT AS features, generator::TEXT AS generator
FROM numbered LEFT JOIN widths USING (digest) LEFT JOIN best_known USING (digest)
LEFT JOIN best_values USING (problem, digest)
WHERE problem = $problem ORDER BY instance_number, instance_id
"""
_SOLVERS = """
SELECT solver, min(started_at) AS since FROM (
    SELECT DISTINCT solver, batch_id FROM runs SEMI JOIN (FROM instances WHERE problem = ?) USING (instance_id)
) JOIN batches USING (batch_id) GROUP BY solver
"""
_RUNS_ON = """
SELECT run_id, label, suite, solver, seed, time_limit_s, memory_limit_mb, status, value::DOUBLE AS value,
    bound::DOUBLE AS bound, best::DOUBLE AS best, maximise, optimal, refuted, solve_s, cpu_s, peak_mb, machine, message,
    arguments::TEXT AS arguments
FROM run_details WHERE problem = ? AND instance = ? AND digest = ? ORDER BY batch_started_at DESC, run_id DESC
"""
_TRACES = """
SELECT run_id, seconds, value::DOUBLE AS value, bound::DOUBLE AS bound FROM traces SEMI JOIN wanted USING (run_id)
"""
_FILES = """
SELECT (SELECT any_value(gzip) FROM solutions WHERE run_id = $run), (
    SELECT any_value(gzip) FROM instance_files
    WHERE instance_id = (SELECT any_value(instance_id) FROM runs WHERE run_id = $run)
)
"""


class Snapshot(NamedTuple):
    """One problem at one moment.

    `instances` are those of the runs, by their `instance_number`, with a column for each measured feature and one,
    named `generator.KEY`, for each setting of their generators. An instance's `width` is that of the narrowest
    decomposition that a solver was given; where there is none and the goal is a minimum, it is the best value.
    `solvers` has the moment `since` which the store has had each solver of the problem.
    """

    runs: pd.DataFrame
    instances: pd.DataFrame
    solvers: pd.DataFrame


class Files(NamedTuple):
    """A run's solution and instance, where they are stored."""

    solution: bytes | None
    instance: bytes | None


def stamp(path: Path) -> tuple[int, ...]:
    """Changes with every write to the store, and is found without opening it."""
    numbers: list[int] = []
    for part in (path, Path(f"{path.resolve()}.wal")):
        with suppress(OSError):
            status = part.stat()
            numbers += [status.st_ino, status.st_mtime_ns, status.st_size]
    return tuple(numbers)


def snapshot(path: Path, problem: str, suite: str | None, label: str | None) -> Snapshot:
    with reading(path) as connection:
        runs = runs_in(connection, problem, suite, label)
        instances = connection.sql(_INSTANCES, params={"problem": problem}).to_arrow_table().to_pandas()
        solvers = connection.execute(_SOLVERS, [problem]).df()
    instances = instances.drop_duplicates("instance_number").set_index("instance_number")
    instances = instances.loc[np.flatnonzero(np.bincount(runs["instance_number"]))]
    features, settings = (_unpacked(instances.pop(name)) for name in ("features", "generator"))
    return Snapshot(runs, pd.concat([instances, features, settings.add_prefix("generator.")], axis=1), solvers)


def runs_on(path: Path, problem: str, instance: str, digest: str) -> pd.DataFrame:
    """Of all suites and labels, the newest first."""
    with reading(path) as connection:
        return connection.execute(_RUNS_ON, [problem, instance, digest]).df()


def traces(path: Path, run_ids: ArrayLike) -> pd.DataFrame:
    with reading(path) as connection:
        connection.register("wanted", pd.DataFrame({"run_id": np.asarray(run_ids, np.int64)}))
        return connection.sql(_TRACES).to_arrow_table().to_pandas()


def files(path: Path, run_id: int) -> Files:
    with reading(path) as connection:
        (row,) = connection.execute(_FILES, {"run": run_id}).fetchall()
    return Files(*(None if packed is None else gzip.decompress(packed) for packed in row))


def _unpacked(objects: pd.Series) -> pd.DataFrame:
    rows, distinct = pd.factorize(objects)
    return pd.DataFrame(json.loads(f"[{','.join(distinct.tolist())}]")).take(rows).set_index(objects.index)
