"""A git revision in a temporary folder, and the suites' solvers as they were there. The repository is only read."""

import os
import shlex
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path

from harness.errors import UsageError
from harness.running.processes.errands import run_errand
from harness.running.revisions.builds import lend_package_builds
from harness.running.revisions.copies import check_out
from harness.running.revisions.git import commit_named, git
from harness.running.revisions.sides import WORKING_TREE, Side, Sides, instance_files
from harness.scratch import scratch_folder
from harness.suites.entrants.code_files import is_installed
from harness.suites.entrants.functions import Function
from harness.suites.entrants.kinds import BuiltIn, Entrant, InCheckout
from harness.suites.entrants.own_solver import OwnSolver
from harness.suites.entrants.programs import Command
from harness.suites.entrants.relocation import Relocation
from harness.suites.suite import Suite
from solvers.compiler.fingerprints import ROOT
from solvers.specs import SpecError


@dataclass(frozen=True)
class Revision:
    reference: str
    commit: str
    repository: Path
    copy: Path
    build_option: str
    missing_submodules: Sequence[Path]

    def both_sides(self, suites: Sequence[Suite], warn: Callable[[str], None]) -> Sides:
        """Return the suites with the revision's solvers and with the working tree's, on the same instances."""
        self._require_submodules(suites)
        pairs = {entrant: self._sides(entrant) for suite in suites for entrant in suite.entrants}
        if same := sorted({old.name for old, new in pairs.values() if old == new}):
            if all(old == new for old, new in pairs.values()):
                raise UsageError(f"none of these solvers has a file in {self.repository}, so no revision changes them")
            warn(f"these solvers are not in this repository, so both sides run the same: {', '.join(same)}")
        old, new = (
            [replace(suite, entrants=[pairs[entrant][side] for entrant in suite.entrants]) for suite in suites]
            for side in (0, 1)
        )
        ours, theirs = Side(WORKING_TREE, self.repository, new), Side(self.reference, self.copy, old)
        return Sides(self.repository, theirs, ours, self.build_option)

    def lack_of(self, submodule: Path) -> str:
        name = submodule.relative_to(self.repository)
        advice = "check that revision out once, with git submodule update --init --recursive"
        if (submodule / ".git").exists():
            advice = f"fetch its history with git -C {shlex.quote(os.path.relpath(submodule))} fetch"
            advice += " --unshallow" * (git("-C", submodule, "rev-parse", "--is-shallow-repository") == "true")
        return f"cannot get the submodule {name} as it was at {self.reference}: {advice}"

    def _require_submodules(self, suites: Sequence[Suite]) -> None:
        """A submodule that holds the instances is not needed, since both sides get the working tree's."""
        for submodule in self.missing_submodules:
            if not any(path.is_relative_to(submodule) for path in instance_files(suites)):
                raise UsageError(self.lack_of(submodule))

    def _sides(self, entrant: Entrant) -> tuple[Entrant, Entrant]:
        # Both sides are run in the same way, so that the way makes no difference.
        if isinstance(entrant, BuiltIn) and ROOT.resolve() == self.repository:
            return InCheckout(self.copy, entrant), InCheckout(self.repository, entrant)
        if isinstance(entrant, Command | Function) and (earlier := self._earlier(entrant)) != entrant:
            return earlier, replace(entrant, relocation=Relocation(self.repository, self.repository))
        return entrant, entrant

    def _earlier(self, entrant: Command | Function) -> Command | Function:
        inside = self._in_working_tree(entrant.files())
        if entrant.folder is None or not self._moved(entrant.folder).is_relative_to(self.copy):
            if inside:
                raise UsageError(
                    f"to run {entrant.name} at {self.reference}, name it in a suite file in this repository"
                )
            return entrant
        folder = self._moved(entrant.folder)
        folder.mkdir(parents=True, exist_ok=True)
        earlier = replace(entrant, folder=folder, relocation=Relocation(self.repository, self.copy))
        if isinstance(earlier, Command):
            words = (self._word_at_revision(word, entrant.folder) for word in earlier.words)
            earlier = replace(earlier, words=tuple(words))
        self._require_own_files(earlier, inside)
        return earlier

    def _word_at_revision(self, word: str, folder: Path) -> str:
        """A path into the repository leads into the copy, and one out of it, or into an environment, stays."""
        path, (option, sign, value) = Path(os.path.normpath(folder / word)), word.partition("=")
        if not word or not os.path.lexists(path):
            return option + sign + (value and self._word_at_revision(value, folder) if "/" in value else value)
        if is_installed(path) or not path.is_relative_to(self.repository):
            return str(path)
        return str(self._moved(path)) if Path(word).is_absolute() else word

    def _require_own_files(self, earlier: OwnSolver, present: Sequence[Path]) -> None:
        """Refuse a baseline that would fail everywhere or run today's code, since anything would pass against it."""
        advice = f"if it has to be built, give {self.build_option} COMMAND"
        try:
            files = earlier.files()
        except SpecError as error:
            raise UsageError(f"at {self.reference}: {error}; {advice}") from None
        lacking = self._in_working_tree(files)
        if isinstance(earlier, Command):
            folder = self.repository / earlier.folder.relative_to(self.copy)
            named = replace(earlier, folder=folder, relocation=None).files_in_words()
            lacking += [path for path in named if path in present and not self._moved(path).exists()]
        for path in lacking:
            name = Path(os.path.normpath(path)).relative_to(self.repository)
            raise UsageError(
                f"{earlier.name} would not use {name} as of {self.reference}: name it by its path; {advice}"
            )

    def _in_working_tree(self, files: Sequence[Path]) -> list[Path]:
        """Return those of the files, and of their links' targets, that lie in the working tree."""
        places = (place for path in files if not is_installed(path) for place in (path, path.resolve()))
        return [
            place for place in places if self._moved(place).is_relative_to(self.copy) != place.is_relative_to(self.copy)
        ]

    def _moved(self, path: Path) -> Path:
        plain = Path(os.path.normpath(path))
        return self.copy / plain.relative_to(self.repository) if plain.is_relative_to(self.repository) else path


