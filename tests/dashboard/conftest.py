import subprocess

import pytest

from tests.support.processes import WIDTHBENCH

SUITES = {
    "mhv": """
        [[instances]]
        generator = "tree"
        n = [12, 400]
        q = 0.3
        [[instances]]
        generator = "lewis"
        n = 14
        p = [0.2, 0.4]
        q = 0.3
        count = 2
        [[solvers]]
        name = "greedy"
        [[solvers]]
        name = "exact-dp"
        [[solvers]]
        name = "tuple-dp"
        W = [2, 8, 128]
    """,
    "treewidth": '[[instances]]\ngenerator = "grid"\nrows = [3, 30]\ncolumns = 30\n[[solvers]]\nname = "min-degree"',
    "twinwidth": '[[instances]]\ngenerator = "grid"\nrows = [3, 60]\ncolumns = 30\n[[solvers]]\nname = "balanced"',
    "treedepth": '[[instances]]\ngenerator = "tree"\nn = [40, 2000]\n[[solvers]]\nname = "auto"',
    "mwis": '[[instances]]\ngenerator = "tree"\nn = [40, 2000]\nmax_weight = 9\n[[solvers]]\nname = "greedy"',
}


@pytest.fixture(scope="session")
def real_store(tmp_path_factory):
    """Real runs on a small and a large graph of each problem. Nobody may write to it."""
    folder = tmp_path_factory.mktemp("real")
    for problem, tables in SUITES.items():
        (folder / f"{problem}.toml").write_text(f'problem = "{problem}"\n{tables}')
    for label in ("before", "after"):
        suites = [f"{problem}.toml" for problem in SUITES]
        subprocess.run([WIDTHBENCH, "run", *suites, "--label", label], cwd=folder, check=True, capture_output=True)
    return folder / "widthbench.duckdb"
