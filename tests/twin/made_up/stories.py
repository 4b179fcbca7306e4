"""A story says what a user did, and `write` makes the store that this would have left behind."""

import json
from contextlib import nullcontext
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from types import SimpleNamespace
from unittest import mock

from harness.formats.tables.known_values import KnownValue
from harness.formats.tables.reported_results import Reported
from harness.store import inserts, rows
from harness.store.connection import writing
from harness.store.merges import merge
from tests.twin.manual.records import Instance
from tests.twin.manual.trends import settings_of


@dataclass(frozen=True)
class Attempt:
    """`measured` has fields of the store's `Measurement`."""

    instance: Instance
    solver: str
    version: str
    seed: int
    measured: dict
    repeatable: bool = True
    trace: tuple = ()
    metrics: dict = field(default_factory=dict)


@dataclass(frozen=True)
class Event:
    """`home` is the number of the store in which it happened, before they were all merged."""

    hour: int
    label: str
    home: int

    @property
    def moment(self):
        return datetime(2026, 1, 1) + timedelta(hours=self.hour)


@dataclass(frozen=True)
class Batch(Event):
    """With `is_stored_already`, the command found that it had nothing left to do."""

    attempts: list[Attempt]
    suite: str = "main"
    limits: tuple[float, int] = (10.0, 64)
    commit: int | None = None
    is_stored_already: bool = False
    baseline_for: int | None = None
    """The hour of the batch that `regress --against` compared this one with."""


@dataclass(frozen=True)
class Paper(Event):
    problem: str
    results: list[Reported]


@dataclass(frozen=True)
class KnownValues(Event):
    values: dict[Instance, int | None]


def write(story, path):
    """Makes a store for each home, and merges the others into that of the first event."""
    homes = list(dict.fromkeys(event.home for event in story))
    for home in homes:
        own = path if home == homes[0] else path.with_name(f"{path.stem}-{home}.duckdb")
        # Opening a store takes far longer than adding to it, so all events share a connection.
        with writing(own) as connection:
            for event in (event for event in story if event.home == home):
                with mock.patch.multiple(inserts, **_stand_ins(connection, event)):
                    _WRITERS[type(event)](own, event)
        if own != path:
            merge(own, path)
    return path


def _stand_ins(connection, event):
    return {
        "writing": lambda *_: nullcontext(connection),
        "require_intact": lambda _path: None,
        "utc_now": lambda: event.moment,
        "time": SimpleNamespace(time_ns=lambda: event.hour * 10**12),
    }


def _write_batch(path, batch):
    if not batch.baseline_for:
        asked = {rows.Request(batch.label, batch.suite, one.solver, one.version) for one in batch.attempts}
        inserts.prepare(path, {}, sorted(asked))
    if batch.is_stored_already or not batch.attempts:
        return
    provenance = rows.Provenance(
        *(f"batch-{batch.hour}", batch.label, batch.moment, "code"),
        *(batch.commit and str(batch.commit) * 40, False, "here", "{}", "{}", 1, '["suite.toml"]'),
        baseline_for=batch.baseline_for and f"batch-{batch.baseline_for}",
        commit_rank=batch.commit,
    )
    inserts.add_runs(path, provenance, [_finished(batch, *one) for one in enumerate(batch.attempts)], patience_s=5)


def _finished(batch, position, attempt):
    instance = _instance_row(attempt.instance)
    key = repr((batch.label, batch.suite, batch.limits, instance.instance_id, attempt.solver, attempt.seed))
    parameters = json.dumps({name: int(value) for name, value in settings_of(attempt.solver).items()})
    return rows.FinishedRun(
        rows.RunIdentity(
            *(key, key, batch.suite, instance.instance_id, attempt.solver, parameters, attempt.version),
            *(attempt.seed, *batch.limits, attempt.repeatable),
        ),
        instance,
        rows.Measurement(started_at=batch.moment + timedelta(seconds=position), **attempt.measured),
        rows.Circumstances("here", "processor", probe_s=0.001, load=0.0),
        tuple(rows.TracePoint(*point) for point in attempt.trace),
        metrics=attempt.metrics,
    )


def _instance_id(instance):
    return f"{instance.digest}-{instance.problem[:3]}-{instance.name}"


def _instance_row(instance):
    features = dict(instance.features)
    family, n, m = (features.pop(name) for name in ("family", "n", "m"))
    return rows.InstanceRow(
        *(_instance_id(instance), instance.problem, instance.maximise, instance.name, family, instance.digest),
        *(n, m, json.dumps(features), "{}"),
    )


def _write_paper(path, paper):
    inserts.add_reported(path, paper.label, paper.problem, "table.csv", paper.results)


def _write_known(path, known):
    entries = {
        _instance_id(instance): None if value is None else KnownValue(value, "best_known", "a paper")
        for instance, value in known.values.items()
    }
    inserts.prepare(path, entries)


_WRITERS = {Batch: _write_batch, Paper: _write_paper, KnownValues: _write_known}