@contextmanager
def copy_of(reference: str, build: str | None, build_option: str = "--build-both") -> Iterator[Revision]:
    repository, commit = Path(git("rev-parse", "--show-toplevel")).resolve(), commit_named(reference)
    with scratch_folder() as folder:
        copy = folder.resolve() / repository.name
        revision = Revision(reference, commit, repository, copy, build_option, check_out(repository, commit, copy))
        _turn_links(Relocation(repository, copy))
        if build:
            try:
                run_build(build, copy / Path.cwd().resolve().relative_to(repository), f"at {reference}")
            except UsageError as error:
                raise UsageError("; ".join([str(error), *map(revision.lack_of, revision.missing_submodules)])) from None
            _turn_links(Relocation(repository, copy))
        lend_package_builds(repository, copy)
        yield revision


def _turn_links(relocation: Relocation) -> None:
    """A link in the copy that leads into the working tree is made to lead to the same place in the copy."""
    for place, folders, files in os.walk(relocation.copy):
        for link in (Path(place, name) for name in (*folders, *files)):
            if link.is_symlink() and relocation.covers(target := str(link.readlink())):
                moved = Path(relocation.moved(target))
                if moved.exists() and moved != link:
                    link.unlink()
                    link.symlink_to(moved)


def run_build(command: str, folder: Path, where: str) -> None:
    try:
        status = run_errand(shlex.split(command), folder)
    except (OSError, ValueError, IndexError) as error:
        raise UsageError(f"cannot run {command!r} {where}: {error}") from None
    if status:
        raise UsageError(f"{command!r} failed {where}, with exit status {status}")
