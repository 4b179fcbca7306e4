"""Cases in which a view once chose or averaged its runs unfairly, each with its right figure."""

import csv
import json
import lzma
import re
import shlex
import subprocess
from dataclasses import replace
from pathlib import Path

import duckdb
import pytest

from harness.names import in_lines, rounded
from harness.store import schema
from tests.support.stores import fill, run

STORE = Path("widthbench.duckdb")
NAMES = [f"g{number}" for number in range(6)]


def answer(widthbench, *words):
    return json.loads(widthbench(*words, "--format", "json").out)


def board(widthbench, name, *options):
    return {row["solver"]: row[name] for row in answer(widthbench, "leaderboard", *options)}


def points(widthbench, *words):
    assert widthbench("plot", *words, "--output", "data.csv").status == 0
    return list(csv.DictReader(Path("data.csv").read_text().splitlines()))


@pytest.fixture
def flaky(widthbench):
    """On g, `flaky` finds a width of 1 with one seed and crashes at once with two."""
    crash = {"status": "crash", "solve_s": 0.001}
    runs = [run("flaky", "g", 1, "treewidth"), *(run("flaky", "g", None, "treewidth", seed=s, **crash) for s in (2, 3))]
    runs += [run("steady", "g", min(seed, 2), "treewidth", seed=seed) for seed in (1, 2, 3)]
    fill(STORE, *runs, *(run(solver, "h", 4, "treewidth", n=20) for solver in ("flaky", "steady")))
    return widthbench


def test_a_solver_that_failed_with_some_seeds_has_no_mean_value(flaky):
    row = answer(flaky, "leaderboard", "--per-instance")[0]
    assert row["values"] == {"steady": pytest.approx(5 / 3), "flaky": None}
    assert (row["best_by"], row["failed_by"]) == (["steady"], ["flaky"])
    for style, cells in (("table", r"\[1.7\] +2/3 failed"), ("latex", r"\\textbf\{1.7\} & 2/3 failed")):
        assert re.search(cells, flaky("leaderboard", "--per-instance", "--format", style).out)
    trend = points(flaky, "trend", "--show", "value")
    assert [(one["Value"], one["failures"]) for one in trend if one["series"] == "flaky"] == [("", "2"), ("4", "0")]


@pytest.mark.parametrize("measure", ["Value", "Time (s)"])
def test_a_paired_chart_keeps_and_counts_an_instance_on_which_one_side_failed(flaky, measure):
    kind = f"paired-{measure.split()[0].lower()}"
    failed, solved = points(flaky, kind)
    assert (failed["point"], failed[f"{measure} of flaky"], failed["failed"], solved["failed"]) == (
        "g",
        "",
        "flaky",
        "",
    )
    assert "flaky failed on 1 instance" in flaky("plot", kind, "--output", "data.csv").err


def test_a_quick_crash_is_not_quick(flaky):
    assert board(flaky, "median_s") == {"steady": 1, "flaky": (7 + 1) / 2}
    assert answer(flaky, "compare", "flaky", "steady")[0]["time_ratio"]["value"] == pytest.approx(7**0.5)


def lucky(solver, seeds, code="1"):
    """The seed 1 finds 10, and the others find 1."""
    return [run(solver, name, 10 if seed == 1 else 1, seed=seed, code=code) for name in NAMES for seed in seeds]


def test_a_quick_label_of_the_same_code_adds_to_its_runs_and_replaces_none_of_another_seed(widthbench):
    fill(STORE, *lucky("a", (1, 2, 3)), label="full")
    fill(STORE, *lucky("a", (1,)), label="quick")
    assert (board(widthbench, "score"), board(widthbench, "runs")) == ({"a": 40}, {"a": 18})
    assert (
        "Left out 6 runs under full, which the same code made again with the same seed."
        in widthbench("leaderboard").out
    )
    assert board(widthbench, "score", "--label", "quick") == {"a": 100}
    assert [(row["score"], row["step"]) for row in answer(widthbench, "history")] == [(40, ""), (40, "")]


def test_two_sides_are_compared_on_the_seeds_that_they_share(widthbench):
    fill(STORE, *lucky("a", (1, 2, 3)), *lucky("copy", (1,)), *lucky("apart", (7,)))
    (duel,) = answer(widthbench, "compare", "a", "copy")
    assert (duel["ties"], duel["score_difference"]["value"]) == (6, 0)
    assert "That leaves out 12 runs of a, with the seeds 2, 3." in duel["notes"][0]
    assert "same limits and seeds" in widthbench("compare", "a", "apart").err
    assert board(widthbench, "score") == {"a": 100, "copy": 100}


