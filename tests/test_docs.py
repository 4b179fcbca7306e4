"""The manual's examples work."""

import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from harness.problems.treewidth import checked_width
from harness.suites.suite_files import read_suites
from solvers import contract
from solvers.compiler.fingerprints import ROOT
from solvers.decomposition import TreeDecomposition
from solvers.graph import Graph
from solvers.instance import Instance


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / page).read_text(), re.DOTALL)


def commands(widthbench, page):
    return [widthbench(*shlex.split(line)[1:]) for line in blocks(page, "sh")[0].splitlines()]


def test_the_readmes_commands_and_the_example_query(widthbench, sql):
    for line in blocks("README.md", "sh")[0].splitlines():
        assert widthbench(*shlex.split(line)[1:]).status == 0, line
    assert len(sql(blocks("docs/store.md", "sql")[0])) == 3


@pytest.mark.parametrize("page", ["commands", "solvers", "treewidth", "twinwidth", "treedepth", "mwis"])
def test_a_pages_first_example_prints_what_it_shows(widthbench, page):
    for part in blocks(f"docs/{page}.md", "console")[0].split("$ widthbench ")[1:]:
        line, _, shown = part.partition("\n")
        done, (start, is_cut, _) = widthbench(*shlex.split(line)), shown.partition("...")
        assert (done.status, done.out[: len(start) if is_cut else None]) == (0, start)


def test_each_citation_has_its_entry():
    named = re.findall(r"`([\w-]+)`", "".join(re.findall(r"(?m)^\|.*\|(.*)\|$", (ROOT / "docs/citing.md").read_text())))
    assert set(named) == set(re.findall(r"(?m)^@\w+\{(.*),", blocks("docs/citing.md", "bibtex")[0]))


def test_the_certificate_example(widthbench):
    assert commands(widthbench, "docs/treewidth.md")[-1].out.endswith("so the solution is optimal.\n6\n")


def test_the_python_example():
    names = {}
    exec(blocks("docs/python.md", "python")[0], names)
    assert names["width"] == 9


def test_the_example_of_labels(widthbench):
    for name, content in zip(("friends.csv", "teams.csv"), blocks("docs/formats.md", "csv"), strict=False):
        Path(name).write_text(content)
    inspected, solved, verified, forest, converted = commands(widthbench, "docs/formats.md")
    assert (inspected.out, converted.status) == (blocks("docs/formats.md", "text")[0], 0)
    assert (solved.status, verified.out, "Zoë," in forest.out) == (0, "4\n", True)


@pytest.mark.parametrize("page", ["docs/own-solvers.md", "docs/regression.md"])
def test_the_examples_with_own_solvers(widthbench, page):
    shutil.copytree(ROOT / "examples", "examples")
    assert {done.status for done in commands(widthbench, page)} == {0}


def test_the_tables_of_own_solvers_are_valid(scratch):
    Path("my-solver").touch(0o700)
    Path("my_solver.py").touch()
    for table in blocks("docs/own-solvers.md", "toml")[:2]:
        Path("s.toml").write_text(f'problem = "treewidth"\n[[instances]]\ngenerator = "tree"\nn = 5\n{table}')
        assert [entrant.spec for entrant in read_suites(Path("s.toml"))[0].entrants] == ["mine:depth=2", "mine:depth=4"]


def test_the_example_of_a_new_solver(monkeypatch):
    monkeypatch.setattr(contract, "REGISTERED", {})
    names = {**vars(contract), "TreeDecomposition": TreeDecomposition, "__name__": __name__}
    exec(blocks("docs/architecture.md", "python")[1], names)
    instance, added = Instance(Graph(3)), contract.REGISTERED["treewidth", "one-bag"]
    (found,) = added.function(instance, added.parameters(), 1, None)
    assert checked_width(instance, found.solution) == found.value == 2


def test_every_link_leads_to_a_file_and_a_heading():
    for page in (ROOT / "README.md", *ROOT.glob("docs/*.md")):
        for file, anchor in re.findall(r"\]\(([\w./-]*)#?([\w-]*)\)", page.read_text()):
            target = page.parent / file if file else page
            headings = re.findall(r"(?m)^#+ (.*)", target.read_text(errors="ignore"))
            assert anchor in ("", *(re.sub(r"[^\w -]", "", one.lower()).replace(" ", "-") for one in headings)), page


def test_the_example_suite(scratch):
    Path("graphs").mkdir()
    Path("graphs/ex001.txt").write_text("p edge 10 0\n")
    Path("example.toml").write_text(blocks("docs/suites.md", "toml")[0])
    (suite,) = read_suites(Path("example.toml"))
    assert (suite.run_count, suite.notes) == ((8 * 5 + 1) * 4 * 3, [])


def test_the_tutorial_works_as_printed(scratch):
    Path("mine.py").write_text(blocks("docs/tutorial.md", "python")[0])
    Path("sets.toml").write_text(blocks("docs/tutorial.md", "toml")[0])
    author = {f"GIT_{role}_{key}": "t@example.org" for role in ("AUTHOR", "COMMITTER") for key in ("NAME", "EMAIL")}
    environment = os.environ | author | {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    printed = ""
    for block in blocks("docs/tutorial.md", "sh"):
        done = subprocess.run(["sh", "-e", "-c", block], env=environment, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        printed += done.stdout
    story = ["mine crashed", "Status: crash", "ZeroDivisionError", "6 stored already"]
    story += ["best_try", "best ", "exit status 1", "worse"]
    assert re.search(".*".join([*story, r"first bad commit is \w+ Tidy the sort key"]), printed, re.DOTALL), printed


def test_the_example_of_a_problem(widthbench, sql):
    Path("hub.py").write_text(blocks("docs/own-problems.md", "python")[0])
    Path("g.gr").write_text("p tw 3 2\n1 2\n2 3\n")
    widthbench("run", "--problem", "hub.py:PROBLEM", "g.gr", "--command", "echo 2")
    assert sql("SELECT problem, value FROM results") == [("hub", 2)]
