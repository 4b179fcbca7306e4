"""The dynamic program for independent sets, beside INDDGO, CP-SAT and HiGHS. Its times include the decomposition."""

import json

import pandas as pd

from tests.benchmarks.running import run, run_suite, show


def _with_total(runs):
    return runs.assign(seconds=runs["solve_s"] + runs["decomposition_s"].fillna(0))


def _run(name, instances, solvers, **settings):
    return _with_total(run_suite(name, instances, solvers, problem="mwis", **settings))


def mwis_peers(folder):
    """CP-SAT runs here too, for up to 30 s."""
    table = {"files": folder / "graphs", "known": folder / "known.csv"}
    runs = _run("mwis-peers", [table], ["td-dp", "auto", "cp-sat"], time_limit=30)
    seconds = runs[runs["optimal"]].pivot_table("seconds", "instance", "solver")
    recorded = pd.read_csv(folder / "peers.csv").pivot_table("cpu_s", "instance", "solver").add_prefix("recorded ")
    seconds = seconds.join(recorded)
    show(seconds)
    peers = seconds.drop(columns=["td-dp", "auto"])
    print("Speed-up of td-dp where a peer took over 2 s")
    show(peers[peers > 2].div(seconds["td-dp"], axis=0).dropna(how="all"))


def table_4():
    instances = [{"generator": "partial-k-tree", "n": 10_000, "width": 100, "p": 0.9, "max_weight": 100}]
    variants = ["td-dp", "td-dp:free_children=true", "td-dp:root=aspvall", "td-dp:nice=true"]
    runs = _run("table-4", instances, variants, time_limit=60).set_index("solver").sort_index()
    show(runs[["m", "decomposition_width", "optimal", "decomposition_s", "seconds", "peak_mb", "message"]])


def k_trees():
    runs = _with_total(run("inddgo-k-trees"))
    settings = pd.DataFrame(runs["generator"].map(json.loads).tolist())
    runs = runs.assign(k=settings["width"], p=settings["p"], proof_s=runs["seconds"].where(runs["optimal"]))
    print("Table 2")
    by_solver = runs[runs["n"] == 1000].assign(skipped=runs["status"] == "skipped").groupby("solver")
    show(by_solver.agg({"n": "size", "optimal": "sum", "skipped": "sum", "proof_s": "max", "peak_mb": "max"}))
    print("Table 3")
    show(runs[(runs["k"] == 30) & (runs["p"] >= 0.6)].pivot_table("proof_s", ["p", "n"], "solver"))
