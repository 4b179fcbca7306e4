"""What has been built in the working tree, and whether it is older than the changes that are to be judged."""

import hashlib
import os
import re
import shutil
from functools import cached_property
from pathlib import Path

from harness.digests import digest_of
from harness.errors import UsageError
from harness.running.revisions.git import listed_files
from harness.running.revisions.sides import Sides, are_equal
from harness.suites.entrants.code_files import COMPILED_LANGUAGE_ENDINGS, is_binary, is_installed


class Builds:
    def __init__(self, sides: Sides) -> None:
        self._sides, self._tree = sides, sides.repository

    def fingerprint(self) -> str:
        """A solver may use what was built without naming it, as a script does that starts a binary."""
        return digest_of(*(_digest_of_file(self._tree / name) for name in self._products))

    def warnings(self) -> list[str]:
        """Raise UsageError where a build is not merely old, but demonstrably lacks the changes."""
        sources, warnings = [name for name in sorted(self._sides.changed_sources) if (self._tree / name).is_file()], []
        for solver in {one.name: one for one in self._sides.new.own_solvers}.values():
            files = (Path(os.path.normpath(path)) for path in solver.files())
            names = [path.relative_to(self._tree) for path in files if path.is_relative_to(self._tree)]
            built = list(filter(self._is_built, names))
            for product in built:
                self._require_rebuilt(solver.name, product, sources)
            built = built or self._products
            changed = [name for name in sources if name not in built]
            if (
                built
                and changed
                and self._modified_at(product := max(built, key=self._modified_at))
                < self._modified_at(source := max(changed, key=self._modified_at))
            ):
                warnings.append(
                    f"Warning: {solver.name} may be a stale build: {self._shown(product)} is older than "
                    f"{self._shown(source)}, which differs from {self._sides.old.name}. "
                    "Build the working tree, or give --build-both COMMAND."
                )
        return warnings

    def _require_rebuilt(self, solver: str, product: Path, sources: list[Path]) -> None:
        """A compiler leaves the names of its sources in a binary. The age of a committed one tells nothing."""
        if not is_binary(self._tree / product) or not self._sides.agree_on(product):
            return
        content = (self._tree / product).read_bytes()
        for source in (name for name in sources if name.suffix.lower() in COMPILED_LANGUAGE_ENDINGS):
            is_old = product in self._sides.new.tracked or self._modified_at(product) < self._modified_at(source)
            is_named = re.search(rb"[\0/]" + re.escape(os.fsencode(source.name)), content)
            if is_old and (is_named or source.stem == product.stem):
                raise UsageError(
                    f"both sides would run the same {self._shown(product)} for {solver}, although "
                    f"{self._shown(source)} differs from {self._sides.old.name}: give --build-both COMMAND"
                )

    @cached_property
    def _products(self) -> list[Path]:
        """Return the files that building made in the revision's copy, and that the working tree has too."""
        made = sorted(listed_files(self._sides.old.home, "--others", "--modified"))
        present = (name for name in made if (self._tree / name).is_file() and "__pycache__" not in name.parts)
        return [name for name in present if not is_installed(self._tree / name)]

    def _is_built(self, name: Path) -> bool:
        is_made = name not in self._sides.new.tracked or name in self._products or is_binary(self._tree / name)
        return is_made and not is_installed(self._tree / name)

    def _modified_at(self, name: Path) -> int:
        return (self._tree / name).stat().st_mtime_ns

    def _shown(self, name: Path) -> str:
        return os.path.relpath(self._tree / name)


def is_version_file(path: Path) -> bool:
    """Packaging tools write these from git's tags. They say nothing about how a solver behaves."""
    return path.name == "_version.py"


def lend_package_builds(repository: Path, copy: Path) -> None:
    """Give the copy's Python packages what an editable install has built in the working tree's, where that is safe.

    An extension module is the same for both as long as no source in a compiled language differs.
    """
    tracked = listed_files(copy)
    packages = [name.parent for name in tracked if name.name == "__init__.py"]
    present = (path.relative_to(repository) for package in packages for path in (repository / package).glob("*"))
    wanted = [name for name in present if is_version_file(name) or name.suffix == ".so"]
    if lacking := [name for name in wanted if not os.path.lexists(copy / name) and (repository / name).is_file()]:
        ours = listed_files(repository)
        sources = (name for name in tracked | ours if name.suffix.lower() in COMPILED_LANGUAGE_ENDINGS)
        is_unchanged = all(are_equal(repository / name, copy / name) for name in sources)
        for name in lacking:
            is_compiled_python = (copy / name).with_name(f"{name.name.partition('.')[0]}.py").exists()
            if name not in ours and (is_version_file(name) or (is_unchanged and not is_compiled_python)):
                shutil.copy(repository / name, copy / name)


def _digest_of_file(path: Path) -> bytes:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").digest()