def test_an_edit_that_changes_no_result_is_no_change_whatever_the_seeds(widthbench):
    fill(STORE, *lucky("a", (1,)), label="quick")
    fill(STORE, *lucky("a", (1, 2, 3), code="comment"), label="edited")
    assert [(row["score"], row["step"]) for row in answer(widthbench, "history")] == [(100, ""), (100, "")]
    done = widthbench("regress", "--baseline", "edited", "--candidate", "quick")
    assert (done.status, "Only the seeds that both sides ran" in done.out) == (0, True)


def test_a_step_is_judged_on_all_the_seeds_that_its_two_versions_share(widthbench):
    fill(STORE, *lucky("a", (1,)), label="quick")
    fill(STORE, *(run("a", name, 10, seed=seed, code="2") for name in NAMES for seed in (1, 2)), label="good")
    fill(STORE, *lucky("a", (1, 2), code="3"), label="bad")
    assert [row["step"] for row in answer(widthbench, "history")] == ["", "", "worse"]


def imported(widthbench, label, rows):
    Path("paper.csv").write_text("instance,solver,value,solve_s,time_limit_s,optimal\n" + "\n".join(rows))
    assert widthbench("import", "paper.csv", "--problem", "mhv", "--label", label).status == 0


def test_an_imported_solver_is_charged_its_papers_limit(widthbench):
    fill(STORE, *(run("ours", name, 5, bound=5) for name in "gh"))
    solvers = {"none": "5,3600,3600,no", "all": "5,3000,3600,yes", "brief": "5,60,60,no", "silent": "5,1,,no"}
    imported(widthbench, "paper", [f"{name},{solver},{rest}" for name in "gh" for solver, rest in solvers.items()])
    times = board(widthbench, "par2_s", "--rank-by", "par2")
    assert [(solver.split()[0], time) for solver, time in times.items()] == [
        *(("ours", 1), ("all", 3000)),
        *(("brief", 7200), ("none", 7200), ("silent", None)),
    ]
    assert "is for a limit of 3600 s" in widthbench("leaderboard", "--rank-by", "par2").out


def test_two_papers_solvers_of_one_name_have_a_row_each(widthbench):
    fill(STORE, *(run("ours", name, 10) for name in "gh"))
    imported(widthbench, "smith", ["g,ILP,10,,,", "h,ILP,10,,,"])
    imported(widthbench, "jones", ["g,ILP,2,,,"])
    assert board(widthbench, "score") == {"ours": 100, "ILP in smith (reported)": 100, "ILP in jones (reported)": 20}
    assert board(widthbench, "score", "--label", "jones") == {"ILP (reported)": 20}
    assert "may be any of ILP in jones (reported), ILP in smith" in widthbench("compare", "ILP", "ours").err
    assert answer(widthbench, "compare", "ILP in jones", "ours")[0]["losses"] == 1


def test_an_imported_row_stands_beside_both_graphs_of_its_name(widthbench):
    fill(STORE, *(replace(run("a", "g", 4, digest=digest), metrics={"steps": 1}) for digest in "xy"))
    imported(widthbench, "paper", ["g,theirs,2,1,,"])
    assert answer(widthbench, "compare", "a", "theirs")[0]["wins"] == 2
    assert points(widthbench, "anytime")[-1]["Score (100 = best)"] == "50"


def turned(one):
    return replace(one, instance=one.instance._replace(maximise=not one.instance.maximise))


@pytest.mark.parametrize("name", ["g", "renamed"])
def test_a_problem_of_the_opposite_direction_is_not_merged(widthbench, name):
    before = fill(STORE, run("a", "g", 1), run("b", "g", 2)).read_bytes()
    done = widthbench("merge", fill(Path("other.duckdb"), turned(run("a", name, 5, digest="g"))))
    assert (done.status, "mhv minimise, but those in widthbench.duckdb maximise" in done.err) == (2, True)
    assert STORE.read_bytes() == before


def test_the_same_graph_under_another_name_merges_into_a_row_each(widthbench, sql):
    fill(STORE, run("a", "g", 1))
    widthbench("merge", fill(Path("other.duckdb"), run("a", "renamed", 4, digest="g")))
    assert (sql("SELECT count(*) FROM results"), board(widthbench, "score")) == ([(2,)], {"a": 62.5})


def test_a_store_that_was_merged_in_both_directions_opens_with_both(widthbench, sql):
    STORE.write_bytes(lzma.decompress((Path(__file__).parents[1] / "store/released/version-2.duckdb.xz").read_bytes()))
    with duckdb.connect(STORE) as connection:
        ((count,),) = connection.execute("SELECT count(*) FROM results").fetchall()
        connection.execute("""
            INSERT INTO runs SELECT runs.* REPLACE ('turned' AS instance_id, run_id + 1000 AS run_id)
            FROM runs JOIN instances USING (instance_id) WHERE problem = 'mhv';
            INSERT INTO instances SELECT * REPLACE ('turned' AS instance_id, 'other' AS name, false AS maximise)
            FROM instances WHERE problem = 'mhv'
        """)
    assert {"mhv", "mhv-minimised"} < {row["problem"] for row in answer(widthbench, "leaderboard")}
    assert sql("SELECT count(*), max(version) FROM results, store_format") == [(count + 1, schema.current_version())]


