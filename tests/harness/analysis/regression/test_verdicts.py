from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from harness.analysis.comparable import label_runs
from harness.analysis.regression.disturbance import own_seconds
from harness.analysis.regression.evidence import NO_BIAS, Bias, Evidence, weigh
from harness.analysis.regression.verdicts import Rules, compare
from tests.support.stores import fill, run


@pytest.fixture
def judged(tmp_path):
    def judge(old, new, machine="here", edited=True, **rules):
        new = [replace(one, identity=one.identity._replace(solver_fingerprint="new")) if edited else one for one in new]
        store = fill(tmp_path / "store.duckdb", *old, label="old")
        fill(store, *new, label="new", machine=machine)
        return compare(
            *(label_runs(store, None, None, label) for label in ("old", "new")),
            ("old", "new"),
            Rules(**rules),
        )

    return judge


def remarkable(report):
    return [(one.solver, one.aspect, one.verdict) for one in report.findings if one.verdict != "unchanged"]


def quick(*given, **measured):
    return run(*given, **{"solve_s": 0.001, **measured})


@pytest.mark.parametrize(
    ("changed", "aspect", "change"),
    [
        (quick("a", "g", 4), "values", "from 5 to 4"),
        (quick("a", "g", 5), "proofs", "no longer proved optimal"),
        (quick("a", "g", None, status="crash", message="why"), "runs", "from ok to crash: why"),
        (quick("a", "g", None, status="timeout", cut_short=True), "runs", "from ok to timeout"),
        (quick("a", "g", 5, bound=5, seed=2), "runs", "missing from the candidate"),
        (quick("a", "g", 5, bound=5, digest="edited"), "runs", "missing from the candidate"),
    ],
)
def test_one_worse_run_of_a_repeatable_solver_is_a_regression(judged, changed, aspect, change):
    report = judged([quick("a", "g", 5, bound=5), quick("a", "h", 3)], [changed, quick("a", "h", 3)])
    finding = next(one for one in report.findings if one.aspect == aspect)
    assert (report.verdict, finding.verdict) == ("regression", "regression")
    assert [(case.instance, case.change) for case in finding.cases] == [("g", change)]
    assert finding.cases[0].command.startswith(
        "widthbench run suite.toml --only=g --solver=a --seed=1 --time-limit=10 "
    )


@pytest.mark.parametrize(("problem", "verdict"), [("mhv", "improvement"), ("treewidth", "regression")])
def test_the_direction_is_the_problems(judged, problem, verdict):
    assert judged([quick("a", "g", 5, problem)], [quick("a", "g", 6, problem)]).verdict == verdict


@pytest.mark.parametrize(("code", "verdict"), [("edited", "regression"), ("", "inconclusive")])
def test_gains_make_up_for_losses_only_where_the_same_code_shows_itself_to_be_random(judged, code, verdict):
    old = [quick("a", name, 50) for name in "ghij"]
    assert (
        judged(
            old,
            [quick("a", name, value, code=code) for name, value in zip("ghij", (49, 53, 51, 48), strict=True)],
            edited=False,
        ).verdict
        == verdict
    )


def test_wrong_answers_count_even_for_a_solver_that_is_not_repeatable(judged):
    old = [quick(solver, "g", 5, repeatable=False) for solver in "ab"]
    new = [quick("a", "g", None, status="invalid", repeatable=False), quick("b", "g", 5, bound=4, repeatable=False)]
    assert {("a", "runs", "regression"), ("b", "runs", "regression")} <= set(remarkable(judged(old, new)))


@pytest.mark.parametrize("why", [{"repeatable": False}, {"cut_short": True}])
@pytest.mark.parametrize(("shift", "verdict"), [(0, "unchanged"), (-30, "regression"), (30, "improvement")])
def test_values_that_clock_or_chance_decide_get_a_paired_test(judged, why, shift, verdict):
    chance = np.random.default_rng(1)
    old, new = (
        [quick("a", f"g{index}", int(1000 + offset + chance.integers(-9, 10)), **why) for index in range(30)]
        for offset in (0, shift)
    )
    assert judged(old, new).verdict == verdict


def timed(factor, seed, count=20, solver="a", noise=0.05, **measured):
    seconds = 0.1 * factor * np.random.default_rng(seed).lognormal(0, noise, count)
    return [
        run(solver, f"g{index}", 5, **{"solve_s": one, "cpu_s": one, **measured}) for index, one in enumerate(seconds)
    ]


