"""An upgrade of a package that does a solver's work counts as a change to the solver."""

import re

import pytest

from harness.problems.catalogue import PROBLEMS
from harness.suites.entrants import kinds
from solvers.compiler.fingerprints import source_files
from solvers.registry import solvers_for

IMPORTED = re.compile(r'^ *(?:import|from) (highspy|scipy|networkx)\b|\blibrary\(\s*"(\w+)', re.MULTILINE)


@pytest.mark.parametrize("problem", PROBLEMS)
def test_each_solver_names_the_packages_that_its_code_imports(problem):
    for solver in solvers_for(problem).values():
        # The graph's module imports networkx only to convert from it.
        files = [path for path in source_files(solver.function.__module__) if path.name != "graph.py"]
        imported = {"".join(names) for path in files for names in IMPORTED.findall(path.read_text())}
        assert set(solver.libraries) == imported, solver.name


@pytest.mark.parametrize("upgraded", ["highspy", "scipy"])
def test_each_of_several_packages_counts_in_the_fingerprint(upgraded, monkeypatch):
    before, installed = kinds.BuiltIn("mwis", "auto").fingerprint(), kinds.installed_version
    monkeypatch.setattr(kinds, "installed_version", lambda name: "99" if name == upgraded else installed(name))
    assert kinds.BuiltIn("mwis", "auto").fingerprint() != before