SUITE = 'problem = "treewidth"\nseeds = [1, 2]\n[[instances]]\ngenerator = "tree"\nn = [5, 6]\n'


@pytest.mark.parametrize("head", [SUITE, 'version = "v"\ninclude = "base.toml"\n'])
def test_disturbed_runs_are_named_everywhere_with_a_command_that_repeats_just_those(widthbench, sql, head):
    Path("base.toml").write_text(SUITE)
    Path("s.toml").write_text(head + '[[solvers]]\nname = "mcs"\n[[solvers]]\nname = "min-degree"')
    widthbench("run", "s.toml", "--solver", "min-degree", "--solver", "mcs", "--label", "busy", "--time-limit", 1)
    with duckdb.connect(STORE) as connection:
        connection.execute("UPDATE runs SET queued_s = 0")
        chosen = "SELECT min(run_id) FROM runs WHERE solver = 'mcs' AND seed = 2"
        connection.execute(f"UPDATE runs SET solve_s = 1, queued_s = 0.78, cut_short = true WHERE run_id = ({chosen})")
    warning = "1 run of mcs waited for a processor, for up to 78"
    for words in ("leaderboard", "leaderboard --per-instance --format csv", "compare mcs min-degree", "history"):
        done = widthbench(*words.split())
        assert warning in done.out + done.err and "--retry=disturbed" in done.out + done.err
    assert warning in widthbench("plot", "scores", "-o", "a.csv").err
    assert (
        warning in widthbench("report", "-o", "-").out and warning in widthbench("leaderboard", "--format", "latex").out
    )
    (command,) = re.findall(r"disturbed runs: widthbench (.*)", widthbench("leaderboard").out)
    assert "1 new run (1 ok)" in widthbench(*shlex.split(command)).out
    assert sql("SELECT count(*), count(DISTINCT label), max(solve_s) < 1 FROM results") == [(8, 1, True)]


def test_disturbed_runs_of_a_solver_that_has_changed_are_not_replaced(widthbench, sql):
    Path("s.toml").write_text(SUITE)
    widthbench("run", "s.toml", "--solver", "mcs", "--label", "busy")
    with duckdb.connect(STORE) as connection:
        connection.execute("UPDATE runs SET solve_s = 1, queued_s = 0.5, solver_fingerprint = 'older'")
    done = widthbench("run", "s.toml", "--solver", "mcs", "--label", "busy", "--retry", "disturbed")
    assert "mcs may have changed" in done.err and sql("SELECT min(solve_s) FROM results") == [(1,)]


def test_disturbed_runs_are_not_replaced_by_those_of_another_commit(widthbench, sql):
    def commit(message):
        subprocess.run(
            ["git", "-c", "user.name=t", "-c", "user.email=t@example.org", "commit", "-qam", message], check=True
        )

    Path("s.toml").write_text(SUITE + '[[solvers]]\nname = "mine"\ncommand = ["sh", "wrap.sh"]')
    Path("wrap.sh").write_text("exec sh inner.sh")
    Path("inner.sh").write_text("exit 3")
    subprocess.run("git init -q && git add .", shell=True, check=True)
    commit("one")
    widthbench("run", "s.toml", "--label", "old")
    with duckdb.connect(STORE) as connection:
        connection.execute("UPDATE runs SET solve_s = 1, queued_s = 0.5")
    Path("inner.sh").write_text("exit 4")
    commit("two")
    done = widthbench("run", "s.toml", "--label", "old", "--retry", "disturbed")
    assert "check out" in done.err and sql("SELECT DISTINCT exit_status FROM results") == [(3,)]
    widthbench("run", "s.toml", "--label", "new")
    printed = widthbench("history").out
    assert "check that commit out first" in printed and "--label=old" not in printed


def test_a_change_is_marked_even_where_a_best_of_zero_levels_the_scores(widthbench):
    for label, value in (("old", 2), ("new", 900)):
        fill(STORE, run("a", "g", value, "twinwidth", code=label), run("zero", "g", 0, "twinwidth"), label=label)
    assert [row["step"] for row in answer(widthbench, "history", "--solver", "a")] == ["", "worse"]
    assert "On 1 instance the best value is 0" in widthbench("compare", "a", "zero").out


