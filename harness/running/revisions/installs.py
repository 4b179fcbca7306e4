"""Finds copies of the repository's Python packages in the environments that solvers may use."""

import json
import os
import re
import shutil
import sys
from collections.abc import Collection, Iterable
from contextlib import suppress
from importlib.metadata import Distribution, distributions
from pathlib import Path
from typing import NamedTuple
from urllib.parse import unquote, urlsplit

from harness.suites.entrants.code_files import is_binary, is_code
from harness.suites.entrants.own_solver import OwnSolver
from harness.suites.entrants.programs import Command

_ABSOLUTE_PATH = re.compile(r"/[^\s\"'`;:|&<>()=]+")
_MOST_SCRIPT_BYTES = 1 << 16


class Install(NamedTuple):
    """`source` is the installed file's path in the repository, and None for a file that was compiled."""

    package: str
    source: Path | None
    is_certain: bool
    """The installer says that it came from the repository. Otherwise it may be a release that is a rival."""


def installed_copies(
    solvers: Iterable[OwnSolver], environments: Collection[Path], homes: Collection[Path], tracked: Iterable[Path]
) -> dict[Path, Install]:
    """`homes` are the repository and its copies, and `tracked` has the paths of the files in them."""
    deepest_first = sorted(tracked, key=lambda name: (-len(name.parts), name))
    sources = {Path(*name.parts[start:]): name for name in deepest_first for start in range(len(name.parts))}
    tops = {name.parts[0] for name in sources if name.suffix == ".py"}
    found = {}
    for package in distributions(path=_site_folders(solvers, environments)):
        origin = _origin_of(package)
        is_certain = any(origin.is_relative_to(home) for home in homes)
        record = package.read_text("RECORD") or ""
        if not is_certain and not tops & set(re.findall(r"^[^/,]+", record, re.MULTILINE)):
            continue
        for name in package.files or ():
            path, source = Path(str(name.locate())).resolve(), sources.get(Path(name))
            if source or (is_certain and origin.is_dir() and path.suffix != ".pyc" and is_binary(path)):
                found[path] = Install(package.name, source, is_certain)
    return found


def text_of(solver: OwnSolver) -> str:
    """Return its command and its scripts, which may name other files."""
    texts = solver.arguments({}) if isinstance(solver, Command) else []
    for path in solver.files():
        if is_code(path) and not is_binary(path):
            with suppress(OSError), path.open("rb") as file:
                texts.append(os.fsdecode(file.read(_MOST_SCRIPT_BYTES)))
    return "\n".join(texts).replace("\0", "\n")


def paths_named_by(solver: OwnSolver) -> set[Path]:
    text = os.path.expandvars(text_of(solver).replace("~/", "$HOME/"))
    return set(map(Path, _ABSOLUTE_PATH.findall(text)))


def _site_folders(solvers: Iterable[OwnSolver], environments: Collection[Path]) -> list[str]:
    programs = {Path(found) for name in ("python", "python3") if (found := shutil.which(name))}
    programs |= {path for solver in solvers for path in (*solver.files(), *paths_named_by(solver))}
    prefixes = {
        *environments,
        Path.home() / ".local",
        *(one.parents[1] for one in programs if one.parent.name == "bin"),
    }
    folders = {*filter(None, sys.path), *map(str, environments)}
    for prefix in prefixes:
        with suppress(OSError):
            folders |= set(map(str, prefix.glob("lib/*/*-packages")))
    return sorted(set(map(os.path.realpath, folders)))


def _origin_of(package: Distribution) -> Path:
    with suppress(ValueError, KeyError, TypeError):
        url = urlsplit(json.loads(package.read_text("direct_url.json") or "")["url"])
        if url.scheme == "file":
            return Path(unquote(url.path)).resolve()
    return Path()