@pytest.mark.parametrize(
    ("factor", "options", "verdict"),
    [
        (1, {}, "unchanged"),
        (1.04, {"count": 200}, "unchanged"),
        (1.25, {}, "regression"),
        (0.8, {}, "improvement"),
        (1.25, {"count": 2}, "inconclusive"),
        (1.15, {"count": 6, "noise": 0.4}, "inconclusive"),
    ],
)
def test_time_needs_both_an_effect_and_significance(judged, factor, options, verdict):
    report = judged(timed(1, 1, **options), timed(factor, 2, **options))
    assert report.verdict == verdict
    assert ("settle" in report.findings[0].summary) == (verdict == "inconclusive")


def test_times_below_the_floor_are_not_compared_and_it_says_so(judged):
    report = judged(timed(0.01, 1), timed(0.03, 2))
    assert report.verdict == "unchanged"
    assert report.notes == ["The time of a is not compared: each run took under 5 ms, or lasted until its limit."]


def test_a_slow_spell_of_the_machine_is_taken_out_of_work_but_not_of_waiting(judged):
    old = [*timed(1, 1, probe_s=1.0), *timed(1, 1, solver="sleeper", probe_s=1.0, cpu_s=0.0)]
    new = [*timed(1.3, 2, probe_s=1.3), *timed(1.3, 2, solver="sleeper", probe_s=1.3, cpu_s=0.0)]
    assert remarkable(judged(old, new)) == [("sleeper", "time", "regression"), ("a", "time", "inconclusive")]


def test_the_probes_own_noise_does_not_reach_the_times(judged):
    chance = np.random.default_rng(1)
    old, new = (
        [run("a", f"g{index}", 5, cpu_s=1.0, probe_s=chance.lognormal(0, 0.3)) for index in range(6)] for _ in "ab"
    )
    assert judged(old, new).verdict == "unchanged"


@pytest.mark.parametrize(("seeds", "verdict"), [(1, "inconclusive"), (3, "regression")])
def test_one_instance_that_has_become_far_slower_is_not_lost_in_the_mean(judged, seeds, verdict):
    old, new = ([run("a", "hard", 5, seed=seed, solve_s=seconds) for seed in range(seeds)] for seconds in (0.1, 2))
    report = judged([*timed(1, 1, 50), *old], [*timed(1, 2, 50), *new])
    assert remarkable(report) == [("a", "time", verdict)]
    assert report.findings[0].cases[0].instance == "hard"


@pytest.mark.parametrize(
    ("old", "new", "verdict"), [(100, 130, "regression"), (100, 102, "unchanged"), (2, 9, "unchanged")]
)
def test_memory(judged, old, new, verdict):
    assert judged(timed(1, 1, peak_mb=old), timed(1, 1, peak_mb=new)).verdict == verdict


@pytest.mark.parametrize(
    ("new", "options", "verdict", "note"),
    [
        ({"limit": 20.0}, {}, "unchanged", "20 runs had other limits, so their time and memory are not compared."),
        (
            {},
            {"machine": "there"},
            "unchanged",
            "from here (cpu) to there (cpu). Their time and memory are not compared",
        ),
        ({}, {"machine": "there", "across_machines": True}, "regression", "are compared all the same"),
    ],
)
def test_other_limits_and_machines_are_never_compared_silently(judged, new, options, verdict, note):
    report = judged(timed(1, 1), timed(2, 2, **new), **options)
    assert report.verdict == verdict
    assert note in report.notes[0]


def test_on_another_machine_values_are_still_compared_unless_the_clock_decides_them(judged):
    old, new = ([quick("a", "g", value), quick("b", "g", value, cut_short=True)] for value in (5, 4))
    assert remarkable(judged(old, new, machine="there")) == [
        ("a", "values", "regression"),
        ("b", "values", "inconclusive"),
    ]


def test_a_limit_that_the_candidate_lacks_is_missing(judged):
    report = judged([quick("a", "g", 5, limit=1.0), quick("a", "g", 6, limit=9.0)], [quick("a", "g", 6, limit=9.0)])
    assert [case.change for one in report.findings for case in one.cases] == ["missing from the candidate"]
    assert "--time-limit=1 " in report.findings[0].cases[0].command


def test_the_tests_are_scipys():
    losses = np.random.default_rng(1).normal(0.1, 0.3, 30)
    plain, trimmed = weigh(losses, 0.1), weigh(losses, 0.1, 0.1)
    fourth = weigh(losses, 0.1, checks=4)
    assert (fourth.low, fourth.high) == pytest.approx(stats.ttest_1samp(losses, 0).confidence_interval(1 - 0.05 / 4))
    assert (plain.low, plain.high) == pytest.approx(stats.ttest_1samp(losses, 0).confidence_interval())
    assert (trimmed.low, trimmed.high) == pytest.approx(stats.mstats.trimmed_mean_ci(losses, (0.1, 0.1)), abs=0.002)


