"""The MHV solvers, beside the paper's C++, the published tabu search and the known values."""

import pandas as pd

from tests.benchmarks.running import known_of, run_suite, show


def peers_of(folder):
    return pd.read_csv(folder / "peers.csv").set_index(["solver", "instance"])


def files_of(folder, names):
    return [next(folder.glob(f"*/{name}.txt")) for name in names]


def paper_solvers(folder):
    """On the peers' decompositions. Our time on an instance is the median over the seeds, and our value the mean."""
    peers, rows = peers_of(folder), {}
    for spec in ("tuple-dp:W=8", "tuple-dp:W=67", "exact-dp", "growth"):
        theirs = peers.loc[spec]
        table = {"files": files_of(folder, theirs.index), "decompositions": folder / "nice-td/*"}
        runs = run_suite("paper-solvers", [table], [spec], seeds=[1, 2, 3, 4, 5], time_limit=60)
        ours = runs[runs["solver"] == spec].groupby("instance").agg({"cpu_s": "median", "value": "mean"})
        speed_ups = theirs["cpu_s"] / ours["cpu_s"]
        rows[spec] = {
            "instances": len(ours),
            "theirs s": theirs["cpu_s"].sum(),
            "ours s": ours["cpu_s"].sum(),
            "speed-up": theirs["cpu_s"].sum() / ours["cpu_s"].sum(),
            "least over 0.1 s": speed_ups[theirs.index[theirs["cpu_s"] > 0.1]].min(),
            "total value %": 100 * ours["value"].sum() / theirs["value"].sum(),
            "mean value %": 100 * (ours["value"] / theirs["value"]).mean(),
        }
    show(pd.DataFrame(rows).T)


def growth_in_w():
    instances = [{"generator": "lewis", "n": 500, "k": [3, 10], "q": [0.1, 0.4]}]
    runs = run_suite("growth-in-w", instances, [f"tuple-dp:W={w}" for w in (8, 32, 128, 512, 2048)], time_limit=300)
    runs["W"] = runs["solver"].str.extract(r"(\d+)").astype(int)
    table = runs.groupby("W").agg(seconds=("cpu_s", "mean"), peak_mb=("peak_mb", "max"))
    show(table.assign(ms_per_w=1000 * table["seconds"] / table.index))


def million():
    instances = [{"generator": "lewis", "n": [10**4, 10**5, 10**6], "k": 10, "q": [0.1, 0.4]}]
    runs = run_suite("million", instances, ["greedy", "growth", "expansion:patience=0"], time_limit=300)
    show(runs.set_index(["solver", "instance"]).sort_index()[["value", "solve_s", "peak_mb"]])


def best_solvers(folder):
    known = known_of(folder)
    tabu, rows = peers_of(folder).loc["tabu", "value"], {}
    table = {"files": folder / "lewis", "known": folder / "known.csv"}
    for spec, limit in (("auto", 2), ("auto", 10), ("expansion", 2), ("mip", 10), ("mip:reduce=true", 10)):
        runs = run_suite("best-solvers", [table], [spec], time_limit=limit)
        runs = runs[(runs["solver"] == spec) & (runs["time_limit_s"] == limit)].set_index("instance")
        values = runs["value"].fillna(0)
        rows[spec, limit] = {
            "score": 100 * (values / known[runs.index]).mean(),
            "below tabu": (values < tabu[runs.index]).sum(),
            "below known": (values < known[runs.index]).sum(),
            "above known": (values > known[runs.index]).sum(),
            "proved": runs["optimal"].sum(),
            "longest s": runs["solve_s"].max(),
        }
        if spec == "auto":
            show(runs.loc[~runs["optimal"], ["value", "bound"]].assign(known=known, tabu=tabu))
    show(pd.DataFrame(rows).T)


def extensions(folder):
    """Reductions and diversity, on the instances of up to 1,000 vertices."""
    known = known_of(folder)
    files = [
        file for file in sorted(folder.glob("lewis/*")) if "n5000_" not in file.name and "n10000_" not in file.name
    ]
    specs = [f"{name}{option}" for name in ("greedy", "growth") for option in ("", ":reduce=true")]
    specs += [f"tuple-dp:W=67{option}" for option in ("", ",reduce=true", ",diversity=12", ",diversity=100")]
    runs = run_suite("extensions", [{"files": files}], specs, seeds=[1, 2, 3], time_limit=60)
    runs["score"] = 100 * runs["value"].fillna(0) / runs["instance"].map(known)
    print(f"{len(files)} instances")
    show(runs.groupby("solver")[["score", "optimal", "solve_s"]].mean().loc[specs])
