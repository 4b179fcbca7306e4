"""Fetches plain records from a store's tables. It uses none of the views, which already judge."""

import json
from dataclasses import fields

import duckdb

from tests.twin.manual.records import Imported, Instance, Known, Run, Store

_TABLES = ("instances", "batches", "requests", "runs", "traces", "run_metrics", "reported", "known_values")


def read_store(path):
    with duckdb.connect(path, read_only=True) as connection:
        tables = {name: _rows(connection, name) for name in _TABLES}
    instances = {row["instance_id"]: _instance(row) for row in tables["instances"]}
    return Store(
        list(_runs(tables, instances)),
        [_record(Imported, row | {"instance_name": row["instance"]}) for row in tables["reported"]],
        [
            Known(instances[row["instance_id"]], row["revision"], row["value"])
            for row in tables["known_values"]
            if row["instance_id"] in instances
        ],
    )


def _rows(connection, table):
    result = connection.execute(f"SELECT * FROM {table} ORDER BY rowid")
    names = [column[0] for column in result.description]
    return [dict(zip(names, row, strict=True)) for row in result.fetchall()]


def _record(kind, row):
    return kind(**{field.name: row[field.name] for field in fields(kind)})


def _instance(row):
    features = {name: row[name] for name in ("family", "n", "m")} | json.loads(row["features"])
    # Graphs that were generated alike belong together, whatever rounding made of them.
    features |= {name: asked for name, asked in json.loads(row["generator"]).items() if name in ("k", "q")}
    return _record(Instance, row | {"features": features})


def _commit(batch):
    return batch["git_commit"][:7] + " with edits" * bool(batch["git_dirty"]) if batch["git_commit"] else "no commit"


def _runs(tables, instances):
    batches = {row["batch_id"]: row for row in tables["batches"]}
    traces, metrics, requests = {}, {}, {}
    for row in sorted(tables["traces"], key=lambda row: row["seconds"]):
        traces.setdefault(row["run_id"], []).append((row["seconds"], row["value"], row["bound"]))
    for row in tables["run_metrics"]:
        metrics.setdefault(row["run_id"], {})[row["name"]] = row["value"]
    for row in tables["requests"]:
        requests.setdefault((row["label"], row["suite"], row["solver"], row["solver_fingerprint"]), []).append(row)
    for row in tables["runs"]:
        batch = batches[row["batch_id"]]
        asked = requests.get((batch["label"], row["suite"], row["solver"], row["solver_fingerprint"]), [])
        joined = {
            "instance": instances[row["instance_id"]],
            "version": row["solver_fingerprint"],
            "label": batch["label"],
            "abnormal": bool(row["abnormal"]),
            "asked_at": max([batch["started_at"], *(request["asked_at"] for request in asked)]),
            "is_old_revision": batch["baseline_for"] is not None,
            "commit": _commit(batch),
            "commit_rank": batch["commit_rank"],
            "trace": traces.get(row["run_id"], []),
            "metrics": metrics.get(row["run_id"], {}),
        }
        yield _record(Run, row | joined)
