import pytest

from harness.analysis.comparable import pools
from harness.analysis.leaderboards import leaderboard
from tests.support.stores import board_of, fill, know, run


@pytest.fixture
def store(tmp_path):
    return tmp_path / "store.duckdb"


def column(board, name="score"):
    return dict(zip(board.table["solver"], board.table[name], strict=True))


def test_seeds_are_averaged_first_and_a_failure_scores_zero(store):
    fill(
        store,
        run("a", "g", 10, solve_s=1),
        run("a", "g", 5, seed=2, solve_s=3),
        run("a", "g", None, seed=3, status="timeout", solve_s=11),
        run("a", "h", 4, bound=4, solve_s=1),
        *(run("b", "g", 8, seed=seed, solve_s=2) for seed in (1, 2, 3)),
        run("b", "h", None, status="skipped", solve_s=0),
    )
    assert board_of(store).table.drop(
        columns=["score_low", "score_high", "separated", "peak_mb", "is_program"]
    ).to_dict("list") == {
        "rank": [1, 2],
        "solver": ["a", "b"],
        "score": [75, 40],
        "times_best": [1, 0],
        "optimal_share": [0.5, 0],
        "median_s": [pytest.approx((14 / 3 + 1) / 2), 6],
        "failures": [1, 1],
        "runs": [4, 4],
        "instances": [2, 2],
        "abnormal": [0, 0],
        "tier": [1, 1],
        "par2_s": [10.5, 20],
        "skipped": [0, 1],
        "reported": [False, False],
        "label": ["first", "first"],
    }


@pytest.mark.parametrize(
    ("problem", "values", "scores"),
    [("treewidth", [4, 5], [100, 80]), ("twinwidth", [0, 2], [100, 0]), ("mhv", [0, 0], [100, 100])],
)
def test_direction_and_zero(store, problem, values, scores):
    fill(store, run("a", "g", values[0], problem), run("b", "g", values[1], problem))
    assert list(column(board_of(store)).values()) == scores
    assert list(board_of(store).table["rank"]) == [1, 1 if scores[0] == scores[1] else 2]


def test_the_best_may_be_a_known_value(store):
    know(fill(store, run("a", "g", 6)), "g", 8)
    assert column(board_of(store)) == {"a": 75}


def test_solvers_are_ranked_on_the_instances_that_they_share(store):
    fill(store, run("a", "g", 1), run("a", "easy", 9), run("b", "g", 2))
    board = board_of(store)
    assert column(board) == {"b": 100, "a": 50}
    assert board.notes == ["Left out 1 instance that not all of these solvers ran: easy."]


def test_one_trial_run_does_not_shrink_the_table(store):
    fill(store, *(run(solver, instance, 1) for solver in "ab" for instance in "ghij"), run("trial", "g", 1))
    board = board_of(store)
    assert column(board, "instances") == {"a": 4, "b": 4}
    assert board.notes[0].startswith("Left out trial, which ran on 1 of these 4 instances.")


def test_files_of_one_name_with_different_content_are_different_instances(store):
    fill(store, run("a", "g", 1, digest="x"), run("a", "g", 9, digest="y"))
    assert (column(board_of(store)), column(board_of(store), "instances")) == ({"a": 100}, {"a": 2})


def test_other_limits_make_another_table(store):
    fill(store, run("a", "g", 1, limit=1.0), run("b", "g", 2, limit=5.0))
    assert [(pool.time_limit_s, column(leaderboard(pool))) for pool in pools(store)] == [
        (1, {"a": 50}),
        (5, {"b": 100}),
    ]


def test_each_solvers_newest_label_is_ranked_unless_one_is_chosen(store):
    fill(store, run("a", "g", 10), run("b", "g", 8), label="old")
    fill(store, run("a", "g", 5), label="new", machine="elsewhere")
    board = board_of(store)
    assert column(board) == {"b": 80, "a": 50}
    assert board.notes == [
        "Left out 1 run under old, which the same code made again with the same seed; the result differed in 1.",
        "The times come from different machines: elsewhere, here.",
    ]
    assert column(board_of(store, label="old")) == {"a": 100, "b": 80}


def test_wrong_answers_false_claims_and_beaten_optima_raise_alarms(store):
    fill(store, run("liar", "g", 4, bound=4), run("b", "g", 6), run("c", "g", None, status="invalid", message="why"))
    know(store, "g", 5, "optimum")
    board = board_of(store)
    assert column(board, "optimal_share")["liar"] == 0
    assert board.alarms == [
        "INVALID: c on g (seed 1): why",
        "REFUTED: liar on g (seed 1) claimed that nothing beats 4, but 6 is attained",
        "REFUTED: the known optimum of g is given as 5, but 6 is attained",
    ]


def test_memory_is_the_most_that_any_run_took(store):
    fill(store, run("a", "g", 1, peak_mb=3), run("a", "g", 1, seed=2, peak_mb=9), run("a", "h", 1))
    assert board_of(store).table["peak_mb"].tolist() == [9]


def test_a_spot_check_under_a_new_label_replaces_only_its_own_instance_in_any_suite(store):
    fill(store, run("a", "g", 10), run("a", "h", 10), label="old")
    fill(store, run("a", "g", 5, suite="spot"), label="new")
    assert column(board_of(store)) == {"a": 75}


def test_no_row_mixes_two_versions_of_a_solver(store):
    fill(store, run("a", "g", 10, code="1"), run("a", "h", 10, code="1"), label="old")
    fill(store, run("a", "g", 5, suite="spot", code="2"), label="new")
    assert column(board_of(store)) == {"a": 50}
    assert board_of(store).notes == ["Left out 2 runs of other versions of a."]


def test_equal_scores_fall_by_proofs_and_then_by_time(store):
    fill(store, run("slow", "g", 5, solve_s=2), run("quick", "g", 5), run("prover", "g", 5, bound=5, solve_s=3))
    assert column(board_of(store), "rank") == {"prover": 1, "quick": 2, "slow": 3}


def test_a_tier_ends_where_small_steps_add_up_to_a_significant_one(store):
    """Each is behind the one before on five instances, for which p is 1/16."""
    losses = {"a": 0, "b": 5, "c": 10}
    fill(store, *(run(name, f"g{index}", 10 - (index < lost)) for name, lost in losses.items() for index in range(10)))
    table = board_of(store).table
    assert (table["separated"].tolist(), table["tier"].tolist()) == ([True, False, False], [1, 1, 2])
