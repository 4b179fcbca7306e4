"""Verdicts that must not be wrong, on real programs."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest

from tests.harness.cli.test_regress import PATH, commit, git

GOOD, POOR = "echo 1 2; echo 1 3; echo 1 4", "echo 1 4; echo 1 2; echo 1 3"
LABELS = ("regress", "--baseline", "old", "--candidate", "new")


def write(script, seeds=2, more="", program="./solve.sh"):
    Path("path.gr").write_text(PATH)
    head = f'problem = "twinwidth"\nseeds = {list(range(seeds))}\n[[instances]]\nfiles = "*.gr"\n'
    Path("own.toml").write_text(f'{head}[[solvers]]\nname = "mine"\ncommand = ["{program}", "{{seed}}"]\n{more}')
    Path("solve.sh").write_text(f"#!/bin/sh\n{script}\n")
    Path("solve.sh").chmod(0o755)


def test_a_solver_that_crashes_on_both_sides_cannot_be_judged_in_any_format(widthbench):
    write("echo libx.so: cannot open >&2; exit 127")
    for label in ("old", "new"):
        widthbench("run", "own.toml", "--label", label)
    done = widthbench(*LABELS, "--output", "r.xml", "--output", "r.json", "--output", "r.md")
    assert (done.status, done.out.splitlines()[0]) == (2, "2 runs compared, 2 failed on both sides.")
    assert "exit status 127: libx.so: cannot open" in done.out
    suite = ElementTree.parse("r.xml").find("testsuite")
    assert (suite.get("errors"), "libx.so" in suite.find("testcase/error").get("message")) == ("1", True)
    report = json.loads(Path("r.json").read_text())
    assert (report["verdict"], report["pairs"], report["failed_on_both_sides"]) == ("could not judge", 2, 2)
    assert "2 runs compared, 2 failed on both sides." in Path("r.md").read_text().splitlines()[:3]


def test_an_empty_comparison_replaces_an_earlier_green_report(widthbench):
    write(GOOD)
    for label in ("old", "new"):
        widthbench("run", "own.toml", "--label", label)
    assert widthbench(*LABELS, "--output", "r.xml").status == 0
    assert widthbench(*LABELS, "--output", "r.xml", "--solver", "absent").status == 2
    assert "no run that fits" in ElementTree.parse("r.xml").find("*/testcase/error").get("message")


def test_a_crash_after_the_answer_is_stored_and_counted(widthbench, sql):
    write(f"{GOOD}; kill -SEGV $$")
    assert "Abnormal endings" in widthbench("run", "own.toml").out
    assert sql("SELECT DISTINCT status, value, exit_status FROM results") == [("ok", 1, -11)]
    assert json.loads(widthbench("leaderboard", "--format", "json").out)[0]["abnormal"] == 2


RIVAL = '[[solvers]]\nname = "rival"\ncommand = ["sh", "-c", "' + GOOD + '"]'
CHANGES = {
    "newly abnormal": (GOOD, f"{GOOD}; kill -SEGV $$", "", 1),
    "abnormal before": (f"{GOOD}; exit 10", f"{GOOD}; exit 10 # edited", "", 0),
    "refuted before": (POOR, f"{POOR} # edited", f"exact = true\n{RIVAL}", 0),
    "newly refuted": (GOOD, POOR, f"exact = true\n{RIVAL}", 1),
    "worse by chance": (GOOD, POOR, "repeatable = false", 1),
    "broken before": ("exit 1", "exit 2", RIVAL, 2),
}


@pytest.mark.parametrize("change", CHANGES)
def test_all_four_forms_agree(widthbench, change):
    old, new, more, status = CHANGES[change]
    write(old, 4, more)
    commit()
    widthbench("run", "own.toml", "--label", "old")
    widthbench("export", "base.csv", "--format", "baseline", "--label", "old")
    write(new, 4, more)
    forms = [
        ("own.toml", "--baseline", "old", "--candidate", "new"),
        ("--baseline", "old", "--candidate", "new"),
        ("own.toml", "--baseline-file", "base.csv", "--db", "fresh.duckdb"),
        ("own.toml", "--against", "HEAD", "--db", "against.duckdb"),
    ]
    assert [widthbench("regress", *form, "--threshold", 10_000).status for form in forms] == [status] * 4


@pytest.mark.parametrize(
    ("script", "more", "verdict"),
    [
        (POOR, f"exact = true\n{RIVAL}", "inconclusive"),
        (f"{POOR}; exit 10", "", "inconclusive"),
        (POOR, "", "unchanged"),
        ("echo 1 2", "", "regression"),
    ],
)
def test_a_baseline_file_without_bounds_and_endings_says_what_it_cannot_tell(widthbench, script, more, verdict):
    write(POOR, 1, more)
    widthbench("run", "own.toml", "--label", "old")
    lines = widthbench("export", "--format", "baseline", "--label", "old").out.splitlines()
    assert lines[0].startswith(
        "problem,suite,solver,instance,seed,status,value,optimal,repeatable,time_limit_s,memory_limit_mb,digest,"
    )
    Path("base.csv").write_text("".join(",".join(line.split(",")[:12]) + "\n" for line in lines))
    write(script, 1, more)
    done = widthbench("regress", "own.toml", "--baseline-file", "base.csv", "--db", "fresh.duckdb", "--format", "json")
    assert json.loads(done.out)["verdict"] == verdict


@pytest.fixture
def one_processor():
    if not hasattr(os, "sched_setaffinity"):
        pytest.skip("only Linux can pin a process")
    allowed = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {max(allowed)})
    yield
    os.sched_setaffinity(0, allowed)


def test_a_neighbour_on_the_same_processor_is_no_regression(widthbench, one_processor):
    write(f"i=0; while [ $i -lt 30000 ]; do i=$((i+1)); done; {GOOD}", 6)
    widthbench("run", "own.toml", "--label", "old")
    with subprocess.Popen([sys.executable, "-c", "for _ in range(10**10): pass"]) as neighbour:
        try:
            widthbench("run", "own.toml", "--label", "new")
        finally:
            neighbour.kill()
    done = widthbench(*LABELS)
    assert done.status == 0
    assert "inconclusive: twinwidth mine, time" in done.out
    assert "the candidate waited for a processor" in done.out
    assert "use --against" in done.out


def test_a_solver_that_sleeps_longer_is_caught(widthbench):
    for label, seconds in (("old", 0.01), ("new", 0.4)):
        write(f"sleep {seconds}; {GOOD}", 5)
        widthbench("run", "own.toml", "--label", label)
    done = widthbench(*LABELS)
    assert (done.status, "regression: twinwidth mine, time" in done.out) == (1, True)


@pytest.mark.parametrize("program", ["./built", "./wrapper"])
def test_a_stale_build_gets_a_warning_and_one_option_builds_both(widthbench, program):
    Path("wrapper").write_text("#!/bin/sh\nexec ./built\n")
    Path("wrapper").chmod(0o755)
    write(GOOD, program=program)
    commit()
    git("branch", "-M", "main")
    shutil.copy("solve.sh", "built")
    os.utime("built", (0, 0))
    write(POOR, program=program)
    command = ("regress", "own.toml", "--against", "main", "--threshold", 10_000)
    stale = widthbench(*command, "--build", "cp solve.sh built")
    for stream in (stale.out, stale.err):
        assert "mine may be a stale build: built is older than solve.sh" in stream
    assert " working-tree@" in stale.out and " against main@" in stale.out
    assert widthbench(*command, "--build-both", "cp solve.sh built").status == 1
    fresh = widthbench(*command, "--build", "cp solve.sh built")
    assert (fresh.status, "stale" in fresh.out) == (1, False)


def test_the_leaderboard_shows_the_version_last_asked_for(widthbench):
    def shown(*options):
        (row,) = json.loads(widthbench("leaderboard", "--format", "json", *options).out)
        return row["label"], row["score"]

    for label, script in (("head", GOOD), ("older", POOR), ("head", GOOD)):
        write(script)
        done = widthbench("run", "own.toml", "--label", label)
    assert "0 new runs" in done.out
    assert shown() == ("head", 100)
    assert "label head" in widthbench("leaderboard").out
    widthbench("merge", "widthbench.duckdb", "--db", "merged.duckdb")
    assert shown("--db", "merged.duckdb") == ("head", 100)

    write(POOR)
    commit()
    write(GOOD)
    widthbench("regress", "own.toml", "--against", "HEAD", "--baseline", "revision", "--candidate", "head")
    assert shown() == ("head", 100)


def test_rows_of_different_labels_name_theirs(widthbench):
    write(GOOD, more=RIVAL)
    widthbench("run", "own.toml", "--label", "both")
    widthbench("run", "own.toml", "--label", "one", "--solver", "mine")
    rows = [line.split() for line in widthbench("leaderboard").out.splitlines() if "100.00" in line]
    assert {row[2]: row[-1] for row in rows} == {"mine": "one", "rival": "both"}


def test_choices_that_would_be_silent_get_notes(widthbench):
    for folder, edges in (("a", "1 2"), ("b", "2 3")):
        Path("graphs", folder).mkdir(parents=True)
        Path("graphs", folder, "x.col").write_text(f"p edge 3 1\ne {edges}\n")
    Path("graphs/y.col").write_text("p edge 1 0\n")
    Path("known.csv").write_text("instance,value\ny,0\nyy,1\n")
    options = ("--known", "known.csv", "--label", "a", "--label=b", "--seed", 1, "--seed", 2, "--dry-run")
    notes = widthbench("run", "--problem", "treewidth", "graphs", *options).err.splitlines()
    assert len(notes) == 3
    assert "--label takes one value, but is given 2 times: only the last, b, counts" in notes[0]
    assert "known.csv has 1 row that matches no instance here: yy" in notes[1]
    assert "2 files have the instance name x" in notes[2]
    assert "graphs/a/x.col, graphs/b/x.col" in notes[2]


@pytest.mark.parametrize("pretence", ["sys.platform = 'win32'", "sys.modules['fcntl'] = None"])
def test_windows_gets_one_line_that_names_wsl(pretence):
    program = f"import sys; from widthbench.__main__ import main; {pretence}; sys.exit(main())"
    done = subprocess.run([sys.executable, "-c", program, "solvers"], capture_output=True, text=True)
    assert (done.returncode, done.stderr.count("\n"), "WSL" in done.stderr) == (2, 1, True)


def test_against_measures_again_while_noise_leaves_the_time_open_and_keeps_one_row_a_run(widthbench, sql, scratch):
    script = f"[ $1 = 0 ] && [ ! -e {scratch}/seen ] && touch {scratch}/seen && sleep 3; sleep 0.01; {GOOD}"
    write(f"sleep 0.01; {GOOD}", 3)
    commit()
    write(script, 3)
    done = widthbench("regress", "own.toml", "--against", "HEAD", "--threshold", 1000)
    assert (done.status, "Repeating" in done.err) == (0, True)
    assert sql("SELECT count(*), max(solve_s) < 3 FROM results") == [(6, True)]


def test_only_the_runs_that_the_suite_asks_for_are_judged(widthbench):
    write(GOOD)
    Path("other.gr").write_text(PATH + "c another file\n")
    widthbench("run", "own.toml", "--label", "old")
    command = ("regress", "own.toml", "--baseline", "old", "--candidate", "new", "--threshold", 10_000)
    assert widthbench(*command).status == 0
    write(POOR)
    assert widthbench(*command, "--time-limit", 5).status == 1
    write(GOOD)
    Path("other.gr").unlink()
    assert "missing from the candidate" in widthbench(*command).out


def test_of_a_baseline_with_two_limits_the_suites_own_count(widthbench):
    write(GOOD)
    for limit in (10, 5):
        widthbench("run", "own.toml", "--label", "old", "--time-limit", limit)
    for options in ((), ("--time-limit", 5)):
        done = widthbench("regress", "own.toml", "--baseline", "old", "--threshold", 10_000, *options)
        assert (done.status, done.out.startswith("2 runs compared")) == (0, True)


def test_namesakes_in_two_suites_are_judged_apart(widthbench):
    write(GOOD)
    Path("two.toml").write_text(Path("own.toml").read_text().replace('"./solve.sh"', f'"sh", "-c", "{POOR}"'))
    for label, suites in (("old", ["own.toml", "two.toml"]), ("new", ["two.toml", "own.toml"])):
        for suite in suites:
            widthbench("run", suite, "--label", label)
    assert widthbench(*LABELS, "--threshold", 10_000).out.startswith("4 runs compared")
    assert widthbench(*LABELS, "--threshold", 10_000).status == 0
    write("exit 1")
    widthbench("run", "own.toml", "--label", "new")
    assert widthbench(*LABELS).status == 1


@pytest.mark.parametrize("order", [("first", "second"), ("second", "first")])
def test_after_a_merge_the_later_version_is_judged(widthbench, order):
    for store, label, script in (("first", "old", GOOD), ("first", "new", GOOD), ("second", "new", POOR)):
        write(script)
        widthbench("run", "own.toml", "--label", label, "--db", store)
    widthbench("merge", *order)
    assert widthbench(*LABELS).status == 1


def test_a_link_to_the_working_tree_is_refused(widthbench, monkeypatch, tmp_path_factory):
    write(GOOD, program="linked")
    (folder := tmp_path_factory.mktemp("bin")).joinpath("linked").symlink_to(Path("solve.sh").resolve())
    monkeypatch.setenv("PATH", f"{folder}{os.pathsep}{os.environ['PATH']}")
    commit()
    done = widthbench("regress", "own.toml", "--against", "HEAD")
    assert (done.status, "would not use solve.sh as of HEAD" in done.err) == (2, True)


@pytest.mark.parametrize("entry", ['function = "main.py:solve"', f'command = ["{sys.executable}", "main.py"]'])
def test_search_paths_lead_into_the_revision(widthbench, monkeypatch, scratch, entry):
    write(GOOD)
    Path("own.toml").write_text(Path("own.toml").read_text().rpartition("command")[0] + entry)
    printing = "if __name__ == '__main__':\n    for kept, merged in PAIRS: print(kept + 1, merged + 1)"
    Path("main.py").write_text(f"from library import PAIRS\ndef solve(graph): return PAIRS\n{printing}")
    Path("src").mkdir()
    Path("src/library.py").write_text("PAIRS = [(0, 1), (0, 2), (0, 3)]")
    commit()
    Path("src/library.py").write_text("PAIRS = [(0, 3), (0, 1), (0, 2)] # worse")
    monkeypatch.setenv("PYTHONPATH", os.pathsep.join([str(scratch / "src"), *sys.path[:1]]))
    assert "from 1 to 2" in widthbench("regress", "own.toml", "--against", "HEAD").out


def test_a_revision_that_was_not_built_cannot_be_judged(widthbench):
    write("exec ./built")
    commit()
    Path("built").write_text(f"#!/bin/sh\n{POOR}\n")
    Path("built").chmod(0o755)
    done = widthbench("regress", "own.toml", "--against", "HEAD")
    assert (done.status, "the baseline crashed in every run" in done.err, "--build-both" in done.err) == (2, True, True)


def test_measuring_again_forgets_no_crash(widthbench, scratch):
    write(f"sleep 0.01; {GOOD}", 3)
    commit()
    write(f"{GOOD}; [ -e {scratch}/seen ] || {{ touch {scratch}/seen; sleep 2; kill -SEGV $$; }}; sleep 0.01", 3)
    done = widthbench("regress", "own.toml", "--against", "HEAD", "--threshold", 1000)
    assert (done.status, "ends abnormally" in done.out) == (1, True)


def test_a_mistaken_command_replaces_an_earlier_report(widthbench):
    Path("r.xml").write_text("<passed/>")
    assert widthbench("regress", "own.toml", "--against", "", "--output", "r.xml").status == 2
    assert ElementTree.parse("r.xml").find("testsuite").get("errors") == "1"


def test_runs_are_made_again_once_they_are_declared_not_repeatable(widthbench):
    for more, counts in (("", "2 new runs"), ("", "0 new runs"), ("repeatable = false", "2 new runs")):
        write(GOOD, more=more)
        assert counts in widthbench("run", "own.toml", "--label", "one").out


def test_a_leaderboard_under_other_limits_says_that_its_version_is_older(widthbench):
    for script, limit in ((GOOD, 10), (POOR, 5)):
        write(script)
        widthbench("run", "own.toml", "--label", "one", "--time-limit", limit)
    five, ten = widthbench("leaderboard").out.split("10 s and")
    assert ("older version of mine" in five, "older version of mine" in ten) == (False, True)


@pytest.mark.parametrize("edited", "ab")
def test_an_edit_to_one_of_two_identical_files_keeps_the_others_row(widthbench, sql, edited):
    write(GOOD, 1)
    Path("own.toml").write_text(Path("own.toml").read_text().replace("*.gr", "*/*.gr"))
    for folder in "ab":
        Path(folder).mkdir()
        shutil.copy("path.gr", folder)
    widthbench("run", "own.toml", "--label", "one")
    Path(edited, "path.gr").write_text("p tww 4 0\n")
    widthbench("run", "own.toml", "--label", "one")
    assert sql("SELECT m FROM results ORDER BY m") == [(0,), (3,)]
