"""Making a run fail never improves its solver in any view.

Each view gives the solver's merits by name. More is better, and a mean that has become unknown is the worst.
"""

from functools import cache
from math import inf
from random import Random

import pytest

from tests.twin.checks.leaderboards import rows_at
from tests.twin.checks.pages import opened
from tests.twin.checks.plots import plotted, usual_pool
from tests.twin.made_up.seeds import FEW_SEEDS
from tests.twin.made_up.untidy import MAXIMISES, untidy_story
from tests.twin.made_up.variations import with_failure, with_known_optima
from tests.twin.manual.boards import board_of

_PLACES = [1.0001 * 2 ** (power / 4) for power in range(-40, 41)]
"""The times and factors at which curves are read."""


@pytest.fixture(scope="session")
def before_and_after(told):
    @cache
    def make(seed):
        draw, story = Random(seed), with_known_optima(untidy_story(seed))
        before = told(story)
        board = board_of(usual_pool(before, list(MAXIMISES)[seed % 2]))
        good = [outcome for solver in board.checked for outcome in board.outcomes(solver) if not outcome.failed]
        if not good:
            pytest.skip("every run has failed already")
        # A view that forgets failures gains most by forgetting a poor or a slow run.
        victim = min(draw.choices(good, k=4), key=lambda outcome: (outcome.score, -outcome.seconds)).source
        return before, told(with_failure(story, victim, draw)), board, victim.solver

    return make


def merit(number, sign=1):
    return -inf if number is None else sign * number


def leaderboard(case, board, solver, **options):
    rows = rows_at(case.json("leaderboard", problem=board.pool.problem, **options), board.pool)
    (row,) = (row for row in rows if row["solver"] == solver)
    more = {name: merit(row[name]) for name in ("score", "times_best", "optimal_share", "points_added")}
    return more | {name: merit(row[name], -1) for name in ("rank", "median_s", "par2_s", "failures")}


def earlier_leaderboard(case, board, solver):
    return leaderboard(case, board, solver, at=0.5, rank_by="par2")


def values_by_instance(case, board, solver):
    found, sign = {}, 1 if MAXIMISES[board.pool.problem] else -1
    rows = rows_at(case.json("leaderboard", "--per-instance", problem=board.pool.problem), board.pool)
    for place, row in enumerate(rows):
        found[place, "value"] = merit(row["values"][solver], sign)
        found |= {(place, mark): solver in row[mark] for mark in ("best_by", "proved_by")}
    return found


def compare(case, board, solver):
    found = {}
    for other in [other for other in board.solvers if other != solver][:1]:
        (row,) = rows_at(case.json("compare", solver, other, problem=board.pool.problem), board.pool)
        found = {"wins": row["wins"], "losses": -row["losses"], "score": row["score_difference"]["value"]}
        found["time"] = merit(row["time_ratio"]["value"], -1)
    return found


def history(case, board, solver):
    rows = rows_at(case.json("history", problem=board.pool.problem, solver=solver), board.pool)
    signs = {"score": 1, "optimal_share": 1, "median_s": -1}
    return {(row["version"], name): merit(row[name], sign) for row in rows for name, sign in signs.items()}


def mean_ranks(case, board, solver):
    rows, _ = plotted(case, "mean-ranks", board.pool.problem)
    return {side: -row[side] for row in rows if row["series"] == solver for side in "xy"}


def compare_page(case, board, solver):
    others = [other for other in board.solvers if other != solver]
    page, found = opened(case, "compare", problem=board.pool.problem, solvers=[solver, *others]), {}
    for kind in ("profile-value", "profile-time", "cactus", "anytime"):
        steps = [(row["x"], row["y"]) for row in page.chart(kind) if row["series"] == solver]
        found |= {(kind, place): max((y for x, y in steps if x <= place), default=0) for place in _PLACES}
    for kind, sign in (("paired-value", 1 if MAXIMISES[board.pool.problem] else -1), ("paired-time", -1)):
        for row in page.chart(kind):
            key = kind, row["point"]
            found[key] = min(found.get(key, inf), merit(row["x"], sign))
    return found


def parameters_page(case, board, solver):
    signs = {"score": 1, "value": 1 if MAXIMISES[board.pool.problem] else -1, "median_s": -1, "peak_mb": -1}
    signs |= {"optimal_share": 1, "improved_share": 1}
    page = opened(case, "parameters", problem=board.pool.problem, solvers=board.solvers, across="n", show=list(signs))
    return {
        (measure, row["x"]): merit(row["y"], sign)
        for measure, sign in signs.items()
        for row in page.chart(f"{measure}-by-n", "trend")
        if row["point"] == solver
    }


@pytest.mark.parametrize("seed", FEW_SEEDS)
@pytest.mark.parametrize(
    "view",
    [leaderboard, earlier_leaderboard, values_by_instance, compare, history, mean_ranks, compare_page, parameters_page],
)
def test_a_failure_never_helps(before_and_after, seed, view):
    before, after, board, solver = before_and_after(seed)
    old, new = view(before, board, solver), view(after, board, solver)
    assert {name: (old.get(name), new[name]) for name in new if new[name] > old.get(name, -inf) + 1e-9} == {}
    assert view is not leaderboard or new["failures"] < old["failures"]
