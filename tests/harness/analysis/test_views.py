"""What the dashboard's charts rest on, against figures that were worked out apart from the code."""

import numpy as np
import pandas as pd
import pytest

from harness.analysis.comparable import pools
from harness.analysis.features import groups, matching
from harness.analysis.figures.curves import performance_profile, proofs_over_time, scores_over_time
from harness.analysis.figures.history import history
from harness.analysis.figures.parameters import Axis, trend
from harness.analysis.figures.standings import is_on_front, mean_ranks, records
from harness.analysis.headlines import of_trend
from tests.support.stores import board_of, fill, know, run


@pytest.fixture
def store(tmp_path):
    return tmp_path / "store.duckdb"


def points(curves, solver):
    return curves.loc[curves["solver"] == solver, ["x", "y"]].round(9).to_numpy().tolist()


def test_the_front_keeps_ties_and_drops_what_is_dominated_or_unknown():
    assert is_on_front([1, 2, 2, 3, 1, np.nan], [5, 3, 3, 3, 6, 0]).tolist() == [True, True, True, False, False, False]


def test_ranks_share_ties_and_put_a_quick_failure_last(store):
    fill(
        store, run("a", "g", 5, solve_s=1), run("b", "g", 5, solve_s=2), run("c", "g", None, status="crash", solve_s=0)
    )
    fill(store, run("a", "h", 1, solve_s=3), run("b", "h", 2, solve_s=2), run("c", "h", 3, solve_s=1))
    ranks = mean_ranks(board_of(store)).set_index("solver")[["value_rank", "time_rank"]]
    assert ranks.T.to_dict("list") == {"a": [2, 2], "b": [1.5, 2], "c": [2, 2]}


@pytest.mark.parametrize(("problem", "better"), [("mhv", 11), ("treewidth", 9)])
def test_a_record_beats_a_best_known_value_and_a_beaten_optimum_is_none(store, problem, better):
    values = {"new": better, "equal": 10, "worse": 20 - better, "wrong": better, "unknown": 1}
    fill(store, *(run(solver, name, value, problem) for name, value in values.items() for solver in "ab"))
    for name in list(values)[:4]:
        know(store, name, 10, "optimum" if name == "wrong" else "best_known", problem)
    board = board_of(store)
    found = records(board)
    assert (found.known, found.matched) == (4, 1)
    assert found.new[["instance", "value", "known", "solver"]].to_numpy().tolist() == [["new", better, 10, "a; b"]]


def test_profiles_count_a_failure_nowhere_and_time_only_for_the_best_value(store):
    fill(store, run("a", "g", 10, solve_s=4), run("a", "h", 4, solve_s=1), run("a", "i", None, status="timeout"))
    fill(store, run("b", "g", 10, solve_s=1), run("b", "h", 8, solve_s=9), run("b", "i", None, status="timeout"))
    board, third = board_of(store), round(1 / 3, 9)
    assert points(performance_profile(board, "value"), "a") == [[1, third], [2, round(2 / 3, 9)]]
    assert points(performance_profile(board, "time"), "a") == [[4, third]]
    assert points(performance_profile(board, "time"), "b") == [[1, round(2 / 3, 9)]]


def test_the_cactus_averages_seeds_and_ignores_a_refuted_proof(store):
    fill(store, run("a", "g", 5, bound=5, solve_s=2), run("a", "g", 5, seed=2), run("a", "h", 5, bound=5, solve_s=3))
    fill(store, run("b", "g", 4, bound=4), run("b", "g", 4, seed=2), run("b", "h", 5))
    curves = proofs_over_time(board_of(store))
    assert (points(curves, "a"), points(curves, "b")) == ([[2, 0.5], [3, 1.5]], [])


