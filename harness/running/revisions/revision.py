"""A git revision in a temporary folder, and the suites' solvers as they were there. The repository is only read."""

import os
import shlex
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path

from harness.errors import UsageError
from harness.names import listed
from harness.suites.entrants.functions import Function
from harness.suites.entrants.kinds import BuiltIn, Entrant, InCheckout
from harness.suites.entrants.own_solver import OwnSolver, Relocation, is_installed
from harness.suites.entrants.programs import Command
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

    def both_sides(self, suites: Sequence[Suite], warn: Callable[[str], None]) -> tuple[list[Suite], list[Suite]]:
        """The suites with the revision's solvers, and with the working tree's. The instances are the same."""
        sides = {entrant: self._sides(entrant) for suite in suites for entrant in suite.entrants}
        if same := sorted({old.name for old, new in sides.values() if old == new}):
            if all(old == new for old, new in sides.values()):
                raise UsageError(f"none of these solvers has a file in {self.repository}, so no revision changes them")
            warn(f"these solvers are not in this repository, so both sides run the same: {', '.join(same)}")
        old, new = (
            [replace(suite, entrants=[sides[entrant][side] for entrant in suite.entrants]) for suite in suites]
            for side in (0, 1)
        )
        return old, new

    def _sides(self, entrant: Entrant) -> tuple[Entrant, Entrant]:
        if isinstance(entrant, BuiltIn) and ROOT.resolve() == self.repository:
            # Both the same way, so that the way makes no difference.
            return InCheckout(self.copy, entrant), InCheckout(self.repository, entrant)
        if isinstance(entrant, Command | Function):
            return self._earlier(entrant), entrant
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
        """Otherwise the baseline would fail everywhere, or run today's code, and anything would pass against it."""
        advice = f"if it has to be built, give {self.build_option} COMMAND"
        try:
            files = earlier.files()
        except SpecError as error:
            raise UsageError(f"at {self.reference}: {error}; {advice}") from None
        lacking = self._in_working_tree(files)
        if isinstance(earlier, Command):
            named = replace(earlier, folder=self.repository / earlier.folder.relative_to(self.copy)).named_files()
            lacking += [path for path in named if path in present and not self._moved(path).exists()]
        for path in lacking:
            name = Path(os.path.normpath(path)).relative_to(self.repository)
            raise UsageError(
                f"{earlier.name} would not use {name} as of {self.reference}: name it by its path; {advice}"
            )

    def _in_working_tree(self, files: Sequence[Path]) -> list[Path]:
        """Also those that a link leads to."""
        places = (place for path in files if not is_installed(path) for place in (path, path.resolve()))
        return [
            place for place in places if self._moved(place).is_relative_to(self.copy) != place.is_relative_to(self.copy)
        ]

    def _moved(self, path: Path) -> Path:
        plain = Path(os.path.normpath(path))
        return self.copy / plain.relative_to(self.repository) if plain.is_relative_to(self.repository) else path


def commit_named(reference: str) -> str:
    git("rev-parse", "--git-dir")
    try:
        return git("rev-parse", "--verify", "--end-of-options", f"{reference}^{{commit}}")
    except UsageError:
        raise UsageError(f"git knows no commit {reference!r} here: {_what_it_has()}") from None


def _what_it_has() -> str:
    if git("rev-parse", "--is-shallow-repository") == "true":
        return "this is a shallow clone, so fetch the whole history"
    if not git("rev-list", "--all", "--max-count=1"):
        return "the repository has no commits yet"
    names = git("for-each-ref", "--format=%(refname:short)", "refs/heads", "refs/tags", "refs/remotes").split()
    return f"its branches and tags are {listed(names, 8)}" if names else "the repository has no branches or tags"


@contextmanager
def copy_of(reference: str, build: str | None, build_option: str = "--build-both") -> Iterator[Revision]:
    repository, commit = Path(git("rev-parse", "--show-toplevel")).resolve(), commit_named(reference)
    with tempfile.TemporaryDirectory(prefix="widthbench-") as folder:
        copy = Path(folder).resolve() / repository.name
        git("clone", "--quiet", "--shared", "--no-checkout", "--", str(repository), str(copy))
        git("-C", str(copy), "checkout", "--quiet", "--detach", commit)
        if build:
            run_build(build, copy / Path.cwd().resolve().relative_to(repository), f"at {reference}")
        yield Revision(reference, commit, repository, copy, build_option)


def run_build(command: str, folder: Path, where: str) -> None:
    try:
        status = subprocess.run(
            shlex.split(command), cwd=folder, stdin=subprocess.DEVNULL, stdout=sys.stderr
        ).returncode
    except (OSError, ValueError, IndexError) as error:
        raise UsageError(f"cannot run {command!r} {where}: {error}") from None
    if status:
        raise UsageError(f"{command!r} failed {where}, with exit status {status}")


def git(*arguments: str) -> str:
    # In a hook, these would point the copy's checkout at the user's own index and files.
    steering = ("GIT_DIR", "GIT_INDEX_FILE", "GIT_WORK_TREE", "GIT_COMMON_DIR", "GIT_OBJECT_DIRECTORY")
    environment = {key: value for key, value in os.environ.items() if key not in steering}
    try:
        done = subprocess.run(["git", *arguments], capture_output=True, env=environment, stdin=subprocess.DEVNULL)
    except OSError as error:
        raise UsageError(f"comparing revisions needs git: {error.strerror}") from None
    if done.returncode:
        raise UsageError(f"cannot use git here: {os.fsdecode(done.stderr).strip()}")
    return os.fsdecode(done.stdout).strip("\n")