def test_a_verdict_never_contradicts_its_interval():
    chance, verdicts = np.random.default_rng(1), set()
    for _ in range(500):
        found = weigh(chance.normal(chance.uniform(-0.4, 0.4), 0.2, chance.integers(2, 20)), 0.1, 0.1, 2)
        verdicts.add(found.verdict)
        assert found.verdict != "regression" or found.low > 0
        assert found.verdict != "improvement" or found.high < 0
        assert found.verdict != "unchanged" or found.high < 0.1
    assert len(verdicts) == 4


def test_many_noisy_solvers_together_keep_the_rate_of_false_alarms():
    chance, alarms = np.random.default_rng(1), 0
    for _ in range(200):
        tests = [weigh(chance.normal(0, 0.5, 8), np.log(1.1), 0.1, 15) for _ in range(15)]
        alarms += any(test.verdict == "regression" for test in tests)
    assert alarms <= 14


def busy(factor, seed, **measured):
    """It gets half of a processor."""
    works = 0.1 * factor * np.random.default_rng(seed).lognormal(0, 0.05, 20)
    return [run("a", f"g{i}", 5, solve_s=2 * one, cpu_s=one, queued_s=one, **measured) for i, one in enumerate(works)]


@pytest.mark.parametrize(
    ("old", "new", "sign"),
    [
        (timed(1, 1), busy(1, 2), "the candidate waited for a processor for 50% of its time"),
        (busy(1, 1), timed(1.2, 2), "the baseline waited for a processor for 50% of its time"),
        (timed(1, 1, probe_s=1.0), timed(1.6, 2, probe_s=1.3), "the machine was 30% slower for the candidate"),
        (timed(1.3, 1, probe_s=1.3), timed(1, 2, probe_s=1.0), "the machine was 30% slower for the baseline"),
        (
            timed(1, 1, load=0.0),
            timed(1.2, 2, load=0.5),
            "0% of the machine for the baseline, and 50% for the candidate",
        ),
    ],
)
def test_a_disturbed_measurement_is_inconclusive_and_says_why(judged, old, new, sign):
    report = judged(old, new)
    assert remarkable(report) == [("a", "time", "inconclusive")]
    assert sign in report.findings[0].summary
    assert "use --against" in report.findings[0].summary


def test_a_rise_that_no_disturbance_explains_is_still_a_regression(judged):
    assert judged(timed(1, 1), busy(3, 2)).verdict == "regression"


@pytest.mark.parametrize("new", [timed(3, 2), busy(3, 2), timed(0.3, 2)])
def test_an_unchanged_solver_is_never_slower_or_quicker(judged, new):
    assert judged(timed(1, 1), new, edited=False).verdict == "inconclusive"


@pytest.mark.parametrize(("queued_s", "verdict"), [(0.0, "regression"), (5.0, "inconclusive")])
def test_a_value_that_the_clock_decides_is_not_held_against_a_run_that_was_kept_waiting(judged, queued_s, verdict):
    old, new = (
        [run("a", f"g{index}", value, solve_s=10.0, cut_short=True, queued_s=wait) for index in range(9)]
        for value, wait in ((100, 0.0), (90, queued_s))
    )
    assert judged(old, new).verdict == verdict


@pytest.mark.parametrize(
    ("status", "is_alone", "verdict"),
    [
        ("crash", False, "could not judge"),
        ("invalid", False, "could not judge"),
        ("skipped", False, "inconclusive"),
        ("timeout", True, "could not judge"),
    ],
)
def test_a_solver_that_solves_nothing_on_either_side_does_not_pass(judged, status, is_alone, verdict):
    runs = [quick("a", "g", None, status=status, message="why"), *[quick("b", "g", 5)] * (not is_alone)]
    report = judged(runs, runs)
    assert (report.verdict, report.failed_on_both_sides) == (verdict, 1)
    assert f"the first failure is {status}: why" in report.findings[0].summary


def test_sides_with_no_run_in_common_cannot_be_judged(judged):
    assert judged([quick("a", "g", 5)], [quick("b", "g", 5)]).verdict == "could not judge"


@pytest.mark.parametrize(
    ("old", "new", "verdict"),
    [
        (0, -11, "regression"),
        (10, 10, "unchanged"),
        (10, 20, "unchanged"),
        (10, 139, "regression"),
        (3, 0, "improvement"),
    ],
)
def test_endings(judged, old, new, verdict):
    assert judged(*([quick("a", "g", 5, exit_status=one, abnormal=bool(one))] for one in (old, new))).verdict == verdict


