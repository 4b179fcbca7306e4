"""The charts of `plot` and the report agree with the twin on untidy stores."""

from random import Random

import pytest

from tests.twin.checks import plots
from tests.twin.checks.comparisons import solvers_in
from tests.twin.checks.report import check_report
from tests.twin.made_up.seeds import FEW_SEEDS
from tests.twin.made_up.untidy import MAXIMISES
from tests.twin.manual.boards import board_of

pytestmark = pytest.mark.parametrize("seed", FEW_SEEDS)


@pytest.mark.parametrize("kind", plots.KINDS)
def test_a_chart_of_the_leaderboard(untidy, seed, kind):
    plots.check_plot(untidy(seed), kind, "treewidth")


@pytest.mark.parametrize("kind", plots.KINDS)
def test_a_chart_with_options(untidy, seed, kind):
    draw, case = Random(f"{seed} {kind}"), untidy(seed)
    solvers = solvers_in(plots.usual_pool(case, "mhv"))
    chosen = draw.choice([None, draw.sample(solvers, min(3, len(solvers)))])
    plots.check_plot(case, kind, "mhv", draw.choice(["score", "proved", "par2"]), draw.choice([None, 0.5]), chosen)


@pytest.mark.parametrize(("problem", "show"), [("mhv", "score"), ("treewidth", "median_s"), ("mhv", "optimal_share")])
def test_the_history(untidy, seed, problem, show):
    plots.check_history_plot(untidy(seed), problem, show)


@pytest.mark.parametrize(("problem", "show"), [("mhv", "value"), ("treewidth", "median_s"), ("mhv", "peak_mb")])
def test_a_trend(untidy, seed, problem, show):
    solvers = board_of(plots.usual_pool(untidy(seed), problem)).solvers
    plots.check_trend_plot(untidy(seed), problem, "W" if show == "median_s" and "beam:W=2" in solvers else "n", show)


@pytest.mark.parametrize("problem", MAXIMISES)
def test_the_traces(untidy, seed, problem):
    plots.check_trace_plot(untidy(seed), problem)


def test_the_report(untidy, seed):
    check_report(untidy(seed), list(MAXIMISES)[seed % 2])
