"""What has been built in the working tree, and whether it is older than the changes that are to be judged."""

import hashlib
import os
from collections.abc import Sequence
from functools import cached_property
from pathlib import Path

from harness.digests import digest_of
from harness.formats.text.files import read_raw
from harness.running.revisions.revision import Revision, git
from harness.suites.entrants.own_solver import OwnSolver, is_installed
from harness.suites.instances.sources import FileSource, unshuffled
from harness.suites.suite import Suite

_NO_SOURCES = (".md", ".rst", ".toml", ".csv", ".gitignore")


class Builds:
    def __init__(self, revision: Revision, suites: Sequence[Suite]) -> None:
        self._revision, self._suites = revision, suites

    def fingerprint(self) -> str:
        """A solver may use what was built without naming it, as a script does that starts a binary."""
        return digest_of(*map(_digest_of_file, self._products))

    def warnings(self) -> list[str]:
        sources, warnings = self._changed_sources(), []
        solvers = {one.name: one for suite in self._suites for one in suite.entrants if isinstance(one, OwnSolver)}
        for name, solver in solvers.items():
            built = [path for path in map(_plain, solver.files()) if self._is_built(path)] or self._products
            changed = [path for path in sources if path not in built]
            if (
                built
                and changed
                and _modified_at(product := max(built, key=_modified_at))
                < _modified_at(source := max(changed, key=_modified_at))
            ):
                warnings.append(
                    f"Warning: {name} may be a stale build: {os.path.relpath(product)} is older than "
                    f"{os.path.relpath(source)}, which differs from {self._revision.reference}. "
                    "Build the working tree, or give --build-both COMMAND."
                )
        return warnings

    @cached_property
    def _products(self) -> list[Path]:
        """The working tree's counterparts of the files that building made in the revision's copy."""
        made = self._files(self._revision.copy, "ls-files", "--others", "--modified")
        return [path for path in made if not is_installed(path) and "__pycache__" not in path.parts]

    @cached_property
    def _tracked(self) -> set[Path]:
        return set(self._files(self._revision.repository, "ls-files"))

    def _is_built(self, path: Path) -> bool:
        if not path.is_relative_to(self._revision.repository) or is_installed(path):
            return False
        return path not in self._tracked or path in self._products or b"\0" in read_raw(path, 1024)

    def _changed_sources(self) -> list[Path]:
        sources = (unshuffled(source) for suite in self._suites for source in suite.sources)
        instances = {source.path.resolve() for source in sources if isinstance(source, FileSource)}
        changed = self._files(self._revision.repository, "diff", "--name-only", self._revision.commit)
        return [path for path in changed if path not in instances and not path.name.endswith(_NO_SOURCES)]

    def _files(self, folder: Path, command: str, *words: str) -> list[Path]:
        """Those that git lists there and that the working tree has."""
        names = git("-C", str(folder), command, "-z", *words).split("\0")
        return [path for name in sorted(set(names)) if name and (path := self._revision.repository / name).is_file()]


def _digest_of_file(path: Path) -> bytes:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").digest()


def _plain(path: Path) -> Path:
    return Path(os.path.normpath(path))


def _modified_at(path: Path) -> int:
    return path.stat().st_mtime_ns
