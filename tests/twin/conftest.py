from functools import cache

import pytest

# Importing it also spares each page a search through all installed packages.
from tests.dashboard.conftest import real_store  # noqa: F401
from tests.twin.checks.outputs import Case
from tests.twin.made_up.stories import write
from tests.twin.made_up.untidy import untidy_story


@pytest.fixture(scope="session")
def told(tmp_path_factory):
    """Makes the store of a story."""
    return lambda story: Case.at(write(story, tmp_path_factory.mktemp("twin") / "store.duckdb"))


@pytest.fixture(scope="session")
def untidy(told):
    """Gives the store for a seed. Nobody may write to it."""
    return cache(lambda seed: told(untidy_story(seed)))
