import contextlib
import os
import re
from functools import cache
from unittest import mock

import pytest
from streamlit.components.v2 import manifest_scanner

from harness.running.coordinator import pool
from tests.support import warm_workers
from tests.support.browser import LAPTOP, chromium, why_no_browser
from tests.support.processes import in_process

# Each AppTest would search all installed packages anew, which takes longer than drawing the page.
manifest_scanner.scan_component_manifests = cache(manifest_scanner.scan_component_manifests)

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
    "mwis": """
        [[instances]]
        generator = "tree"
        n = [40, 2000]
        max_weight = 9
        [[solvers]]
        name = "greedy"
        [[solvers]]
        name = "td-dp"
        [[solvers]]
        name = "bounded-dp"
        W = [1, 8]
    """,
}


@pytest.fixture(scope="session")
def real_store(tmp_path_factory, fork_server):
    """Real runs on a small and a large graph of each problem. Nobody may write to it."""
    folder = tmp_path_factory.mktemp("real")
    for problem, tables in SUITES.items():
        (folder / f"{problem}.toml").write_text(f'problem = "{problem}"\n{tables}')
    with contextlib.chdir(folder), mock.patch.object(pool, "_Worker", warm_workers.worker):
        for label in ("before", "after"):
            assert in_process("run", *(f"{problem}.toml" for problem in SUITES), "--label", label) == 0
    return folder / "widthbench.duckdb"


@pytest.fixture(scope="module")
def browser():
    if reason := why_no_browser():
        (pytest.fail if os.environ.get("WIDTHBENCH_REQUIRE_BROWSER") else pytest.skip)(reason)
    with chromium() as launched:
        yield launched


@pytest.fixture
def page(browser):
    """It may ask nothing of any other machine, and open no dialogue."""
    faults = []
    with browser.new_context(viewport=LAPTOP, permissions=["clipboard-read", "clipboard-write"]) as context:
        context.set_default_timeout(60_000)
        context.route(
            re.compile(r"^https?://(?!127\.0\.0\.1:)"), lambda route: (faults.append(route.request.url), route.abort())
        )
        page = context.new_page()
        page.on("dialog", lambda dialogue: (faults.append(dialogue.message), dialogue.dismiss()))
        page.on("pageerror", faults.append)
        yield page
    assert not faults
