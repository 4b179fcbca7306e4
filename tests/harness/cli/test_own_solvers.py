import json
import os
import subprocess
from pathlib import Path

import pytest

from harness.errors import InputError
from harness.suites.suite_files import read_suites
from solvers.compiler.fingerprints import ROOT
from tests.support.processes import WIDTHBENCH


def test_the_examples_work_and_more_tries_are_never_worse(widthbench, sql):
    assert "32 new runs (32 ok)" in widthbench("run", ROOT / "examples/own.toml").out
    worse = "SELECT count(*) FROM results a JOIN results b USING (instance, seed) WHERE a.value < b.value"
    assert sql(f"{worse} AND a.solver = 'my-program:tries=1' AND b.solver = 'my-program:tries=10'") == [(0,)]


def test_an_entry_point_is_a_solver_like_any_other(scratch):
    Path("site/theirs-1.0.dist-info").mkdir(parents=True)
    Path("site/theirs-1.0.dist-info/METADATA").write_text("Name: theirs\nVersion: 1.0\n")
    Path("site/theirs-1.0.dist-info/entry_points.txt").write_text(
        "[widthbench.solvers]\ntwinwidth.into = theirs:solve\n"
    )
    Path("site/theirs.py").write_text("def solve(graph, root=0): return [(root, v) for v in graph if v != root]")
    Path("path.gr").write_text("p tww 4 3\n1 2\n2 3\n3 4\n")

    def widthbench(*words):
        environment = os.environ | {"PYTHONPATH": str(scratch / "site")}
        return subprocess.run([WIDTHBENCH, *words], env=environment, capture_output=True, text=True, check=True).stdout

    assert "into            Installed: theirs:solve" in widthbench("solvers", "twinwidth")
    assert widthbench("solve", "twinwidth", "path.gr", "--solver", "into:root=1") == "2 1\n2 3\n2 4\n"
    widthbench("run", "--problem", "twinwidth", "path.gr", "--solver", "into")
    assert [(row["solver"], row["value"]) for row in json.loads(widthbench("export", "--format", "json"))] == [
        ("into", 1)
    ]


def entrants(table):
    Path("suite.toml").write_text(
        f'problem = "twinwidth"\n[[instances]]\ngenerator = "tree"\nn = 2\n[[solvers]]\n{table}'
    )
    return read_suites(Path("suite.toml"))[0].entrants


@pytest.mark.parametrize(
    ("table", "is_repeatable"),
    [
        ('name = "x"\ncommand = ["x", "{seed}", "{repeat}"]\nrepeat = 2', True),
        ('name = "x"\ncommand = ["x"]\nrepeatable = false', False),
        ('name = "x"\ncommand = ["x", "{time_limit}"]', False),
        ('name = "x"\ncommand = ["x", "{time_limit}"]\nrepeatable = true', True),
        ('name = "greedy"', True),
        ('name = "red-alert"', False),
        ('name = "red-alert"\nsteps = 9', True),
    ],
)
def test_what_counts_as_repeatable(scratch, table, is_repeatable):
    assert entrants(table)[0].repeatable == is_repeatable


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ('name = "x"\nfunction = "absent.py:solve"', "suite.toml:7: cannot find absent.py"),
        ('name = "x"\nfunction = "no_such_module:solve"', "cannot find no_such_module"),
        ('name = "x"\nfunction = "solve.py"', "is named as in solver.py:solve"),
        ('name = "x"\nfunction = "json:loads"\nseed = 3', "cannot be named seed"),
        ('name = "x"\nfunction = "json:loads"\ncommand = ["x"]', "either a command or a function"),
        ('name = "x"\ncommand = ["x"]\nneeds = "*.jar"', "suite.toml:8: no file matches"),
        ('name = "x"\ncommand = ["x"]\nrepeatible = false', "did you mean 'repeatable'"),
        ('name = "greedy"\nexact = true', "exact is for your own solvers"),
    ],
)
def test_a_bad_table_is_named(scratch, table, message):
    with pytest.raises(InputError, match=message):
        entrants(table)
