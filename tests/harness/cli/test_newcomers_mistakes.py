"""Each mistake of a newcomer gets a message that says what to do."""

import subprocess
from pathlib import Path

import pytest

from tests.harness.cli.test_regress import git

RUN = ("run", "--problem", "mwis", "path.gr")


@pytest.fixture(autouse=True)
def graph(scratch):
    Path("path.gr").write_text("p tw 3 2\n1 2\n2 3\n")


@pytest.mark.parametrize(
    ("command", "advice"),
    [
        ("printf '2\\n0\\n2'", "vertex 0 is chosen, but not in the graph; vertices are numbered from 1"),
        ("echo Best 2", "found 'Best'; the output must be the total weight and then the chosen vertices"),
        ("./bare.py", "A script needs a first line such as #!"),
    ],
)
def test_a_faulty_program_gets_advice(widthbench, sql, command, advice):
    Path("bare.py").write_text("print(0)\n")
    Path("bare.py").chmod(0o700)
    widthbench(*RUN, "--command", command)
    assert advice in sql("SELECT message FROM results")[0][0]


@pytest.mark.parametrize(
    ("options", "advice"),
    [
        (("--command", "python3 mnie.py {seed}"), "cannot start mnie.py: there is no such file"),
        (("--solver", "./mine"), "give a program with --command"),
        (("--solver", "xyz"), "unknown solver 'xyz': expected one of "),
    ],
)
def test_a_mistaken_solver_is_refused_before_any_run(widthbench, options, advice):
    done = widthbench(*RUN, *options)
    assert (done.status, advice in done.err, Path("widthbench.duckdb").exists()) == (2, True, False)


def test_replacing_runs_and_numbering_commands_are_announced(widthbench):
    assert "has changed" not in widthbench(*RUN, "--command", "echo 0").err
    assert "echo has changed, so this replaces 1 run" in widthbench(*RUN, "--command", "echo -n 0").err
    done = widthbench(*RUN, "--command", "echo -n 0", "--command", "echo 0")
    assert "echo-2 is the command echo 0" in done.err and "has changed" not in done.err


def test_the_hint_names_a_failure_of_this_command(widthbench):
    assert "--solver=false" in widthbench(*RUN, "--command", "false").out
    assert "what went wrong" not in widthbench(*RUN, "--command", "echo 0").out
    assert "--solver=true" in widthbench(*RUN, "--command", "true").out


def test_a_comparison_says_when_too_few_instances_differ(widthbench):
    widthbench(*RUN, "--command", "echo 0", "--command", "printf '1\\n2'")
    assert "needs 6 instances on which they differ, and there is only 1" in widthbench("compare", "echo", "printf").out


def test_a_problem_that_the_store_lacks_is_no_typo(widthbench):
    widthbench(*RUN, "--command", "echo 0")
    assert "has no runs of mhv, only of mwis" in widthbench("leaderboard", "--problem", "mhv").err


def test_a_misspelt_parameter_of_a_program_gets_the_nearest(widthbench):
    solver = '[[solvers]]\nname = "mine"\ncommand = ["echo", "{tries}"]\ntries = 0'
    Path("s.toml").write_text(f'problem = "mwis"\n[[instances]]\nfiles = "path.gr"\n{solver}')
    assert "did you mean 'tries'" in widthbench("run", "s.toml", "--solver", "mine:trys=5").err
    assert "put {depth} into its command" in widthbench("run", "s.toml", "--solver", "mine:depth=5").err


def test_the_missing_examples_come_with_the_command_that_copies_them(widthbench):
    done = widthbench("run", "examples/own.toml", "--dry-run")
    subprocess.run(done.err.partition("run: ")[2], shell=True, check=True)
    assert (done.status, widthbench("run", "examples/own.toml", "--dry-run").status) == (2, 0)


def test_a_check_that_fails_in_a_library_is_blamed_on_its_own_line(widthbench, sql):
    check = "def check(graph, output):\n    return graph.degree[int(output)]"
    problem = 'PROBLEM = widthbench.Problem(name="hub", maximise=True, check=check)'
    Path("hub.py").write_text(f"import widthbench\n{check}\n{problem}")
    widthbench("run", "--problem", "hub.py:PROBLEM", "path.gr", "--command", "echo 0")
    assert sql("SELECT message FROM results") == [("the check raised KeyError: 0 (in hub.py, line 3)",)]


def test_an_unknown_revision_gets_what_the_repository_has(widthbench):
    command = ("regress", *RUN[1:], "--command", "echo 0", "--against", "main")
    git("init", "--quiet", "--initial-branch", "trunk")
    assert "has no commits yet" in widthbench(*command).err
    git("commit", "--quiet", "--allow-empty", "--message", "One")
    assert "its branches and tags are trunk" in widthbench(*command).err
