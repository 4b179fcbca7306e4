"""Measuring the same deterministic code again changes no verdict on values."""

import json
from dataclasses import replace
from functools import cache
from random import Random

import pytest

from tests.twin.checks.agreement import agree_in_any_order
from tests.twin.made_up.seeds import FEW_SEEDS
from tests.twin.made_up.stories import Batch
from tests.twin.made_up.untidy import MAXIMISES, attempt, graphs_of

ON_VALUES = ("solver", "score", "score_low", "score_high", "times_best", "optimal_share", "failures", "points_added")


def measured(seed, hour, solvers, run_seeds):
    """The values depend only on the seed. Times and memory are new with each hour."""
    graphs, clock = graphs_of(Random(seed), list(MAXIMISES)[seed % 2]), Random(f"{seed} {hour}")
    return [
        attempt(clock, graph, solver, f"version {seed}", run_seed, 10.0)
        for graph in graphs
        for solver in solvers
        for run_seed in run_seeds
    ]


def first_batch(seed):
    """`alias` is `quick` under another name."""
    attempts = measured(seed, 1, ["quick", "search", "beam:W=2"], [1, 2, 3])
    attempts += [replace(one, solver="alias") for one in attempts if one.solver == "quick"]
    return Batch(1, "first", 0, attempts, commit=1)


def verdicts(case):
    rows = [{name: row[name] for name in ON_VALUES} for row in case.json("leaderboard")]
    (duel,) = case.json("compare", "quick", "search")
    return [*rows, {name: duel[name] for name in ("wins", "ties", "losses", "p", "verdict", "score_difference")}]


@pytest.fixture(scope="session")
def first_verdicts(told):
    return cache(lambda seed: verdicts(told([first_batch(seed)])))


@pytest.mark.parametrize("seed", FEW_SEEDS)
@pytest.mark.parametrize("run_seeds", [[1, 2, 3], [2]], ids=["all seeds", "fewer seeds"])
@pytest.mark.parametrize("edit", ["", " with a new comment"], ids=["same files", "new fingerprint"])
def test_measuring_again_changes_no_verdict(told, first_verdicts, seed, run_seeds, edit):
    again = [replace(one, version=one.version + edit) for one in measured(seed, 2, ["quick", "search"], run_seeds)]
    case = told([first_batch(seed), Batch(2, "again", 0, again, commit=2)])

    # A new fingerprint is a new version, which is ranked on its own seeds.
    if not edit or len(run_seeds) == 3:
        agree_in_any_order(verdicts(case), first_verdicts(seed), "after measuring again")
    (duel,) = case.json("compare", "quick", "alias")
    assert (duel["wins"], duel["losses"]) == (0, 0)

    rows = case.json("history", solver=["quick", "search"])
    assert len(rows) == 4
    assert len({(row["solver"], round(row["score"], 9), round(row["optimal_share"], 9)) for row in rows}) == 2
    assert not [row for row in rows for word in ("better", "worse", "proofs") if word in row["step"]]

    sides = {"baseline": "first", "candidate": "again", "solver": ["quick", "search"]}
    report = json.loads(case.run("regress", format="json", statuses=(0, 1), **sides)[0])
    assert report["pairs"] == len(again)
    assert {one["verdict"] for one in report["findings"] if one["aspect"] not in ("time", "memory")} == {"unchanged"}