def test_one_run_at_its_limit_casts_no_doubt_on_a_loss_elsewhere(widthbench):
    for label, value in (("old", 9), ("new", 8)):
        fill(STORE, run("a", "g", value, code=label), run("a", "h", 5, code=label, cut_short=True), label=label)
    assert [row["step"] for row in answer(widthbench, "history")] == ["", "worse"]


def test_an_imported_result_that_contradicts_a_checked_one_is_named(widthbench):
    fill(STORE, run("ours", "g", 11, bound=11), run("ours", "h", 12))
    imported(widthbench, "paper", ["g,P,12,,60,no", "h,P,11,1,60,yes"])
    printed = widthbench("leaderboard").out
    assert "On g, P (reported) gives a better value than" in printed and "On h, P (reported) claims an" in printed
    assert board(widthbench, "score", "--at", 60) == board(widthbench, "score")


@pytest.mark.parametrize(
    ("changed", "step", "reason"),
    [
        ({"solve_s": 3}, "slower", ""),
        ({"solve_s": 3, "queued_s": 1.2}, "perhaps slower", "the runs were disturbed"),
        ({"solve_s": 3, "code": "1"}, "perhaps slower", "its files are the same"),
        ({"solve_s": 1.05}, "", ""),
    ],
)
def test_a_blank_in_the_history_means_no_change(widthbench, changed, step, reason):
    fill(STORE, *(run("a", name, 1, code="1") for name in NAMES), label="old")
    fill(STORE, *(run("a", name, 1, **{"code": "2"} | changed) for name in NAMES), label="new")
    assert answer(widthbench, "history")[1]["step"] == step
    assert reason in widthbench("history").out


def test_a_program_that_loses_on_time_is_said_to_pay_for_its_start(widthbench):
    program = run("mine", "g", 10, solve_s=0.0068)
    program = replace(program, identity=program.identity._replace(invocation=json.dumps({"has_stdin": True})))
    fill(STORE, program, run("growth", "g", 9, solve_s=0.0004), run("slow", "g", 1))
    for words in ("leaderboard", "compare mine growth"):
        assert re.search(
            "growth is 17 times faster.* only mine's time includes starting", widthbench(*words.split()).out
        )
    assert "only mine's" not in widthbench("compare", "mine", "slow").out
    assert "starting" not in widthbench("compare", "growth", "slow").out


@pytest.mark.parametrize("width", [4, 10, 24])
@pytest.mark.parametrize(
    "name", ["tuple-dp:W=1024,weight_u=-10,rate=1.5e-05", "mine:steps=123456789012", "x" * 30 + "1234567"]
)
def test_a_name_is_never_broken_within_a_number(name, width):
    lines, number = in_lines(name, width), r"-?[0-9][0-9.]*(?:e-[0-9]+)?"
    assert "".join(lines) == name and len(lines) > (len(name) > width)
    assert [one for line in lines for one in re.findall(number, line)] == re.findall(number, name)


def test_latex_keeps_a_long_specs_numbers_whole(widthbench):
    fill(STORE, run("tuple-dp:W=1024,steps=1000000", "g", 1))
    latex = widthbench("leaderboard", "--per-instance", "--format", "latex").out
    assert "1024," in latex and "1000000" in latex


def test_a_half_is_rounded_up_in_every_format(widthbench):
    fill(STORE, *(run("a", f"g{index}", 1, bound=1 if index < 5 else None) for index in range(8)))
    for style, text in (("table", " 63% "), ("markdown", "| 63% |"), ("latex", r"& 63\% &")):
        assert text in widthbench("leaderboard", "--format", style).out
    assert [rounded(number, ".1f") for number in (0.25, -0.25, 0)] == ["0.3", "-0.3", "0.0"]


def test_a_charts_data_has_no_decoration_and_says_what_it_is(widthbench):
    fill(STORE, run("early", "g", 5, solve_s=0.1), run("late", "g", 10, solve_s=5))
    rows = points(widthbench, "leaders")
    assert [(one["series"], one["Time (s)"], one["Score (100 = best)"], one["leader"]) for one in rows] == [
        ("late", "5", "100", "late"),
        ("early", "0.1", "50", "early"),
    ]
    assert "after 1 s, by the solvers' own account" in points(widthbench, "scores", "--at", 1)[0]["scope"]


def test_an_interval_of_a_loss_runs_upwards(widthbench):
    for label, values in (("old", [100] * 6), ("new", [90, 80, 85, 70, 95, 88])):
        fill(STORE, *(run("a", *pair, repeatable=False) for pair in zip(NAMES, values, strict=True)), label=label)
    report = answer(widthbench, "regress", "--baseline", "old", "--candidate", "new")
    low, high = map(float, re.search(r"interval (\S+) points to (\S+)", report["findings"][0]["summary"]).groups())
    assert low < -15.3 < high < 0 and len(report["findings"][0]["cases"]) == 6
