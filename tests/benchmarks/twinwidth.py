"""The twin-width solvers, beside the better of GUTHM and HeiTwin, and the optima of PACE 2023."""

import time

from harness.problems.twinwidth import PROBLEM
from harness.suites.instances.folders import instance_files
from harness.suites.instances.sources import FileSource
from solvers.budget import Budget
from solvers.registry import solve, solvers_for
from tests.benchmarks.running import known_of, run_suite, show


def run_twinwidth(name, folder, parts, solvers, **settings):
    tables = [{"files": folder / part, "known": folder / "known.csv"} for part in parts]
    runs = run_suite(name, tables, solvers, problem="twinwidth", **settings)
    return runs.assign(known=runs["instance"].map(known_of(folder)))


def tww_heuristics(folder):
    """A capped score gives nothing for beating a known value."""
    specs = ["auto", "red-alert", "greedy", "total-degree", "balanced"]
    runs = run_twinwidth("tww-heuristics", folder, ["heuristic"], specs, seeds=[1, 2], time_limit=10)
    show(runs.pivot_table("value", ["instance", "known"], "solver")[specs])
    runs["score"] = 100 * runs["known"] / runs["value"]
    runs = runs.assign(capped=runs["score"].clip(upper=100), worse=runs["score"] < 100)
    show(runs.groupby("solver").agg({"score": "mean", "capped": "mean", "worse": "sum", "solve_s": "max"}))


def tww_optima(folder):
    runs = run_twinwidth("tww-optima", folder, ["tiny", "exact"], ["auto", "exact"], time_limit=10)
    runs = runs.assign(found=runs["value"] == runs["known"], set=runs["instance"].str.extract("([a-z]+)"))
    totals = {"n": "size", "found": "sum", "optimal": "sum", "solve_s": "max"}
    show(runs.groupby(["set", "solver"]).agg(totals))


def tww_large(folder):
    runs = run_twinwidth("tww-large", folder, ["large"], ["auto", "red-alert"], time_limit=60)
    show(runs.set_index(["instance", "solver"]).sort_index()[["status", "value", "solve_s", "peak_mb"]])
    for file in instance_files(folder / "large"):
        instance = FileSource(file).load(PROBLEM.vertex_data).instance
        sequence, start = solve("twinwidth", instance, "auto", budget=Budget.start(5)).solution, time.perf_counter()
        PROBLEM.check(instance, sequence)
        print(f"checking {file.name} took {time.perf_counter() - start:.1f} s")


def tww_limits(folder):
    parts = ["heuristic/heuristic_002*", "heuristic/heuristic_140*", "large"]
    for limit in (0.3, 2):
        runs = run_twinwidth("tww-limits", folder, parts, list(solvers_for("twinwidth")), time_limit=limit)
    runs["answered"] = runs["status"] == "ok"
    show(runs.groupby(["solver", "time_limit_s"]).agg({"solve_s": "max", "answered": "sum"}).unstack())
