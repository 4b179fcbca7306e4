"""The two sides of a comparison, and how their files differ."""

import filecmp
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from harness.running.revisions.git import listed_files
from harness.suites.entrants.code_files import is_data
from harness.suites.entrants.own_solver import OwnSolver
from harness.suites.instances.sources import FileSource, ListedSource, unshuffled
from harness.suites.suite import Suite

WORKING_TREE = "the working tree"


@dataclass(frozen=True)
class Side:
    """`home` is the working tree or a revision's copy. The suites have the solvers that are to run from there."""

    name: str
    home: Path
    suites: Sequence[Suite]

    @cached_property
    def tracked(self) -> set[Path]:
        return listed_files(self.home)

    @property
    def own_solvers(self) -> list[OwnSolver]:
        return [one for suite in self.suites for one in suite.entrants if isinstance(one, OwnSolver)]


@dataclass(frozen=True)
class Sides:
    """Files are known by their paths from the top of the repository, which are the same on both sides."""

    repository: Path
    old: Side
    new: Side
    build_option: str

    @cached_property
    def instances(self) -> set[Path]:
        places = instance_files(self.new.suites)
        return {path.relative_to(self.repository) for path in places if path.is_relative_to(self.repository)}

    @cached_property
    def changed_sources(self) -> set[Path]:
        """Return the tracked files that differ, without instances and other data."""
        names = (self.old.tracked | self.new.tracked) - self.instances
        return {name for name in names if not is_data(name) and not self.agree_on(name)}

    def agree_on(self, name: Path) -> bool:
        return are_equal(self.old.home / name, self.new.home / name)


def instance_files(suites: Sequence[Suite]) -> set[Path]:
    sources = (unshuffled(source) for suite in suites for source in suite.sources)
    files = {one.file if isinstance(one, ListedSource) else one for one in sources}
    paths = (path for one in files if isinstance(one, FileSource) for path in (one.path, one.values, one.decomposition))
    return {path.resolve() for path in paths if path}


def are_equal(one: Path, other: Path) -> bool:
    try:
        return filecmp.cmp(one, other, shallow=False)
    except OSError:
        return False
