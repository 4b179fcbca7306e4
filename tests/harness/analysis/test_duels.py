import json

import numpy as np
import pytest
from scipy import stats

from harness.analysis.figures import duels
from harness.analysis.resampling import mean_intervals, sign_flip_p
from tests.support.stores import board_of, fill, run


@pytest.mark.parametrize("count", [30, 1500])
def test_intervals_and_tests_agree_with_scipy(count):
    sample = np.random.default_rng(1).normal(1.5 / count**0.5, 1, count)
    theirs = stats.bootstrap(
        [sample], np.mean, method="percentile", n_resamples=3000, random_state=1
    ).confidence_interval
    assert np.ravel(mean_intervals(sample[None])) == pytest.approx(theirs, abs=0.2 / count**0.5)
    flips = stats.permutation_test([sample], np.mean, permutation_type="samples", n_resamples=3000, random_state=1)
    assert sign_flip_p(sample[None])[0] == pytest.approx(flips.pvalue, abs=0.04)


@pytest.fixture
def stored(widthbench, scratch):
    values = {
        "tuple-dp:W=67": [100] * 9 + [90],
        "greedy": [80, 81, 82, 83, 84, 85, 86, 87, 100, 100],
        "x|y": [90, 75] * 5,
    }
    runs = [
        run(solver, f"g{index}", value, solve_s=4.0 if solver == "greedy" else 1.0)
        for solver, own in values.items()
        for index, value in enumerate(own)
    ]
    fill(scratch / "widthbench.duckdb", *runs, run("greedy", "extra", 1), run("elsewhere", "g0", 1, limit=1.0))
    return widthbench


def test_the_leaderboard_marks_what_the_instances_cannot_separate(stored):
    rows = json.loads(stored("leaderboard", "--format", "json").out)[1:]
    assert [(row["solver"], row["separated"]) for row in rows] == [
        ("tuple-dp:W=67", True),
        ("greedy", True),
        ("x|y", False),
    ]
    assert (rows[0]["score_low"], rows[0]["score_high"]) == pytest.approx((97, 100))
    assert [row["tier"] for row in rows] == [1, 2, 2]
    assert "3      2   x|y" in stored("leaderboard").out


def test_a_duel_takes_any_spelling_of_a_spec_and_counts_from_the_first(stored):
    (duel,) = json.loads(stored("compare", "tuple-dp", "greedy", "--format", "json").out)
    assert [duel[key] for key in ("first", "wins", "ties", "losses")] == ["tuple-dp:W=67", 8, 1, 1]
    assert duel["score_difference"]["low"] < duel["score_difference"]["value"] == pytest.approx(12.2)
    assert duel["time_ratio"] == pytest.approx({"value": 0.25, "low": 0.25, "high": 0.25})
    assert duel["p"] == pytest.approx(2 * 2 / 2**9)
    assert duel["verdict"].startswith("tuple-dp:W=67 scores higher")
    assert (duel["instances"][0]["instance"], duel["instances"][-1]["instance"]) == ("g0", "g9")
    assert duel["notes"] == ["Left out 1 instance that not all of these solvers ran: extra."]


@pytest.mark.parametrize(("style", "name"), [("table", "x|y"), ("markdown", r"x\|y")])
def test_a_duel_in_words(stored, style, name):
    out = stored("compare", "greedy", "x|y", "--format", style).out
    assert f"greedy against {name}: wins 6, ties 0, losses 4" in out
    assert "do not show either to score higher" in out
    assert f"Largest wins of {name}" in out


@pytest.mark.parametrize(
    ("specs", "message"),
    [
        (("greedy", "gredy"), "unknown solver 'gredy': did you mean 'greedy'?"),
        (("tuple-dp", "tuple-dp:W=67"), "both are tuple-dp:W=67"),
        (("greedy", "elsewhere"), "have not run on any of the same instances under the same limits"),
    ],
)
def test_what_cannot_be_compared_says_why(stored, specs, message):
    done = stored("compare", *specs)
    assert done.status == 2
    assert message in done.err


@pytest.mark.parametrize(
    ("gains", "verdict"),
    [
        ([1, 2, 3, 4, 5, 6], "a scores higher (p = 0.031)."),
        ([-1, -2, -3, -4, -5, -6], "b scores higher (p = 0.031)."),
        ([1, 2, -3, 4, 5, 6, 7, 8], "a scores higher (p = 0.039)."),
        ([1, 2, 3, -4, 5, 6, 7, 8], "These instances do not show either to score higher (p = 0.055)."),
        ([*range(1, 12), -90], "a tends to win, but has the lower mean (p = 0.034)."),
        ([1, 2, 3, 4, 5, 0], "A verdict needs 6 instances on which they differ, and there are only 5 (p = 0.062)."),
    ],
)
def test_a_verdict_follows_the_ranks_at_the_level_of_five_percent(tmp_path, gains, verdict):
    runs = (
        run(solver, f"g{index}", 100 - max(sign * gain, 0))
        for index, gain in enumerate(gains)
        for solver, sign in (("a", -1), ("b", 1))
    )
    assert duels.duel(board_of(fill(tmp_path / "store.duckdb", *runs)), "a", "b").verdict == verdict


def test_the_interval_of_many_instances_is_the_normal_one():
    sample = np.random.default_rng(1).normal(3, 2, 1001)
    expected = stats.norm.interval(0.95, sample.mean(), stats.sem(sample, ddof=0))
    assert np.ravel(mean_intervals(sample[None])) == pytest.approx(expected)


def test_an_interval_takes_six_instances():
    assert [np.isnan(mean_intervals(np.ones((1, count)))).any() for count in (5, 6)] == [True, False]


def test_with_few_differences_every_choice_of_signs_is_counted():
    assert sign_flip_p(np.array([[1.0, 2, 3, 4, 0], [-1, 2, 3, 4, 0], [0] * 5])).tolist() == [2 / 16, 4 / 16, 1]
