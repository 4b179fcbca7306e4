"""What a page says is true of what it shows, and its links lead there."""

import csv
import os
import platform
import shlex
from urllib.parse import parse_qs

import pytest

from dashboard import widgets
from harness.store.connection import writing
from tests.dashboard.test_pages import charts, column, fine, links, opened, said
from tests.support.stores import fill, run


@pytest.fixture
def store(scratch, monkeypatch):
    monkeypatch.setenv("WIDTHBENCH_DB", str(scratch / "widthbench.duckdb"))
    return scratch / "widthbench.duckdb"


@pytest.fixture
def downloads(monkeypatch):
    """What each button of the last page would download, by the file's name."""
    offered = {}
    monkeypatch.setattr(widgets, "download", lambda _label, name, content, **_: offered.update({name: content}))
    return lambda name: offered[name]()


def lead(app):
    return app.main.text[0].value


def test_the_history_opens_by_commit_and_blames_the_bad_one(store):
    for commit in (5, 1, 3, 2, 4):
        runs = (run("a", f"g{index}", 5 if commit >= 3 else 9, code=str(commit)) for index in range(8))
        fill(store, *runs, label=f"label-{commit}", commit=40 * str(commit), rank=commit)
    app = opened("regressions")
    assert charts(app)[0]["layout"]["xaxis"]["ticktext"] == [7 * str(commit) for commit in range(1, 6)]
    assert lead(app).startswith("a got worse at the commit 3333333. Nothing is worse under label-5 than under label-4")
    assert lead(opened("regressions", by="label")) == "a got worse in values from label-2 to label-4."
    assert "No regression in label-5" in links(opened(None))
    app = opened("regressions", baseline="label-2", candidate="label-3")
    assert column(app, "instance", 1) == [f"g{index}" for index in range(8)]


def test_the_counts_of_worse_runs_are_explained(store):
    for label, value in (("old", 9), ("new", 5)):
        runs = (run("a", name, value, code=label, cut_short=name > "h") for name in "ghijk")
        fill(store, *runs, label=label)
    assert "one by one in 2 repeatable runs, and by their mean in 3" in said(opened("regressions"))


@pytest.mark.parametrize(
    ("values", "sentence"),
    [
        ({8: 5}, "These runs have only one value of W for each solver, so there is no trend."),
        ({2: 5, 8: 10, 64: 6}, "the score of t goes from 50.0 to 60.0, and is highest at 8 with 100.0."),
        ({2: 5, 8: 10}, "As W goes from 2 to 8, the score of t goes from 50.0 to 100.0."),
    ],
)
def test_a_trends_sentence_needs_two_values_and_names_the_best(store, values, sentence):
    fill(store, *(run(f"t:W={size}", "g", value) for size, value in values.items()), run("greedy", "g", 10))
    assert lead(opened("parameters", across="parameter.W", solvers=["greedy", *(f"t:W={w}" for w in values)])).endswith(
        sentence
    )


def test_a_split_charts_download_has_its_split_each_point_once_and_the_filter(store, downloads):
    for name, family, n in (("g", "x", 5), ("h", "y", 5), ("i", "y", 50)):
        fill(store, *(run(f"t:rate={rate}", name, 4, family=family, n=n) for rate in (0.00012345, 0.00012346)))
    opened("parameters", {"only.n": ["5", "9"]}, show="value", split="family")
    rows = list(csv.DictReader(downloads("value-by-parameter.rate-chart.csv").splitlines()))
    assert [(row["Family"], row["rate"]) for row in rows] == [
        (f, r) for f in "xy" for r in ("0.00012345", "0.00012346")
    ]
    assert "only vertices 5 to 9" in rows[0]["scope"] and "only vertices 5 to 9" in downloads("by-parameter.rate.tex")


def test_every_table_of_an_earlier_ranking_names_the_time(store, downloads):
    fill(store, *(run(solver, f"g{n}", n, n=n, solve_s=0.1) for solver in "ab" for n in (5, 9)))
    opened(at="1", view="choice")
    for name in ("leaderboard", "winners", "virtual-best"):
        assert all("after 1 s" in downloads(name + ending) for ending in (".csv", ".tex"))


