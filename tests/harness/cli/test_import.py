import json
from pathlib import Path

import pytest

from tests.support.stores import fill, run

IMPORT = ("import", "paper.csv", "--problem", "mhv", "--label", "paper")


@pytest.fixture
def store(scratch):
    runs = [run(solver, name, value, bound=value) for name in "ab" for solver, value in (("one", 10), ("two", 10))]
    return fill(scratch / "widthbench.duckdb", *runs)


def board(widthbench, *options):
    return {row["solver"]: row for row in json.loads(widthbench("leaderboard", "--format", "json", *options).out)}


def test_reported_results_are_ranked_and_marked_but_change_nothing_that_was_checked(widthbench, store, sql):
    before, checked = sql("FROM results ORDER BY ALL"), board(widthbench)
    Path("paper.csv").write_text(
        "Instance;Solver;Value;solve_s;optimal\na.gr;one;12;0,5;yes\nb;one;8;;yes\nc;one;-;;\na;few;9;;\n"
    )
    for _ in range(2):
        done = widthbench(*IMPORT)
    assert ("4 reported results of 2 solvers" in done.out, "1 instance will be shown" in done.err) == (True, True)
    rows = board(widthbench)
    reported = rows.pop("one (reported)")
    assert (reported["score"], reported["optimal_share"], reported["reported"], reported["runs"]) == (100, 0.5, True, 2)
    assert [(row["score"], row["optimal_share"]) for row in rows.values()] == [(100, 1)] * len(checked)
    assert sql("FROM results ORDER BY ALL") == before
    shown = widthbench("leaderboard").out
    assert "REFUTED" not in shown and "few (reported), which covers 1 of these 2" in shown
    assert "few (reported) against two: wins 0, ties 0, losses 1" in widthbench("compare", "few", "two").out
    assert "not checked" in widthbench("show", "--instance", "a", "--solver", "few").out
    assert widthbench("report", "--output", "r.html").status == widthbench("history").status == 0


def test_a_label_of_them_is_listed_merged_and_deleted(widthbench, store):
    Path("paper.csv").write_text("instance,solver,value\na,x,9\nb,x,\n")
    widthbench(*IMPORT)
    assert "(reported)" in widthbench("labels").out
    for _ in range(2):
        assert widthbench("merge", store, "--db", "other.duckdb").status == 0
    assert [
        (row["score"], row["runs"]) for row in board(widthbench, "--db", "other.duckdb", "--label", "paper").values()
    ] == [(45, 2)]
    widthbench("labels", "delete", "paper", "--yes")
    assert list(board(widthbench)) == ["one", "two"]


@pytest.mark.parametrize(
    ("content", "label", "message"),
    [
        ("instance,value\na,1\n", "p", "expected a header line with the columns instance,solver,value"),
        ("instance,solver,value\na,x,1.5\n", "p", "paper.csv:2: the value must be a whole number"),
        ("instance,solver,value\na,x,1\na,x,2\n", "p", "paper.csv:3: a second, different row"),
        ("instance,solver,value,solve_s\na,x,1,>3600\n", "p", "solve_s must be a number of seconds"),
        ("instance,solver,value\na,x,1\n", "first", "the label first has checked runs"),
    ],
)
def test_a_bad_table_enters_nothing(widthbench, store, sql, content, label, message):
    Path("paper.csv").write_text(content)
    done = widthbench(*IMPORT[:-1], label)
    assert (done.status, message in done.err, sql("FROM reported")) == (2, True, [])
