"""Solvers whose files change during a batch. Here they do it themselves, in their third run."""

from pathlib import Path

import pytest

from harness.suites.entrants.kinds import BuiltIn
from harness.suites.entrants.programs import Command
from solvers.compiler.fingerprints import ROOT
from tests.harness.cli.test_regress import commit
from tests.harness.cli.test_regress_verdicts import GOOD, POOR, write

THIRD = "echo >> calls; [ $(wc -l < calls) -eq 3 ] &&"
RIVAL = f'[[solvers]]\nname = "rival"\ncommand = ["sh", "-c", "{GOOD}"]'
COUNTS = "SELECT solver, value, count(*) FROM results GROUP BY ALL ORDER BY ALL"


@pytest.mark.parametrize(("part", "jobs"), [("part.sh", 1), ("part.sh", 2), ("part.txt", 1)])
def test_no_run_of_the_new_version_is_stored_as_the_old_one(widthbench, sql, part, jobs):
    Path(part).write_text(GOOD)
    Path("next").write_text(POOR)
    script = f"echo >> calls; [ $(wc -l < calls) -ge 3 ] && [ -e next ] && mv next {part}; . ./{part}"
    write(script, 6, f'needs = ["{part}"]\n{RIVAL}')
    done = widthbench("run", "own.toml", "--label", "one", "--jobs", jobs)
    counts = {(solver, value): count for solver, value, count in sql(COUNTS)}
    kept = counts.pop(("mine", 1), 0)
    assert (done.status, counts, kept <= 2) == (2, {("rival", 1): 6}, True)
    assert f"mine changed while it was being measured ({part}), so it was stopped with {6 - kept} runs" in done.err
    assert widthbench("run", "own.toml", "--label", "one").status == 0
    assert sql(COUNTS) == [("mine", 2, 6), ("rival", 1, 6)]


def test_a_run_is_made_again_if_the_change_was_undone_before_it_ended(widthbench, sql):
    Path("part.sh").write_text(GOOD)
    swap = f"{{ echo '{POOR}' > part.sh; . ./part.sh; printf '{GOOD}' > part.sh; exit; }}"
    write(f"{THIRD} {swap}; . ./part.sh", 5, 'needs = ["part.sh"]')
    assert (widthbench("run", "own.toml").status, sql(COUNTS)) == (0, [("mine", 1, 5)])


@pytest.mark.parametrize("habit", ["echo $1 >> run.log", "touch -c solve.sh"])
def test_a_solver_may_write_its_log_or_touch_its_code_in_every_run(widthbench, sql, habit):
    Path("run.log").touch()
    write(f"{habit}; {GOOD}", 5, 'needs = ["run.log"]')
    assert (widthbench("run", "own.toml", "--jobs", 2).status, sql(COUNTS)) == (0, [("mine", 1, 5)])


def test_a_comparison_during_which_the_solver_changes_has_no_verdict(widthbench):
    write(f"{THIRD} echo '#' >> solve.sh; {GOOD}", 4)
    commit()
    done = widthbench("regress", "own.toml", "--against", "HEAD", "--format", "json")
    assert (done.status, "mine changed while it was being measured" in done.out) == (2, True)


def test_the_files_of_a_built_in_solver_are_those_that_it_imports():
    files = {str(path.relative_to(ROOT / "solvers")) for path in BuiltIn("treewidth", "amd").files()}
    assert ({"treewidth/amd.py", "budget.py"} <= files, any(name.startswith("mhv") for name in files)) == (True, False)


@pytest.mark.parametrize("module", ["mine.py", "mine/core.py", "src/mine/core.py"])
def test_the_module_of_python_m_is_among_a_programs_files(scratch, module):
    Path(module).parent.mkdir(parents=True, exist_ok=True)
    Path(module).touch()
    for program, is_among in (("python3", True), ("./other", False)):
        command = Command(name="mine", folder=scratch, words=(program, "-m", "mine"))
        assert (scratch / module in command.files()) == is_among
