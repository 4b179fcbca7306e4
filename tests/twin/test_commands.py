"""The commands' tables agree with the twin on untidy stores."""

from random import Random

import pytest

from tests.twin.checks.comparisons import check_compare, solvers_in
from tests.twin.checks.histories import check_history, check_history_table
from tests.twin.checks.leaderboards import FORMATS, check_leaderboard, check_per_instance
from tests.twin.made_up.seeds import FEW_SEEDS, SEEDS
from tests.twin.manual.choice import pools

MOMENTS = (0.05, 0.5, 3.0, 20.0)
"""Early, just as some runs end, late, and after the limit."""


def in_turn(options, seed):
    return options[seed % len(options)]


@pytest.mark.parametrize("seed", SEEDS)
def test_the_leaderboard(untidy, seed):
    check_leaderboard(untidy(seed), in_turn(["json", "csv"], seed), in_turn(["score", "par2", "proved"], seed))


@pytest.mark.parametrize("seed", SEEDS)
def test_the_leaderboard_at_an_earlier_time(untidy, seed):
    check_leaderboard(untidy(seed), "json", in_turn(["par2", "proved", "score"], seed), in_turn(MOMENTS, seed))


@pytest.mark.parametrize("seed", SEEDS)
def test_the_leaderboard_for_people(untidy, seed):
    style, rank_by = in_turn(FORMATS[2:], seed), in_turn(["score", "par2", "score", "proved"], seed)
    check_leaderboard(untidy(seed), style, rank_by, in_turn([None, None, None, None, 0.5], seed))


@pytest.mark.parametrize("seed", SEEDS)
def test_the_leaderboard_of_one_label_or_suite(untidy, seed):
    run = Random(seed).choice([run for run in untidy(seed).store.runs if not run.superseded])
    check_leaderboard(untidy(seed), **in_turn([{"label": run.label}, {"suite": run.suite}], seed))


@pytest.mark.parametrize("seed", FEW_SEEDS)
@pytest.mark.parametrize("style", FORMATS)
def test_the_values_by_instance(untidy, seed, style):
    draw = Random(f"{seed} {style}")
    check_per_instance(untidy(seed + draw.randrange(4)), style, draw.choice([None, None, 0.5]))


@pytest.mark.parametrize("seed", SEEDS)
def test_compare(untidy, seed):
    draw, case = Random(seed), untidy(seed)
    pool = draw.choice([pool for pool in pools(case.store) if len(solvers_in(pool)) > 1])
    style = in_turn(["json", "table", "json", "markdown"], seed)
    check_compare(case, pool.problem, *draw.sample(solvers_in(pool), 2), style)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_history(untidy, seed):
    check_history(untidy(seed), in_turn([None, "label", "commit"], seed))


@pytest.mark.parametrize("seed", FEW_SEEDS)
def test_the_history_for_people(untidy, seed):
    check_history_table(untidy(seed))
