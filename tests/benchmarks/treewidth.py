"""The treewidth solvers, beside networkx, goatd, the original FlowCutter and the known values."""

import re

import duckdb
import pandas as pd

from solvers.compiler.fingerprints import ROOT
from solvers.registry import solvers_for
from tests.benchmarks.running import STORE, known_of, run, run_suite, show


def run_treewidth(name, instances, solvers, **settings):
    return run_suite(name, instances, solvers, problem="treewidth", **settings)


def greedy_speed(folder):
    """On graphs of 1,000 to 5,000 vertices. A time is the median over the seeds, and a width the mean."""
    instances = [
        {"files": [folder / "heuristic" / f"he{number}.gr.xz" for number in ("089", "107", "119")]},
        {"generator": "lewis", "model": ["random", "scale-free"], "n": [1000, 3000], "degree": 4},
        {"generator": "grid", "rows": [20, 70], "columns": 70},
        {"generator": "partial-k-tree", "n": [1000, 5000], "width": 15, "p": 0.5},
        {"generator": "class", "name": ["planar", "tree"], "n": [1000, 5000]},
    ]
    for ours in ("min-degree", "min-fill"):
        theirs = f"networkx-{ours}"
        run_treewidth("greedy-speed", instances, [theirs], time_limit=600)
        runs = run_treewidth("greedy-speed", instances, [ours], seeds=[1, 2, 3, 4, 5], time_limit=600)
        seconds, widths = (
            runs.pivot_table("cpu_s", "instance", "solver", "median"),
            runs.pivot_table("value", "instance", "solver"),
        )
        speed_ups = seconds[theirs] / seconds[ours]
        show(pd.concat([seconds[[ours, theirs]], speed_ups.rename("speed-up"), widths[[ours, theirs]]], axis=1))
        print(f"{ours}: {seconds[theirs].sum() / seconds[ours].sum():.0f} times as fast in total", end=", ")
        print(f"{speed_ups.min():.0f} at least; mean width {100 * (widths[ours] / widths[theirs]).mean():.1f}%\n")


def large_grid():
    instances = [{"generator": "grid", "rows": 1000, "columns": 1000}]
    runs = run_treewidth("large-grid", instances, ["amd", "mmd"], seeds=[1, 2, 3], time_limit=60)
    show(runs.groupby("solver")[["value", "solve_s", "peak_mb"]].agg(["median", "max"]))


def ranks(folder):
    """The manual's own query, on the PACE graphs."""
    for part in ("exact", "bonus"):
        run("inddgo-orderings", "--instances", folder / part)
    query = re.search(r"```sql\n(.*?)```", (ROOT / "docs/treewidth.md").read_text(), re.DOTALL)[1]
    with duckdb.connect(STORE, read_only=True) as connection:
        show(connection.execute(query).df().set_index("solver"))


def anytime(folder):
    known, table = known_of(folder), {"files": folder / "heuristic", "known": folder / "known.csv"}
    run_treewidth("anytime", [table], ["auto"], time_limit=2)
    runs = run_treewidth("anytime", [table], ["auto", "flowcutter", "goatd"], time_limit=10)
    widths = runs.pivot_table("value", "instance", ["solver", "time_limit_s"])
    peers = pd.read_csv(folder / "peers.csv").pivot_table("value", "instance", "solver")
    widths["original flowcutter", 10] = original = peers["flowcutter_pace17"]
    show(widths.assign(known=known))
    show(100 * widths.rdiv(known[widths.index], axis=0).fillna(0).mean().to_frame("score"))
    best_peer = pd.concat([known[widths.index], widths.get(("goatd", 10))], axis=1).min(axis=1)
    print(f"auto is at most {100 * (widths['auto', 10] / best_peer).max():.1f}% of the best peer")
    answered = original[widths.index] < runs.groupby("instance")["n"].first() - 1
    shares = 100 * (widths["flowcutter", 10] / original)[answered.index[answered]]
    print(
        f"flowcutter is {shares.mean():.1f}% of the original on {len(shares)} graphs, and at most {shares.max():.1f}%"
    )


def limits(folder):
    """Every solver, under a limit that cuts it short early and one that gives it time to use memory."""
    for limit in (0.3, 10):
        specs = list(solvers_for("treewidth"))
        runs = run_treewidth("limits", [{"files": folder / "heuristic" / "he1[4-6]*"}], specs, time_limit=limit)
    runs["answered"] = runs["status"] == "ok"
    table = runs.groupby(["solver", "time_limit_s"]).agg({"solve_s": "max", "peak_mb": "max", "answered": "sum"})
    show(table.unstack())
