"""Decides whether a file that a run has opened is a stray: a part of the solver, but not in its side's version."""

import os
import re
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from harness.running.revisions.builds import is_version_file
from harness.running.revisions.git import listed_files
from harness.running.revisions.installs import Install, installed_copies, paths_named_by, text_of
from harness.running.revisions.sides import WORKING_TREE, Side, Sides, are_equal
from harness.suites.entrants.code_files import SCRIPT_ENDINGS, is_binary, is_code, is_data, is_environment
from harness.suites.entrants.own_solver import OwnSolver
from harness.suites.entrants.startup import sitecustomize


class Stray(NamedTuple):
    message: str
    is_code: bool = True


class Strays:
    def __init__(self, sides: Sides) -> None:
        self._sides = sides
        self._homes = {sides.repository: WORKING_TREE} | {side.home: side.name for side in (sides.old, sides.new)}
        self._tracked = sides.old.tracked | sides.new.tracked | listed_files(sides.repository)
        self._owners: dict[Path, Path] = {}
        self._environments: list[Path] = []
        self._namesakes: dict[str, list[Path]] = {}
        for home in self._homes:
            self._survey(home)

    def folders(self) -> set[Path]:
        """Return the folders that strays can lie in."""
        installed = {path.parent for path in self._installs}
        return {*self._owners, *installed, *(folder / "__pycache__" for folder in installed)}

    def guess(self, solver: OwnSolver) -> set[Path]:
        """Return the files that it names, for where nothing shows which it opens."""
        words = set(re.findall(r"\w+", text_of(solver)))
        packages = {path for path in self._installs if words & {path.parent.name, path.stem} - {"__main__"}}
        return packages | {path.resolve() for path in paths_named_by(solver) if os.path.isfile(path)}  # noqa: PTH113

    def judge(self, opened: Path, solver: OwnSolver, side: Side) -> Stray | None:
        path = _source_of(opened)
        if path == Path(sitecustomize.__file__).resolve():
            # In widthbench's own repository this lies in the working tree, and every Python solver is given it.
            return None
        if path in self._installs:
            return self._judge_installed(path, self._installs[path], solver, side)
        if home := self._owners.get(path.parent):
            return None if home == side.home else self._judge_in(home, path.relative_to(home), solver, side)
        for name in self._namesakes.get(path.name, ()):
            is_copy = (side.home / name).exists() and is_code(path) and are_equal(path, self._sides.repository / name)
            if is_copy and self._matters(path, name, solver, side):
                cause = f"{path}, which is a copy of the working tree's {name}"
                return Stray(f"{_who(solver, side)} uses {cause}: name the file in the repository instead")
        return None

    def _judge_in(self, home: Path, name: Path, solver: OwnSolver, side: Side) -> Stray | None:
        if not self._matters(home / name, name, solver, side):
            return None
        fact = f"{_who(solver, side)} used {name} from {self._homes[home]}"
        if is_data(name):
            return Stray(f"Warning: {fact}, so the change to that file is not judged.", is_code=False)
        if home != self._sides.repository:
            return Stray(f"{fact}: the build must not install anything outside its own folder")
        advice = "reach it by a relative path, from a suite file in the repository"
        if name not in self._tracked:
            advice += f", and build it with {self._sides.build_option} COMMAND"
            advice += ". If it is not your code, move it out of the repository"
        return Stray(f"{fact}: {advice}")

    def _judge_installed(self, path: Path, install: Install, solver: OwnSolver, side: Side) -> Stray | None:
        sides, name = self._sides, install.source
        if name is None:
            has_own_environment = side.home != sides.repository and path.is_relative_to(side.home)
            is_stray = side is sides.old and not has_own_environment and self._has_changed_makers(solver, True)
        else:
            is_ours = install.is_certain or are_equal(path, sides.repository / name)
            is_stray = is_ours and name in sides.changed_sources and not are_equal(path, side.home / name)
        if not is_stray:
            return None
        cause = f"used {name or path.name} from an installed copy of {install.package}, which no revision changes"
        advice = "install the package with pip install -e instead"
        if name is None:
            advice = f"have {sides.build_option} COMMAND build it beside its sources, and use it from there"
        return Stray(f"{_who(solver, side)} {cause}: {advice}")

    def _matters(self, path: Path, name: Path, solver: OwnSolver, side: Side) -> bool:
        """Return whether the side's own version of the file, which it did not use, would be another."""
        own = side.home / name
        if name in self._sides.instances or is_version_file(name) or not path.is_file() or are_equal(path, own):
            return False
        if name in self._tracked:
            return own.exists() or is_code(path)
        return is_code(path) and self._has_changed_makers(solver, is_binary(path) and not own.exists())

    def _has_changed_makers(self, solver: OwnSolver, is_compiled: bool) -> bool:
        """Return whether a source differs that an untracked file may be built from. If none does, it is harmless."""
        named = {path.resolve() for path in solver.named_files()}
        return any(
            not (is_compiled and name.suffix.lower() in SCRIPT_ENDINGS)
            and not {home / name for home in self._homes} & named
            for name in self._sides.changed_sources
        )

    @cached_property
    def _installs(self) -> dict[Path, Install]:
        solvers = self._sides.old.own_solvers + self._sides.new.own_solvers
        return installed_copies(solvers, self._environments, self._homes, self._tracked)

    def _survey(self, home: Path) -> None:
        """Environments, and other projects' clones, lie in a repository without being part of it."""
        ours = {home / folder for name in self._tracked for folder in name.parents}
        for place, folders, files in os.walk(home):
            folder = Path(place)
            if folder not in ours and (is_environment(folder) or any(one.endswith(".dist-info") for one in folders)):
                self._environments.append(folder)
                folders.clear()
            elif folder not in ours and (folder.name in (".git", "node_modules") or ".git" in (*folders, *files)):
                folders.clear()
            else:
                self._owners[folder] = home
                for file in files if home == self._sides.repository else ():
                    self._namesakes.setdefault(file, []).append(folder.relative_to(home) / file)


def _source_of(path: Path) -> Path:
    """Python opens only a module's cached bytecode, if that is current."""
    return path.parents[1] / f"{path.name.partition('.')[0]}.py" if path.parent.name == "__pycache__" else path


def _who(solver: OwnSolver, side: Side) -> str:
    return f"{solver.name} {'of' if side.name == WORKING_TREE else 'at'} {side.name}"
