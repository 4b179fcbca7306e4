"""Reads what belongs to single runs, such as traces, logs and files, and tells which batches are running."""

import gzip
import platform
from contextlib import AbstractContextManager, suppress
from datetime import UTC, datetime, timedelta
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
import psutil
from numpy.typing import ArrayLike

from harness.store.connection import reading
from harness.store.rows import utc_now

_PARTICULARS = """
SELECT run_id, message, arguments::TEXT AS arguments, exit_status, invocation, origin,
    instance_id, baseline_for NOTNULL AS is_revision
FROM runs JOIN batches USING (batch_id) SEMI JOIN wanted USING (run_id)
"""
_TRACES = """
SELECT run_id, seconds, value::DOUBLE AS value, bound::DOUBLE AS bound FROM traces SEMI JOIN wanted USING (run_id)
"""
_RUNNING = """
SELECT label, count(run_id), run_count, plans.machine, pid, coalesce(max(runs.started_at), plans.started_at)
FROM plans LEFT JOIN runs ON runs.batch_id = plans.batch_id AND runs.started_at >= plans.started_at
GROUP BY label, run_count, plans.machine, pid, plans.started_at HAVING count(run_id) < run_count
"""
_METRICS = "SELECT run_id, name, value FROM run_metrics SEMI JOIN wanted USING (run_id) ORDER BY name"
_METRIC_NAMES = "SELECT DISTINCT name FROM metrics WHERE problem = ? ORDER BY name"
_LOGS = "SELECT any_value(stdout_gzip), any_value(stderr_gzip) FROM logs WHERE run_id = ?"
_FILES = """
WITH run AS (SELECT instance_id FROM runs WHERE run_id = $run)
SELECT (SELECT any_value(gzip) FROM solutions WHERE run_id = $run),
    (SELECT any_value(gzip) FROM instance_files SEMI JOIN run USING (instance_id)),
    (SELECT any_value(gzip) FROM certificates WHERE run_id = $run),
    (SELECT any_value(gzip) FROM instance_labels SEMI JOIN run USING (instance_id))
"""


class Running(NamedTuple):
    label: str
    done: int
    total: int


class Files(NamedTuple):
    """These are a run's solution, instance and certificate, and the instance's own labels, where they are stored."""

    solution: bytes | None
    instance: bytes | None
    certificate: bytes | None
    labels: bytes | None


def stamp(path: Path) -> tuple[int, ...]:
    """Return numbers that change with every write to the store, without opening it."""
    numbers: list[int] = []
    for part in (path, Path(f"{path.resolve()}.wal")):
        with suppress(OSError):
            status = part.stat()
            numbers += [status.st_ino, status.st_mtime_ns, status.st_size]
    return tuple(numbers)


def at_once(path: Path) -> AbstractContextManager[object]:
    """Keep the store open for several of these questions. A run cannot save meanwhile, so ask nothing else."""
    return reading(path)


def particulars(path: Path, run_ids: ArrayLike) -> pd.DataFrame:
    """Return each run's `message`, also that of a successful one, and what it takes to repeat the run."""
    return _of_runs(path, _PARTICULARS, run_ids).set_index("run_id")


def traces(path: Path, run_ids: ArrayLike) -> pd.DataFrame:
    return _of_runs(path, _TRACES, run_ids)


def running_batches(path: Path) -> list[Running]:
    """Return the unfinished batches whose process is alive or, on another machine, has stored a run lately."""
    return [
        batch
        for batch, machine, pid, latest in _unfinished_batches(path, stamp(path))
        if (_lives(pid, latest) if machine == platform.node() else utc_now() - latest < timedelta(minutes=10))
    ]


@lru_cache(maxsize=1)
def _unfinished_batches(path: Path, _stamp: tuple[int, ...]) -> list[tuple[Running, str, int, datetime]]:
    """Read once for each state of the store, since a reader keeps the batch from writing."""
    with reading(path) as connection:
        rows = connection.execute(_RUNNING).fetchall()
    return [(Running(label, done, total), machine, pid, latest) for label, done, total, machine, pid, latest in rows]


def _lives(pid: int, last_seen: datetime) -> bool:
    """A process that started after the batch was last seen at work has only inherited its number."""
    try:
        process = psutil.Process(pid)
        # The system gives the start only to about a second.
        is_newer = process.create_time() > last_seen.replace(tzinfo=UTC).timestamp() + 2
        return not is_newer and process.status() != psutil.STATUS_ZOMBIE
    except psutil.Error as error:
        return isinstance(error, psutil.AccessDenied)


def metrics(path: Path, run_ids: ArrayLike) -> pd.DataFrame:
    return _of_runs(path, _METRICS, run_ids)


def metric_names(path: Path, problem: str) -> list[str]:
    with reading(path) as connection:
        return [name for (name,) in connection.execute(_METRIC_NAMES, [problem]).fetchall()]


def logs(path: Path, run_id: int) -> dict[str, str]:
    """Return the run's stdout and stderr by their names, unless they are empty."""
    with reading(path) as connection:
        (row,) = connection.execute(_LOGS, [run_id]).fetchall()
    streams = zip(("stdout", "stderr"), row, strict=True)
    return {name: gzip.decompress(packed).decode(errors="replace") for name, packed in streams if packed}


def _of_runs(path: Path, query: str, run_ids: ArrayLike) -> pd.DataFrame:
    with reading(path) as connection:
        connection.register("wanted", pd.DataFrame({"run_id": np.asarray(run_ids, np.int64)}))
        return connection.sql(query).to_arrow_table().to_pandas()


def files(path: Path, run_id: int) -> Files:
    with reading(path) as connection:
        (row,) = connection.execute(_FILES, {"run": run_id}).fetchall()
    return Files(*(None if packed is None else gzip.decompress(packed) for packed in row))
