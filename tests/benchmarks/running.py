"""Runs a suite with the `widthbench` command, and reads back its rows."""

import json
import subprocess
import tempfile
from pathlib import Path

import duckdb
import pandas as pd

from tests.support.processes import WIDTHBENCH

STORE = Path("bench.duckdb")
EVERY_RUN = []
"""More options, from the benchmarks' own command line."""


def run_suite(name, instances, solvers, store=STORE, **settings):
    """`instances` are the suite file's tables, and `solvers` are SPECs."""
    lines = [f"{key} = {json.dumps(value)}" for key, value in {"problem": "mhv", **settings}.items()]
    for table in instances:
        lines += ["[[instances]]", *(f"{key} = {json.dumps(value, default=str)}" for key, value in table.items())]
    with tempfile.TemporaryDirectory() as folder:
        suite = Path(folder, f"{name}.toml")
        suite.write_text("\n".join(lines))
        return run(suite, *(f"--solver={spec}" for spec in solvers), store=store)


def run(suite, *options, store=STORE):
    command = [WIDTHBENCH, "run", str(suite), "--db", str(store), "--label", "bench", *EVERY_RUN, *options]
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
    with duckdb.connect(store, read_only=True) as connection:
        runs = connection.execute("FROM run_details WHERE suite = ?", [Path(suite).stem]).df()
    assert not runs["refuted"].any() and not runs["status"].isin(["invalid", "crash"]).any()
    assert not runs["abnormal"].any()
    return runs.astype({"value": float})


def known_of(folder):
    return pd.read_csv(folder / "known.csv").set_index("instance")["value"]


def show(table):
    print(table.to_string(float_format=lambda number: f"{number:.4g}"), end="\n\n", flush=True)
