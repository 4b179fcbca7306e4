"""The manual's examples work."""

import re
import shlex
from pathlib import Path

from harness.suites.files import read_suites
from solvers.fingerprints import ROOT


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / page).read_text(), re.DOTALL)


def test_the_readmes_commands_and_the_example_query(widthbench, sql):
    for line in blocks("README.md", "sh")[1].splitlines():
        assert widthbench(*shlex.split(line)[1:]).status == 0, line
    assert len(sql(blocks("docs/store.md", "sql")[0])) == 3


def test_the_certificate_example(widthbench):
    results = [widthbench(*shlex.split(line)[1:]) for line in blocks("docs/treewidth.md", "sh")[0].splitlines()]
    assert results[-1].out.endswith("so the solution is optimal.\n6\n")


def test_the_networkx_example():
    names = {}
    exec(blocks("docs/treewidth.md", "python")[0], names)
    assert names["width"] == 9
    assert any("Valjean" in bag for bag in names["tree"])


def test_the_example_suite(scratch):
    Path("graphs").mkdir()
    Path("graphs/ex001.txt").write_text("p edge 10 0\n")
    Path("graphs/known.csv").write_text(blocks("docs/formats.md", "csv")[0])
    Path("example.toml").write_text(blocks("docs/suites.md", "toml")[0])
    (suite,) = read_suites(Path("example.toml"))
    assert (suite.run_count, suite.notes) == ((8 * 5 + 1) * 4 * 3, [])
