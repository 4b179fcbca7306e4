import numpy as np
import pytest
from scipy import stats

from harness.analysis.regression.evidence import holm, weigh
from harness.analysis.regression.verdicts import Rules, compare
from harness.store import queries
from tests.stores import fill, run


@pytest.fixture
def judged(tmp_path):
    def judge(old, new, machine="here", **rules):
        store = fill(tmp_path / "store.duckdb", *old, label="old")
        fill(store, *new, label="new", machine=machine)
        return compare(
            *(queries.measurements(store, None, None, label) for label in ("old", "new")),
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
            old, [quick("a", name, value, code=code) for name, value in zip("ghij", (49, 53, 51, 48), strict=True)]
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
    assert remarkable(judged(old, new)) == [("sleeper", "time", "regression")]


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
    assert plain.p_loss == pytest.approx(stats.ttest_1samp(losses, 0, alternative="greater").pvalue)
    assert (plain.low, plain.high) == pytest.approx(stats.ttest_1samp(losses, 0).confidence_interval())
    assert (trimmed.low, trimmed.high) == pytest.approx(stats.mstats.trimmed_mean_ci(losses, (0.1, 0.1)), abs=0.002)


def test_holm_steps_down_and_stops_at_the_first_that_fails():
    assert holm([0.016, 0.012, 0.04, 0.026]) == [True, True, False, False]


def test_many_noisy_solvers_together_keep_the_rate_of_false_alarms():
    chance, alarms = np.random.default_rng(1), 0
    for _ in range(200):
        tests = [weigh(chance.normal(0, 0.5, 8), np.log(1.1), 0.1) for _ in range(15)]
        alarms += any(holm([test.p_loss for test in tests]))
    assert alarms <= 14
