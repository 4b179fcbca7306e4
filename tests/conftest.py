import gc
from functools import cache
from pathlib import Path
from types import SimpleNamespace

import duckdb
import pytest
import typer.main

from harness.running import provenance
from harness.running.coordinator import pool
from harness.store import connection as store
from tests.support import quick_stores, warm_workers
from tests.support.processes import in_process

# These try locks, kills, damage and compacting, so they open stores just as the product does.
ABOUT_THE_STORES_FILE = (
    "tests/harness/store/",
    "tests/harness/running/coordinator/",
    "tests/harness/cli/test_workbench.py",
    "tests/test_library.py",
)

# Typer would build all the commands anew for each call, which takes 25 ms.
typer.main.get_command = cache(typer.main.get_command)
# Each batch would hash the whole source, which no test changes under this process.
provenance.digest_of_source = cache(provenance.digest_of_source)


def pytest_collection_finish():
    """The garbage collector would go through all the libraries and tests again and again."""
    gc.freeze()
    gc.set_threshold(20_000)


@pytest.fixture(scope="session")
def fork_server():
    warm_workers.start()


@pytest.fixture(scope="session")
def public_instances():
    folder = Path(__file__).resolve().parents[2] / "shared" / "instances"
    if not folder.is_dir():
        pytest.skip("the public instances are not beside this checkout")
    return folder


@pytest.fixture(autouse=True)
def no_downloads(monkeypatch, tmp_path_factory):
    """A test that asks for a public set by mistake finds an empty folder, and never the real origin."""
    monkeypatch.setenv("WIDTHBENCH_MIRROR", (tmp_path_factory.getbasetemp() / "no-mirror").as_uri())


@pytest.fixture(autouse=True)
def store_opening(request, monkeypatch):
    if not request.node.nodeid.startswith(ABOUT_THE_STORES_FILE):
        monkeypatch.setattr(store, "_connect", quick_stores.connect)
        monkeypatch.setattr(store, "_create", quick_stores.create)


@pytest.fixture
def scratch(tmp_path, monkeypatch):
    """An empty current folder."""
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture
def widthbench(fork_server, scratch, capfd, monkeypatch):
    """Runs the command in this process, in a scratch folder."""
    monkeypatch.setattr(pool, "_Worker", warm_workers.worker)

    def call(*arguments):
        status = in_process(*arguments)
        out, err = capfd.readouterr()
        return SimpleNamespace(status=status, out=out, err=err)

    return call


@pytest.fixture
def sql(scratch):
    """Queries the scratch folder's store as a user would."""

    def query(statement):
        with duckdb.connect(scratch / "widthbench.duckdb", read_only=True) as connection:
            return connection.execute(statement).fetchall()

    return query
