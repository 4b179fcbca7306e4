"""A user's Python function as a solver, named in a suite or by an entry point. Nothing here imports it."""

import importlib.util
import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from importlib.machinery import PathFinder
from importlib.metadata import entry_points
from pathlib import Path

from harness.suites.entrants.own_solver import OwnSolver, typed
from solvers.specs import SpecError

_GROUP = "widthbench.solvers"
_IMPORT = re.compile(rb"^[ \t]*(?:from[ \t]+(\w+)[\w.]*[ \t]+import\b|import[ \t]+([^\n#;]+))", re.MULTILINE)
_CODE_ENDINGS = (".py", ".so", ".dylib")


@dataclass(frozen=True, kw_only=True)
class Function(OwnSolver):
    """`target` is `file.py:name` or `package.module:name`. Both are looked for in the folder, if there is one."""

    target: str

    def __post_init__(self) -> None:
        super().__post_init__()
        if not self.place or not self.attribute.replace(".", "_").isidentifier():
            raise SpecError(
                f"a function is named as in solver.py:solve or package.module:solve, not {self.target!r}", "function"
            )
        for key in {"graph", "seed", "time_limit"} & self.parameters().keys():
            raise SpecError(f"a function's parameter cannot be named {key}, which it is given anyway", key)

    @property
    def place(self) -> str:
        return self.target.rpartition(":")[0].strip()

    @property
    def attribute(self) -> str:
        return self.target.rpartition(":")[2].strip()

    @property
    def file(self) -> Path | None:
        return (self.folder or Path()) / self.place if self.place.endswith(".py") else None

    def definition(self) -> object:
        return self.target

    def named_files(self) -> list[Path]:
        """Return the function's file or whole package, and the neighbouring modules that those import."""
        start = self.file or _top_of(self.place, self.folder)
        if start and self.relocation and not self.file:
            # A strict editable install is a folder of links to the package's files.
            package = (start / "__init__.py").resolve().parent if (start / "__init__.py").is_symlink() else start
            start = Path(self.relocation.moved(str(package))) if self.relocation.covers(str(package)) else start
        if start is None or not start.exists():
            raise SpecError(f"cannot find {self.place}, which has the function of {self.name}", "function")
        return _code_from(start) if self.file or start.parent == self.folder else sorted(_code_in(start))


def module_files(module: str, folder: Path) -> list[Path]:
    """Return the code of a module that lies in the folder or in its `src`, and none for any other."""
    top = module.partition(".")[0]
    places = (home / name for home in (folder, folder / "src") for name in (top, f"{top}.py") if top.isidentifier())
    return next(filter(None, (_code_from(place) for place in places if place.exists())), [])


@cache
def installed_functions(problem: str) -> dict[str, str]:
    """Map NAME to the target of each entry point that is named PROBLEM.NAME."""
    named = ((point.name.partition("."), point.value) for point in entry_points(group=_GROUP))
    return dict(sorted((name, target) for (owner, _, name), target in named if owner == problem and name))


def installed_function(problem: str, name: str, settings: Mapping[str, object]) -> Function:
    values = tuple((key, typed(value)) for key, value in settings.items())
    return Function(name=name, folder=None, target=installed_functions(problem)[name], settings=values)


def _top_of(module: str, folder: Path | None) -> Path | None:
    top = module.partition(".")[0]
    if not top.isidentifier():
        return None
    spec = (folder and PathFinder.find_spec(top, [str(folder)])) or importlib.util.find_spec(top)
    places = [*(spec.submodule_search_locations or ()), spec.origin] if spec else []
    return next((Path(place) for place in places if place), None)


def _code_from(start: Path) -> list[Path]:
    """Return a file or a whole package, and what those import from beside them."""
    reached, waiting = set[Path](), [start]
    while waiting:
        for file in set(_code_in(waiting.pop())) - reached:
            reached.add(file)
            if file.suffix == ".py":
                waiting += _imported_from(start.parent, file)
    return sorted(reached)


def _code_in(path: Path) -> Iterator[Path]:
    return (file for file in (path.rglob("*") if path.is_dir() else [path]) if file.suffix in _CODE_ENDINGS)


def _imported_from(folder: Path, file: Path) -> Iterator[Path]:
    with suppress(OSError):
        for source, names in _IMPORT.findall(file.read_bytes()):
            for name in re.findall(r"(?:^|,)\s*(\w+)", (source or names).decode(errors="replace")):
                yield from (path for path in (folder / name, *folder.glob(f"{name}.*")) if path.exists())
