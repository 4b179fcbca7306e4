"""The suite paper-quick, beside the means that the paper's authors published for the same settings."""

import json

import pandas as pd

from tests.benchmarks.running import run, show

SETTING = ["n", "k", "p", "q", "solver"]


def paper_quick(folder):
    runs = run("paper-quick", "--jobs", "2")
    settings = pd.DataFrame(map(json.loads, runs["generator"]))
    runs = runs.assign(k=settings["k"], q=settings["q"], p=settings["p"].fillna("sparse").astype(str))
    runs = runs.assign(happy=100 * runs["value"].fillna(0) / runs["n"], proved=100 * runs["optimal"])
    published = pd.read_csv(folder / "published.csv", dtype={"p": str}).set_index(SETTING)
    both = runs.groupby(SETTING)[["happy", "proved", "solve_s"]].mean()
    both = both.join(100 * published[["mean_happy_share", "proved_share"]]).reset_index()
    print(f"{len(runs)} runs, {(runs['status'] != 'ok').sum()} failed")

    sparse = both[both["p"] == "sparse"]
    for column in ("happy", "mean_happy_share"):
        print(f"{column}, p = 5 / (n - 1)")
        show(sparse.pivot_table(column, "q", "solver"))
    print("all settings")
    show(both.groupby("solver")[["proved", "proved_share", "solve_s"]].mean())
    print("proved by W=256")
    for key in ("n", "p"):
        show(both[both["solver"] == "tuple-dp:W=256"].groupby(key)[["proved", "proved_share"]].mean())


def paper_classes():
    runs = run("paper-classes", "--jobs", "2", "--solver=greedy", "--solver=growth", "--solver=tuple-dp:W=64")
    runs = runs.assign(kind=[json.loads(settings)["name"] for settings in runs["generator"]])
    runs = runs.assign(happy=100 * runs["value"].fillna(0) / runs["n"])
    tuple_dp = runs[runs["solver"] == "tuple-dp:W=64"].groupby("kind")
    table = runs.pivot_table("happy", "kind", "solver")
    show(table.assign(proved=100 * tuple_dp["optimal"].mean(), width=tuple_dp["decomposition_width"].mean()))
