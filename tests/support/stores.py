"""Fills a store with made-up runs."""

import itertools
import json
import platform
from dataclasses import replace
from datetime import datetime, timedelta

from harness.analysis.comparable import pools
from harness.analysis.leaderboards import leaderboard
from harness.formats.tables.known_values import KnownValue
from harness.store.connection import writing
from harness.store.inserts import add_runs, prepare
from harness.store.rows import (
    Circumstances,
    FinishedRun,
    InstanceRow,
    Measurement,
    Provenance,
    RunIdentity,
    TracePoint,
    utc_now,
)
from solvers.specs import parse_spec

_MOMENTS = (datetime(2026, 1, 1) + timedelta(minutes=step) for step in itertools.count())


def run(
    solver,
    instance,
    value,
    problem="mhv",
    suite="suite",
    seed=1,
    limit=10.0,
    digest=None,
    code="",
    repeatable=True,
    **measured,
):
    digest = digest or instance
    family, n, generator = measured.pop("family", "made-up"), measured.pop("n", 9), measured.pop("generator", {})
    trace = tuple(TracePoint(*point) for point in measured.pop("trace", ()))
    key = problem + instance + digest
    row = InstanceRow(key, problem, problem == "mhv", instance, family, digest, n, 9, "{}", json.dumps(generator))
    key = repr((solver, row.instance_id, suite, seed, limit))
    identity = RunIdentity(
        key, key, suite, row.instance_id, solver, json.dumps(parse_spec(solver)[1]), code, seed, limit, 64, repeatable
    )
    circumstances = Circumstances("here", "cpu", measured.pop("probe_s", None), measured.pop("load", None))
    measurement = Measurement(**{"status": "ok", "solve_s": 1.0, **measured}, started_at=next(_MOMENTS), value=value)
    return FinishedRun(identity, row, measurement, circumstances, trace)


def provenance(label="first", machine="here", commit=None, rank=None):
    moment, arguments = next(_MOMENTS), '["suite.toml"]'
    return Provenance(str(moment), label, moment, "code", commit, None, machine, "{}", "{}", 1, arguments, None, rank)


def fill(path, *runs, label="first", machine="here", commit=None, rank=None):
    labelled = [
        replace(
            one,
            identity=one.identity._replace(
                slot_key=label + one.identity.slot_key, run_key=label + one.identity.run_key
            ),
            circumstances=one.circumstances._replace(machine=machine),
        )
        for one in runs
    ]
    add_runs(path, provenance(label, machine, commit, rank), labelled, patience_s=5)
    return path


def board_of(path, **filters):
    (pool,) = pools(path, **filters)
    return leaderboard(pool)


def know(path, instance, value, kind="best_known", problem="mhv"):
    prepare(path, {problem + instance + instance: KnownValue(value, kind, "a test")})


def plan(path, pid, machine=None, started_at=None):
    """Note that this process has started a batch of 40 runs."""
    with writing(path) as connection:
        query = "INSERT INTO plans VALUES ('planned', 'planned', 40, ?, ?, ?)"
        connection.execute(query, [started_at or utc_now(), machine or platform.node(), pid])
    return path
