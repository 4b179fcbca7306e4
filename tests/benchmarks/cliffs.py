"""Looks for graphs, numberings and moments at which an `auto` does far worse than it could."""

import multiprocessing
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd

from harness.formats.graphs.numeric.dimacs import write_graph
from harness.problems.catalogue import PROBLEMS
from harness.suites.instances.folders import instance_files
from harness.suites.instances.sources import FileSource
from solvers.budget import Budget
from solvers.instance import Instance
from solvers.registry import solve, variant
from solvers.runtime.warm_up import warm_up
from tests.benchmarks.running import run_suite, show
from tests.support.families import FAMILIES

RIVALS = {
    "treewidth": ["min-degree", "min-fill", "amd", "metis-nd", "flowcutter"],
    "twinwidth": ["red-alert", "greedy"],
    "treedepth": ["fluid", "exact"],
}
SECONDS_FOR_EDGES = {3000: 0.5, 40_000: 1.5, 500_000: 5}
CASES = {
    "twinwidth": ["heuristic_034", "heuristic_138"],
    "treewidth": ["he178"],
    "treedepth": ["heur_170", "heur_183"],
}


def families():
    """`stopped` is `auto` without a limit, stopped after twice the time that the others have."""
    for problem, rivals in RIVALS.items():
        stopped = {}
        for edges, limit in SECONDS_FOR_EDGES.items():
            with tempfile.TemporaryDirectory() as folder:
                for family in FAMILIES:
                    name, instance = f"{family.__name__}-{edges}", Instance(family(edges, np.random.default_rng(1)))
                    Path(folder, f"{name}.gr").write_bytes(write_graph(instance, "tw"))
                    stopped[name] = _stopped(problem, instance, 2 * limit)
                runs = _both_ways(f"families-{problem}", problem, folder, ["auto", *rivals], time_limit=limit)
        values = runs.pivot_table("value", "graph", ["numbering", "solver"])
        table = _by_numbering(runs).assign(stopped=pd.Series(stopped))
        for numbering in ("plain", "shuffled"):
            table[f"rival, {numbering}"] = values[numbering].drop(columns="auto").min(axis=1)
        table["behind"] = np.fmax(*(table[way] / table[f"rival, {way}"] for way in ("plain", "shuffled")))
        show(table.assign(anytime=table["stopped"] / table["plain"]).rename_axis(problem))


def numbering(folder):
    for problem in RIVALS:
        parts = [part for name in ("heuristic", "large") if (part := folder / problem / name).is_dir()]
        show(_by_numbering(_both_ways(f"numbering-{problem}", problem, parts, ["auto"], time_limit=10)))


def stopped_early(folder):
    """After 5 s without a limit, beside a limit of 2.5 s."""
    for problem in RIVALS:
        values = {}
        for file in instance_files(folder / problem / "heuristic"):
            instance = FileSource(file).load(PROBLEMS[problem].vertex_data).instance
            stopped = _stopped(problem, instance, 5)
            values[file.name] = stopped, solve(problem, instance, "auto", budget=Budget.start(2.5)).value
        table = pd.DataFrame(values, index=["stopped", "limited"], dtype=float).T
        show(table.assign(ratio=table["stopped"] / table["limited"]))


def cliffs(folder):
    for problem, names in CASES.items():
        files = [folder / f"{name}.gr.xz" for name in names]
        runs = _both_ways(f"cliffs-{problem}", problem, files, ["auto"], time_limit=10, seeds=[1, 2])
        show(runs.pivot_table(["value", "bound"], "graph", ["numbering", "seed"]))


def roads(folder):
    table = {"files": [folder / f"{name}.gr.xz" for name in CASES["treedepth"]]}
    runs = run_suite("roads", [table], ["auto"], problem="treedepth", time_limit=100)
    show(runs.set_index("instance")[["value", "bound"]])


def _both_ways(name, problem, files, solvers, **settings):
    runs = run_suite(name, [{"files": files, "shuffle": [False, True]}], solvers, problem=problem, **settings)
    way = np.where(runs["instance"].str.contains("shuffled"), "shuffled", "plain")
    return runs.assign(graph=runs["instance"].str.replace(r"[\W_]+shuffled.*", "", regex=True), numbering=way)


def _by_numbering(runs):
    table = runs[runs["solver"] == "auto"].pivot_table("value", "graph", "numbering")
    return table.assign(change=table.max(axis=1) / table.min(axis=1))


def _stopped(problem, instance, seconds):
    warm_up(variant(problem, "auto"))
    budget = Budget.start()
    # A thread would have to wait for the running kernel.
    timer = multiprocessing.get_context("fork").Process(target=lambda: (time.sleep(seconds), budget.stop()))
    timer.start()
    found = solve(problem, instance, "auto", budget=budget)
    timer.kill()
    return PROBLEMS[problem].verified_value(instance, found.solution, found.value)
