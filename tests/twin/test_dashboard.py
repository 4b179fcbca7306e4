"""The dashboard's pages and their downloads agree with the twin on untidy stores."""

from random import Random

import pytest

from tests.twin.checks import detail_pages, pages
from tests.twin.checks.comparisons import solvers_in
from tests.twin.checks.plots import usual_pool
from tests.twin.made_up.seeds import FEW_SEEDS
from tests.twin.manual.boards import board_of

pytestmark = pytest.mark.parametrize("seed", FEW_SEEDS)


def a_filter(case, problem, draw):
    """It lets at least one of the leaderboard's instances pass."""
    features = draw.choice(board_of(usual_pool(case, problem)).instances).features
    return draw.choice([{"family": [features["family"]]}, {"n": (min(features["n"], 40), max(features["n"], 60))}])


def some_solvers(case, problem, draw, most):
    solvers = solvers_in(usual_pool(case, problem))
    return draw.sample(solvers, min(most, len(solvers)))


def test_the_overview(untidy, seed):
    pages.check_overview(untidy(seed))


@pytest.mark.parametrize("view", pages.VIEWS)
def test_the_leaderboard(untidy, seed, view):
    pages.check_leaderboard_page(untidy(seed), "mhv", view)


@pytest.mark.parametrize("view", ["instances", "choice"])
def test_the_leaderboard_with_a_filter_at_an_earlier_time(untidy, seed, view):
    draw, case = Random(f"{seed} {view}"), untidy(seed)
    rank_by, only = draw.choice(["score", "proved", "par2"]), a_filter(case, "treewidth", draw)
    pages.check_leaderboard_page(case, "treewidth", view, rank_by, draw.choice([0.2, 1]), only)


@pytest.mark.parametrize(("problem", "is_filtered"), [("mhv", False), ("treewidth", True)])
def test_compare(untidy, seed, problem, is_filtered):
    draw, case = Random(seed), untidy(seed)
    only = a_filter(case, problem, draw) if is_filtered else None
    pages.check_compare_page(case, problem, some_solvers(case, problem, draw, 3), only)


def test_every_measure_against_a_parameter_with_a_split(untidy, seed):
    solvers = board_of(usual_pool(untidy(seed), "mhv")).solvers
    against = "W" if any("W=" in solver for solver in solvers) else "n"
    detail_pages.check_parameters_page(untidy(seed), "mhv", solvers, against, list(detail_pages.MEASURES), "family")


def test_values_against_a_feature_with_a_split_and_a_filter(untidy, seed):
    draw, case = Random(seed), untidy(seed)
    solvers, only = board_of(usual_pool(case, "treewidth")).solvers, a_filter(case, "treewidth", draw)
    detail_pages.check_parameters_page(case, "treewidth", solvers, "n", ["value", "score"], "density", only)


@pytest.mark.parametrize(("problem", "by", "show"), [("mhv", "commit", "score"), ("treewidth", "label", "median_s")])
def test_regressions(untidy, seed, problem, by, show):
    detail_pages.check_regressions_page(untidy(seed), problem, by, show)


@pytest.mark.parametrize("problem", ["mhv", "treewidth"])
def test_an_instance(untidy, seed, problem):
    pool = usual_pool(untidy(seed), problem)
    detail_pages.check_instance_page(untidy(seed), pool, Random(seed).choice(board_of(pool).instances))


@pytest.mark.parametrize(("problem", "is_filtered"), [("mhv", True), ("treewidth", False)])
def test_the_runs_of_a_solver(untidy, seed, problem, is_filtered):
    draw, case = Random(seed), untidy(seed)
    solver = draw.choice(board_of(usual_pool(case, problem)).solvers)
    detail_pages.check_runs_page(case, problem, solver, a_filter(case, problem, draw) if is_filtered else None)