def test_a_mean_value_over_fewer_runs_is_not_drawn(store):
    fill(store, run("t:W=1", "g", 200), run("t:W=1", "h", 10), run("t:W=2", "g", 200))
    fill(store, run("t:W=2", "h", None, status="timeout"))
    app = opened("parameters", show="value")
    assert [str(value) for value in column(app, "value")] == ["105.0", "nan"]
    assert [one["text"] for one in charts(app)[0]["layout"]["annotations"]][-1] == "a run failed"


def test_a_preset_that_lacks_a_solver_gives_a_command_that_adds_it_to_this_store(store, widthbench):
    widthbench("generate", "tree:n=12,q=0.3", "--count", 2, "--output", "graphs")
    widthbench("run", "--problem", "mhv", "graphs", "--solver", "greedy", "--seed", 4, "--time-limit", 3)
    app = opened("parameters", preset="mhv-10")
    assert "also needs `growth`, `tuple-dp`" in said(app)
    assert widthbench(*shlex.split(app.code[0].value)[1:]).status == 0
    app = opened("parameters", preset="mhv-10")
    assert (set(column(app)), "also needs" in said(app)) == ({"greedy", "growth", "tuple-dp:W=67"}, False)


@pytest.mark.parametrize(("measure", "name"), [("par2", "par2_s"), ("proved", "optimal_share"), ("score", "score")])
def test_the_column_that_ranks_stands_beside_the_names(store, measure, name):
    fill(store, run("a", "g", 1))
    assert list(opened(rank_by=measure).dataframe[0].value)[2:4] == ["solver", name]


def test_a_label_that_is_still_running_is_not_judged_and_its_link_has_the_problem(store):
    fill(store, run("a", "g", 1), *(run("a", name, 1, "treewidth") for name in "gh"), label="old")
    fill(store, run("a", "g", 1, "treewidth"), label="new")
    with writing(store) as connection:
        query = "INSERT INTO plans SELECT batch_id, label, 2, '2025-01-01', ?, ? FROM batches WHERE label = 'new'"
        connection.execute(query, [platform.node(), os.getpid()])
        connection.execute("UPDATE runs SET started_at = now() AT TIME ZONE 'UTC' WHERE run_id = 4")
    found = links(opened(None))
    assert not [text for text in found if "Regression" in text]
    assert parse_qs(found["Running under the label new: treewidth"].query_string) == {
        "problem": ["treewidth"],
        "label": ["new"],
    }
    app = opened("regressions", problem="treewidth")
    assert "has not made all its runs" in said(app) and not app.error
    assert fine(app.button[0].click().run()).error


def test_the_overviews_links_keep_the_limits_of_its_board(store):
    for label in ("x", "y", "z"):
        fill(store, run("many", "g", 1, limit=1.0, code=label), label=label)
    fill(store, run("a", "g", 2, limit=5.0), run("b", "g", 1, limit=5.0))
    fill(store, run("many", "h", None, limit=1.0, code="z", status="invalid"), run("c", "g", 1, limit=5.0), label="z")
    found = links(opened(None))
    other = found.pop(":red[Under 1 s and 64 MB a run: 1 invalid answer or refuted claim]")
    assert "limits=1s-64MB" in other.query_string
    queries = [parse_qs(link.query_string) for link in found.values()]
    assert queries and all((one["problem"], one["limits"]) == (["mhv"], ["5s-64MB"]) for one in queries)
    assert column(opened()) == ["a", "b", "c"]


def test_an_imported_value_is_named_but_not_counted_and_hides_no_solution(store, widthbench, scratch):
    fill(store, run("a", "g", 8), run("b", "g", 6))
    (scratch / "paper.csv").write_text("instance,solver,value\ng,theirs,9\n")
    widthbench("import", "paper.csv", "--problem", "mhv", "--label", "paper")
    app = opened("instance")
    assert lead(app) == (
        "a finds the best value, 8; 1 of 2 solvers reach it, and b is worst with 6. "
        "The best imported value is 9, from theirs (reported)."
    )
    assert "This result is reported" not in said(app)


def test_the_command_that_repeats_a_run_does_so_each_time(store, widthbench):
    widthbench("generate", "tree:n=12", "--output", "g.gr")
    widthbench("run", "--problem", "treewidth", "g.gr", "--solver", "mcs")
    command = shlex.split(opened("instance").code[0].value)[1:]
    assert all("1 new run (1 ok)" in widthbench(*command).out for _ in range(2))
