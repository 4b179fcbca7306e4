"""Corners that untidy stores reach only now and then."""

import pytest

from harness.formats.tables.reported_results import Reported
from tests.twin.checks.comparisons import check_compare
from tests.twin.checks.leaderboards import check_leaderboard
from tests.twin.made_up.stories import Attempt, Batch, Paper
from tests.twin.manual.records import Instance


def ours(value, digest="one", **measured):
    graph = Instance("mhv", "g", digest, True, {"family": "grid", "n": 9, "m": 9})
    measured = {"status": "ok", "value": value, "solve_s": 5.0} | measured
    return Attempt(graph, "ours", "one", 1, measured, metrics={"nodes": 1})


def theirs(value, optimal=False):
    return Paper(2, "paper", 0, "mhv", [Reported("g", "theirs", value, 1.0, 10.0, optimal)])


@pytest.fixture
def store_of(told):
    return lambda attempts, *papers: told([Batch(1, "first", 0, attempts), *papers])


def test_an_imported_row_stands_beside_both_graphs_of_its_name(store_of):
    check_compare(store_of([ours(4), ours(5, "other")], theirs(4)), "mhv", "ours", "theirs (reported)")


def test_an_imported_value_that_beats_the_best_has_reached_it(store_of):
    check_leaderboard(store_of([ours(4)], theirs(5)))


def test_a_run_that_is_still_going_has_not_ended_abnormally(store_of):
    check_leaderboard(store_of([ours(4, abnormal=True)]), at=1)


def test_a_refuted_claim_of_a_paper_is_listed(store_of):
    printed = store_of([ours(5)], theirs(4, optimal=True)).run("leaderboard")[0]
    assert "On g, theirs (reported) claims an optimum, but" in printed
