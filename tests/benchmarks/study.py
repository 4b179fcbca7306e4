"""The MHV paper's experiments: the tables of docs/mhv-study.md, and its pictures, which this writes anew."""

import json

import numpy as np
import pandas as pd
from scipy import stats

from tests.benchmarks.pictures import draw, plain_name
from tests.benchmarks.running import run, show

SETTING = ["n", "k", "p", "q", "solver"]
LARGEST = "tuple-dp:W=256"


def _runs(suite):
    runs = run(suite)
    settings = pd.DataFrame(map(json.loads, runs["generator"])).reindex(columns=["k", "p", "q", "name"])
    print(f"{len(runs)} runs on {runs['instance'].nunique()} instances: {runs['status'].value_counts().to_dict()}")
    return runs.assign(
        solver=runs["solver"].map(plain_name),
        k=settings["k"],
        q=settings["q"],
        p=settings["p"].astype(object).fillna("sparse").astype(str),
        kind=settings["name"].fillna("random"),
        happy=100 * runs["value"].fillna(0) / runs["n"],
        proved=100.0 * runs["optimal"],
    )


def interval(numbers):
    """The mean, and half the width of its 95% t-interval."""
    return f"{numbers.mean():.2f} ± {stats.t.ppf(0.975, len(numbers) - 1) * numbers.sem():.2f}"


def study_random(folder):
    runs = _runs("study-random")
    published = pd.read_csv(folder / "published.csv", dtype={"p": str}).set_index(SETTING)
    both = runs.groupby(SETTING)[["happy", "proved", "solve_s"]].mean()
    both = both.join(100 * published[["mean_happy_share", "proved_share"]]).reset_index()
    for column in ("happy", "mean_happy_share"):
        print(f"{column}, p = 5 / (n - 1)")
        show(both[both["p"] == "sparse"].pivot_table(column, "q", "solver"))
    show(both.groupby("solver")[["proved", "proved_share", "solve_s"]].mean())

    print("Points of lead on sparse graphs")
    happy = runs[runs["p"] == "sparse"].pivot_table("happy", ["q", "instance"], "solver")
    leads = {f"W=256 over {other}": happy[LARGEST] - happy[other] for other in ("greedy", "growth", "tuple-dp:W=8")}
    show(pd.DataFrame(leads).assign(auto=happy["auto"] - happy[LARGEST]).groupby("q").agg(interval))
    show(pd.DataFrame(leads).agg(interval))
    proved = runs.pivot_table("proved", "instance", "solver")
    print(f"More proofs at W=256 than at W=8: {interval(proved[LARGEST] - proved['tuple-dp:W=8'])}")
    for key, part in (("n", runs[runs["p"] == "sparse"]), ("p", runs[runs["n"] <= 250]), ("q", runs)):
        show(part[part["solver"] == LARGEST].groupby(key)["proved"].agg([interval]))
    _table_4(runs)
    draw("mhv-8", "n", "width")
    draw("mhv-8", "n", "bags")
    draw("mhv-9", "q", "optimal_share")
    draw("mhv-10", "q", "value_share")
    draw("mhv-11", "q", "median_s")


def study_classes():
    runs = _runs("study-classes")
    _table_4(runs)
    show(runs[runs["kind"] == "tree"].groupby("solver")[["happy", "proved"]].mean())
    draw("mhv-12", "n", "width")
    draw("mhv-13", "n", "median_s")
    draw("mhv-14", "n", "value_share")
    draw("mhv-15", "W", "optimal_share")
    draw("mhv-16", "W", "value_share")
    draw("mhv-16", "W", "optimal_share")


def _table_4(runs):
    happy = runs.pivot_table("happy", ["kind", "instance"], "solver")
    lead = happy["tuple-dp:W=64"] - happy[["greedy", "growth"]].max(axis=1)
    table = happy[["greedy", "growth", "tuple-dp:W=64"]].assign(improved=100.0 * (lead > 0), equal=100.0 * (lead == 0))
    own = runs[runs["solver"] == "tuple-dp:W=64"].groupby("kind")[["decomposition_width", "proved"]].mean()
    print("Table 4, at W=64")
    show(table.groupby("kind").mean().join(own).assign(lead=lead.groupby("kind").agg(interval)))


def study_exact():
    runs = _runs("study-exact")
    seconds = runs[runs["optimal"]].pivot_table("solve_s", ["kind", "n", "instance"], "solver")
    show(seconds.count().to_frame("proved"))
    ratios = np.log(seconds["exact-dp"] / seconds["tuple-dp:W=10000"]).dropna().rename("ratio").reset_index()
    widths = runs.groupby("instance")["decomposition_width"].max()
    print("The exact DP's time over the tuple DP's, where both prove")
    for groups in (pd.cut(ratios["instance"].map(widths), [0, 2, 4, 6, 99]), ratios["kind"] == "random"):
        by = ratios.groupby(groups)["ratio"]
        half = stats.t.ppf(0.975, by.size() - 1) * by.sem()
        table = np.exp(pd.DataFrame({"mean": by.mean(), "low": by.mean() - half, "high": by.mean() + half}))
        show(table.assign(graphs=by.size(), tuple_dp_faster=by.agg(lambda own: (own > 0).sum())))
    draw("mhv-7", "width", "median_s")