@pytest.mark.parametrize("seed", range(3))
def test_the_score_over_time_is_that_of_stopping_every_run_then(store, seed):
    random, traces = np.random.default_rng(seed), {}
    for key in [(name, repeat) for name in "ghi" for repeat in range(random.integers(1, 4))]:
        moments, values = np.sort(random.integers(1, 30, 4)).tolist(), np.sort(random.integers(5, 40, 4))[::-1].tolist()
        traces[key] = list(zip(moments, values, [None] * 4, strict=True))
    runs = [
        run("a", name, own[-1][1], "treewidth", seed=repeat, limit=30.0, solve_s=30, trace=own)
        for (name, repeat), own in traces.items()
    ]
    board = board_of(fill(store, *runs))
    curve = points(scores_over_time(board), "a")

    def score(name, moment):
        own = [trace for key, trace in traces.items() if key[0] == name]
        best = min(trace[-1][1] for trace in own)
        return np.mean(
            [max([100 * best / value for at, value, _ in trace if at <= moment], default=0) for trace in own]
        )

    for moment in range(31):
        drawn = max([y for x, y in curve if x <= moment], default=0)
        assert drawn == pytest.approx(np.mean([score(name, moment) for name in "ghi"]))
    assert curve[-1][1] == pytest.approx(board.table["score"][0])


def test_a_trace_that_boasts_counts_for_no_more_than_the_checked_value(store):
    board = board_of(fill(store, run("a", "g", 5, solve_s=2, trace=[(1, 99, None)]), run("b", "g", 10)))
    assert points(scores_over_time(board), "a") == [[1, 50]]


def test_a_long_curve_is_thinned_to_points_that_lie_on_it(store):
    fill(store, *(run("a", f"g{index}", 1, bound=1, limit=1000.0, solve_s=index) for index in range(1, 1001)))
    curve = points(proofs_over_time(board_of(store)), "a")
    assert len(curve) <= 400 and (curve[0], curve[-1]) == ([1, 1], [1000, 1000])
    assert all(x == y for x, y in curve)


def test_a_parameter_sorts_as_a_number_and_an_omitted_one_is_at_its_default(store):
    specs = ("t:W=100", "t:W=8", "t:W=67,join=merge", "t:W=67", "greedy", "tuple-dp:W=8", "tuple-dp:W=8,reduce=true")
    board = board_of(fill(store, *(run(spec, "g", 1) for spec in specs)))

    def places(key):
        table = trend(board, Axis(key, True)).dropna(subset="x")
        return table[["series", "x"]].to_numpy().tolist()

    assert places("W")[:4] == [["t", 8], ["t", 67], ["t", 100], ["t:join=merge", 67]]
    assert places("reduce") == [["tuple-dp:W=8", "false"], ["tuple-dp:W=8", "true"]]
    assert ["t:W=67", "default"] in places("join")


def test_a_trend_averages_seeds_first_within_each_group(store):
    fill(store, run("a", "g", 2, n=10), run("a", "g", 4, n=10, seed=2), run("a", "h", 9, n=10, bound=9, solve_s=5))
    fill(store, run("a", "i", 1, n=10, family="other", decomposition_width=3), run("a", "j", 5, n=50))
    board = board_of(store)
    names = ["group", "x", "instances", "value", "value_share", "score", "optimal_share", "median_s"]
    rows = trend(board, Axis("n"), "family")[names].round(9).to_numpy().tolist()
    assert rows == [
        ["made-up", 10, 2, 6, 0.6, 87.5, 0.5, 3],
        ["made-up", 50, 1, 5, 0.1, 100, 0, 1],
        ["other", 10, 1, 1, 0.1, 100, 0, 1],
    ]
    assert trend(board, Axis("width"))[["x", "value"]].to_numpy().tolist() == [[3, 1]]