@pytest.mark.parametrize(
    ("low", "loss", "high", "verdict"),
    [
        (0.01, 0.1, 0.19, "regression"),
        (0, 0.1, 0.2, "inconclusive"),
        (0.07, 0.09, 0.11, "inconclusive"),
        (0.07, 0.08, 0.09, "unchanged"),
        (-0.11, -0.09, -0.07, "unchanged"),
        (-0.2, -0.1, 0, "unchanged"),
        (-0.19, -0.1, -0.01, "improvement"),
    ],
)
def test_a_change_must_both_reach_the_threshold_and_exclude_zero(low, loss, high, verdict):
    assert Evidence(20, loss, low, high, threshold=0.1).verdict == verdict


def test_an_error_that_all_pairs_share_widens_the_interval():
    losses = np.random.default_rng(1).normal(0.1, 0.3, 36)
    plain, shifted, few = (weigh(losses, 0.1, bias=bias) for bias in (NO_BIAS, Bias(0.2, np.inf), Bias(0, 4)))
    assert (shifted.low, shifted.high) == pytest.approx((plain.low - 0.2, plain.high + 0.2))
    assert few.high - few.low == pytest.approx((36 / 4) ** 0.5 * (plain.high - plain.low))


def test_each_threshold_lies_between_two_near_changes(judged):
    """All of a solver's runs change alike, so its interval is a point. Each solver has instances of its own."""
    changes = {
        "0.9 points": (991, {}),
        "1.1 points": (989, {}),
        "11% time": (1000, {"solve_s": 1.11}),
        "13% time": (1000, {"solve_s": 1.13}),
        "proof": (1000, {"bound": None}),
    }
    usual = {"bound": 1000, "repeatable": False}
    old = [run(name, f"{name} {index}", 1000, **usual) for name in changes for index in range(4)]
    new = [
        run(name, f"{name} {index}", value, **usual | changed)
        for name, (value, changed) in changes.items()
        for index in range(4)
    ]
    assert set(remarkable(judged(old, new))) == {
        ("0.9 points", "proofs", "regression"),
        ("1.1 points", "proofs", "regression"),
        ("1.1 points", "values", "regression"),
        ("13% time", "time", "regression"),
        ("proof", "proofs", "regression"),
    }


def test_one_instance_is_a_regression_from_twice_the_time_on_three_seeds(judged):
    cases, old, new = {"a": (2.1, 3), "b": (1.9, 3), "c": (2.1, 2)}, [], []
    for solver, (seconds, seeds) in cases.items():
        old += [*timed(1, 1, 50, solver), *(run(solver, "hard", 5, seed=seed) for seed in range(seeds))]
        new += timed(1, 1, 50, solver)
        new += [run(solver, "hard", 5, seed=seed, solve_s=seconds) for seed in range(seeds)]
    assert remarkable(judged(old, new)) == [("a", "time", "regression"), ("c", "time", "inconclusive")]


def test_a_run_that_now_lasts_until_its_limit_is_slower(judged):
    report = judged(timed(1, 1), timed(1, 2, solve_s=10.0, cut_short=True))
    assert remarkable(report) == [("a", "time", "regression")]


@pytest.mark.parametrize(("others", "verdict"), [(0, "regression"), (9, "inconclusive")])
def test_the_more_questions_a_report_asks_the_more_evidence_each_needs(judged, others, verdict):
    old, new = (
        [
            quick(solver, f"g{index}", value if solver == "a" else 100, repeatable=False)
            for solver in "abcdefghij"[: 1 + others]
            for index, value in enumerate(values)
        ]
        for values in ([100] * 4, [98, 97, 96, 95])
    )
    assert remarkable(judged(old, new)) == [("a", "values", verdict)]


def test_a_wait_is_a_disturbance_from_a_twentieth_of_the_time(judged):
    old = [*timed(1, 1, queued_s=0.0), *timed(1, 1, solver="b", queued_s=0.0)]
    new = [*timed(1, 2, queued_s=0.006), *timed(1, 2, solver="b", queued_s=0.004)]
    assert remarkable(judged(old, new)) == [("a", "time", "inconclusive")]


def test_a_crash_is_a_regression_even_of_a_solver_that_is_not_repeatable(judged):
    old, new = quick("a", "g", 5, repeatable=False), quick("a", "g", None, repeatable=False, status="crash")
    assert ("a", "runs", "regression") in remarkable(judged([old], [new]))


def test_a_machine_that_became_slower_takes_nothing_from_the_candidate():
    sides = {f"{name}_old": [1.0] for name in ("solve_s", "cpu_s")} | {"solve_s_new": [1.21], "cpu_s_new": [1.21]}
    pairs = pd.DataFrame(
        sides | {"queued_s_old": [0.0], "queued_s_new": [0.0], "drift": [np.log(1.21)], "took_turns": False}
    )
    assert [own_seconds(pairs, side)[0] for side in ("old", "new")] == pytest.approx([1.1, 1.1])
