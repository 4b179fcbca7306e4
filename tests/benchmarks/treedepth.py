"""The treedepth solvers, beside the PACE 2020 programs and the known values."""

import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

from harness.formats.graphs.numeric.dimacs import write_graph
from solvers.graph import Graph
from solvers.instance import Instance
from tests.benchmarks.running import known_of, run_suite, show


def _run(name, instances, solvers, **settings):
    return run_suite(name, instances, solvers, problem="treedepth", **settings)


def depth_heuristics(folder):
    """Our depths are the means of two seeds."""
    table = {"files": folder / "heuristic", "known": folder / "known.csv"}
    runs = _run("depth-heuristics", [table], ["auto", "fluid"], seeds=[1, 2], time_limit=10)
    peers = pd.read_csv(folder / "peers.csv").pivot_table("value", "instance", "solver").add_prefix("original ")
    depths = runs.pivot_table("value", "instance", "solver").join(peers)
    known = known_of(folder)[depths.index]
    show(depths.assign(known=known))
    show(100 * depths.rdiv(known, axis=0).mean().to_frame("score"))


def depth_optima(folder):
    table = {"files": folder / "exact", "known": folder / "known.csv"}
    runs = _run("depth-optima", [table], ["auto", "exact"], time_limit=10)
    show(runs.assign(found=runs["value"] == runs["known_optimum"]).groupby("solver")[["found", "optimal"]].sum())
    seconds = runs[runs["optimal"]].pivot_table("solve_s", "instance", "solver")
    bute = pd.read_csv(folder / "peers.csv").query("solver == 'bute' and optimal == 1").set_index("instance")["cpu_s"]
    both = seconds.assign(bute=bute).dropna()
    print(f"Seconds on the {len(both)} that all prove")
    show(both.agg(["sum", "max"]))
    show(seconds.drop(both.index))


def depth_million():
    count, others = 1_000_000, np.arange(1, 1_000_000)
    with tempfile.TemporaryDirectory() as folder:
        for name, tails in (("path", others - 1), ("star", 0 * others)):
            graph = Graph(count, np.column_stack((tails, others)))
            Path(folder, f"{name}.gr").write_bytes(write_graph(Instance(graph), "tdp"))
        instances = [{"files": folder}, {"generator": "grid", "rows": 1000, "columns": 1000}]
        runs = _run("depth-million", instances, ["auto", "fluid"], time_limit=60)
    show(runs.set_index(["instance", "solver"])[["status", "value", "bound", "solve_s", "peak_mb"]].sort_index())