@pytest.mark.parametrize(
    ("across", "measures", "split", "sentence"),
    [
        ("n", ["score"], None, "As n goes from 10 to 50, the score of a goes from 75.0 to 100.0."),
        ("n", ["value", "median_s"], None, "mean value of a goes from 3 to 9, and its time goes from 1 s to 5 s."),
        ("n", ["optimal_share", "median_s"], None, "As n goes from 10 to 50, the time of a goes from 1 s to 5 s."),
        ("n", ["optimal_share"], None, "Nothing that is shown changes with n."),
        ("n", ["score"], "family", "the score of a goes from 50.0 to 100.0 (family: x)."),
        ("family", ["improved_share"], None, "family, the share of wins of b ranges from 0% for y to 50% for x."),
    ],
)
def test_a_trends_sentence_speaks_of_the_first_shown_measure_that_changes(store, across, measures, split, sentence):
    for name, n, family, values, seconds in (
        ("g", 10, "x", (2, 4), 1),
        ("h", 10, "y", (4, 4), 1),
        ("i", 50, "x", (9, 9), 5),
    ):
        fill(
            store,
            *(
                run(spec, name, value, n=n, family=family, solve_s=seconds)
                for spec, value in zip("ab", values, strict=True)
            ),
        )
    board = board_of(store)
    table = trend(board, Axis(across), split)
    assert of_trend(table, across, measures, split).endswith(sentence)


def test_features_take_the_generators_settings_and_filters_drop_what_lacks_one(store):
    fill(store, run("a", "g", 4, "treewidth", family="class", generator={"name": "cubic", "q": 0.1, "seed": 3}))
    fill(store, run("a", "h", 7, "treewidth", generator={"p": 0.5}))
    features = board_of(store).pool.features
    assert features[["class", "width"]].to_numpy().tolist() == [["cubic", 4], ["made-up", 7]]
    assert "generator.seed" not in features and features["q"].iloc[0] == 0.1
    assert len(matching(features, {"generator.p": (0, 1)})) == len(matching(features, {"width": (4, 6)})) == 1
    assert not len(matching(features, {"width": (4, 6), "class": ["made-up"]}))


def test_a_degree_and_an_edge_probability_are_one_feature(store):
    fill(store, run("a", "g", 4, generator={"degree": 5}), run("a", "h", 7, generator={"p": 0.5}))
    assert board_of(store).pool.features["asked_density"].tolist() == ["degree 5", "p 0.5"]


def test_many_values_make_ranges_and_rare_names_others():
    assert groups(pd.Series(range(1, 13)), 3).cat.categories.tolist() == ["1 to 4", "5 to 8", "9 to 12"]
    assert groups(pd.Series(["n10", "n9", "n9", "n10", "x", "y"]), 3).cat.categories.tolist() == ["n9", "n10", "others"]


def versions(store, by="label"):
    (pool,) = pools(store)
    return history(pool, by, pool.solvers)


def test_history_marks_what_new_code_changed_and_not_noise(store):
    def measure(label, code, first_value, seconds, **where):
        values = [first_value, *[10] * 11]
        runs = (run("a", f"g{index}", value, code=code, solve_s=seconds) for index, value in enumerate(values))
        fill(store, *runs, label=label, **where)

    measure("z", "1", 10, 1)
    measure("noise", "1", 9, 2)
    measure("worse", "2", 4, 4)
    measure("moved", "3", 10, 1, machine="there")
    past = versions(store)
    assert past.versions == ["z", "noise", "worse", "moved"]
    assert past.table[["score_mark", "time_mark"]].to_numpy().tolist() == [[0, 0], [-0.5, -0.5], [-1, -1], [1, 0.5]]
    assert past.table["score"].round(2).tolist() == [100, 99.17, 95, 100]
    assert past.table.loc[2, ["baseline", "worse", "time_ratio"]].tolist() == ["noise", 1, pytest.approx(2)]


def test_history_fills_a_spot_check_from_the_same_code_and_leaves_out_one_of_other_code(store):
    for label, commit, value in (("one", "a", 10), ("two", "a", 8), ("three", "b", 6)):
        fill(store, *(run("a", name, value, code=commit) for name in "ghi"), label=label, commit=40 * commit)
    fill(store, run("a", "g", 3, code="b"), label="spot", commit="c" * 40)
    fill(store, run("a", "g", 1, code="new"), label="other spot")
    past = versions(store, "commit")
    assert past.table[["version", "label", "score"]].to_numpy().tolist() == [
        ["a" * 7, "two", 80],
        ["b" * 7, "three", 60],
        ["c" * 7, "spot", 50],
    ]
    assert past.notes[0] == "Left out a in 1 version with too few of its instances and seeds: no commit."
