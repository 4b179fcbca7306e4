"""Fills a store with made-up runs."""

import itertools
import json
from dataclasses import replace
from datetime import datetime, timedelta

from harness.analysis.comparable import pools
from harness.analysis.leaderboards import leaderboard
from harness.formats.tables.known_values import KnownValue
from harness.store.inserts import add_runs, prepare
from harness.store.rows import Circumstances, FinishedRun, InstanceRow, Measurement, Provenance, RunIdentity, TracePoint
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


def provenance(label="first", machine="here", commit=None):
    moment = next(_MOMENTS)
    return Provenance(str(moment), label, moment, "code", commit, None, machine, "{}", "{}", 1, '["suite.toml"]')


def fill(path, *runs, label="first", machine="here", commit=None):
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
    add_runs(path, provenance(label, machine, commit), labelled, patience_s=5)
    return path


def board_of(path, **filters):
    (pool,) = pools(path, **filters)
    return leaderboard(pool)


def know(path, instance, value, kind="best_known", problem="mhv"):
    prepare(path, {problem + instance + instance: KnownValue(value, kind, "a test")})
