"""The dynamic program for independent sets, beside INDDGO, CP-SAT and HiGHS. Its times include the decomposition."""

import json

import pandas as pd

from tests.benchmarks.pictures import draw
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


def dp_options():
    instances = [{"generator": "partial-k-tree", "n": 10_000, "width": 100, "p": 0.9, "max_weight": 100}]
    variants = ["td-dp", "td-dp:free_children=true", "td-dp:root=aspvall", "td-dp:nice=true"]
    runs = _run("dp-options", instances, variants, time_limit=60).set_index("solver").sort_index()
    show(runs[["m", "decomposition_width", "optimal", "decomposition_s", "seconds", "peak_mb", "message"]])


def table_4():
    runs = _with_total(run("inddgo-large")).set_index("m").sort_index()
    show(runs[["decomposition_width", "status", "optimal", "seconds", "peak_mb", "message"]])


def table_5():
    runs = run("inddgo-estimates")
    counts = runs["message"].str.extract(r"(\d+) table entries, (\d+) estimated").astype(float)
    kinds = [
        json.loads(own)["name"] if family == "class" else family for own, family in runs[["generator", "family"]].values
    ]
    print("The estimate over the count")
    show((counts[1] / counts[0]).groupby(kinds).agg(["count", "min", "median", "max"]))


def figure_3():
    runs = _with_total(run("inddgo-widths"))
    runs = runs.assign(
        k=[json.loads(own)["width"] for own in runs["generator"]], proof_s=runs["seconds"].where(runs["optimal"])
    )
    show(runs.pivot_table(["decomposition_width", "proof_s", "peak_mb"], "k", "solver"))
    draw("inddgo-3", "width", "median_s")
    draw("inddgo-3", "width", "peak_mb")


def k_trees():
    runs = _with_total(run("inddgo-k-trees"))
    settings = pd.DataFrame(runs["generator"].map(json.loads).tolist())
    runs = runs.assign(k=settings["width"], p=settings["p"], proof_s=runs["seconds"].where(runs["optimal"]))
    print("Table 2")
    by_solver = runs[runs["n"] == 1000].assign(skipped=runs["status"] == "skipped").groupby("solver")
    show(by_solver.agg({"n": "size", "optimal": "sum", "skipped": "sum", "proof_s": "max", "peak_mb": "max"}))
    print("Table 3")
    show(runs[(runs["k"] == 30) & (runs["p"] >= 0.6)].pivot_table("proof_s", ["p", "n"], "solver"))


def mwis_real(folder):
    table = {"files": folder / "real", "known": folder / "known.csv"}
    runs = _run("mwis-real", [table], ["auto"], time_limit=10, seeds=[1, 2, 3])
    chils = pd.read_csv(folder / "peers.csv").query("solver == 'chils'").set_index("instance")["value"]
    runs = runs.assign(
        percent_above_chils=100 * (runs["value"] / runs["instance"].map(chils) - 1),
        bound_to_value=runs["bound"] / runs["value"],
        proof_s=runs["seconds"].where(runs["optimal"]),
    )
    spread = dict.fromkeys(["percent_above_chils", "bound_to_value", "proof_s"], ("min", "max"))
    show(runs.groupby("instance").agg({**spread, "optimal": "sum"}))


def bounded_dp():
    """`auto` also runs with a limit of 0.1 s, which is about what a W of 256 takes with the decomposition."""
    runs = _with_total(run("mwis-bounded-dp"))
    hurried = _with_total(run("mwis-bounded-dp", "--solver=auto", "--time-limit=0.1")).query("time_limit_s < 1")
    runs = pd.concat([runs.query("time_limit_s > 1"), hurried.assign(solver="auto at 0.1 s")])
    runs = runs.assign(score=100 * runs["value"] / runs.groupby("instance")["value"].transform("max"))
    is_wide = runs["instance"].isin(runs.query("solver == 'td-dp' and status != 'ok'")["instance"])
    for title, part in (("All graphs", runs), ("Where td-dp has no answer", runs[is_wide])):
        print(title)
        show(part.groupby("solver").agg({"n": "size", "score": ["mean", "min"], "optimal": "sum", "seconds": "mean"}))
    for measure in ("score", "median_s", "optimal_share"):
        draw("bounded-dp", "W", measure)
