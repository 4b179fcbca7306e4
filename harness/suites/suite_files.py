"""Reads suite files, the built-in ones included."""

import re
import shlex
import tomllib
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from harness.errors import InputError
from harness.formats.graphs.catalogue import format_by_ending
from harness.formats.text.files import Text, decode, read_text
from harness.limits import Limits
from harness.problems.answers import readable_form
from harness.problems.catalogue import PROBLEMS, problem_named
from harness.problems.problem import Problem
from harness.suites.entrants.functions import Function
from harness.suites.entrants.kinds import Entrant, entrant_named
from harness.suites.entrants.own_solver import OwnSolver
from harness.suites.entrants.programs import Command
from harness.suites.instance_tables import InstanceTables, Locate
from harness.suites.instances.downloads import cached_folder
from harness.suites.instances.public_sets import DATA
from harness.suites.instances.sources import Source
from harness.suites.schema import SolverTable, SuiteTable, reject_misspelt, search_space, split_grid
from harness.suites.suite import Suite, every_solver
from solvers.specs import SpecError, unknown, validated

EXAMPLES = DATA.parent / "examples"
_STRING_OR_STRAY = re.compile(r""" "(?:\\.|[^"\\\n])*" | '[^'\n]*' | [%\xa0] """, re.VERBOSE)


def built_in_suites() -> dict[str, Path]:
    return {path.stem: path for path in sorted((DATA / "suites").glob("*.toml"))}


def find_suite(name: str) -> Path:
    path, built_in = Path(name), built_in_suites()
    if name in built_in:
        return built_in[name]
    if path.is_dir() or (path.is_file() and format_by_ending(path)):
        raise InputError(path, "not a suite file: to run instance files or folders, add --problem PROBLEM")
    if not path.exists() and not path.suffix and len(path.parts) == 1:
        raise unknown("suite", name, built_in)
    if path.parts[:1] == (EXAMPLES.name,) and not path.exists() and (EXAMPLES.parent / path).is_file():
        copy = shlex.join(["cp", "-R", str(EXAMPLES), "."])
        raise InputError(path, f"no such file here. To get widthbench's examples, run: {copy}")
    return path


def read_suites(path: Path, locate: Locate = cached_folder) -> list[Suite]:
    """Read the file's own suite and those that it includes, and give them all the file's name."""
    return [replace(suite, name=decode(path.stem)) for suite in _read_with_includes(path, locate, ())]


def describe_suite(path: Path) -> str:
    return _SuiteFile(path, read_text(path)).table().description


def _read_with_includes(path: Path, locate: Locate, including: tuple[Path, ...]) -> Iterator[Suite]:
    if path.resolve() in including:
        raise InputError(path, "the suite includes itself")
    file = _SuiteFile(path, read_text(path))
    table = file.table()
    if table.version:
        if table.model_fields_set - {"description"} != {"version", "include", "solvers"}:
            raise InputError(path, "a file with a version has only the keys include, solvers and description besides")
        for name in table.include:
            for suite in _read_with_includes(path.parent / name, locate, (*including, path.resolve())):
                yield replace(suite, entrants=file.entrants(table, suite.definition), version=table.version, notes=())
        return
    if not table.include or table.model_fields_set - {"include", "description"}:
        yield file.suite(table, locate)
    for name in table.include:
        yield from _read_with_includes(path.parent / name, locate, (*including, path.resolve()))


@dataclass
class _SuiteFile:
    path: Path
    text: Text

    def table(self) -> SuiteTable:
        try:
            content = _parsed(self.text.decoded())
        except tomllib.TOMLDecodeError as error:
            line = re.search(r"at line (\d+)", str(error))
            raise self.text.error(f"not valid TOML: {error}", int(line[1]) if line else None) from None
        with self._blaming():
            return validated(SuiteTable, _lowered(content, SuiteTable.model_fields), "key")

    def suite(self, table: SuiteTable, locate: Locate) -> Suite:
        with self._blaming():
            if table.problem is None:
                raise SpecError(f"the key problem is missing (one of {', '.join(PROBLEMS)})")
            problem = problem_named(table.problem, self.path.parent)
        sources: list[Source] = []
        tables = InstanceTables(problem, self.path.parent, locate)
        for index, entry in enumerate(table.instances):
            with self._blaming("instances", index):
                sources += tables.sources(_lowered(entry, [key.lower() for key in entry]))
        if not table.instances:
            raise self.text.error("there are no instances: add an [[instances]] table")
        if not (entrants := self.entrants(table, problem) or every_solver(problem.name)):
            raise self.text.error(f"{problem.name} has no built-in solvers: add a [[solvers]] table")
        return Suite(
            self.path.stem,
            problem,
            list(dict.fromkeys(sources)),
            entrants,
            Limits(table.time_limit, table.memory_limit_mb),
            list(dict.fromkeys(table.seeds)),
            tables.known,
            tables.notes,
        )

    def entrants(self, table: SuiteTable, problem: Problem) -> list[Entrant]:
        entrants: dict[str, Entrant] = {}
        for index, entry in enumerate(table.solvers):
            with self._blaming("solvers", index):
                for entrant in self._entrants(problem, _lowered(entry, SolverTable.model_fields)):
                    if entrants.setdefault(entrant.spec, entrant) != entrant:
                        raise SpecError(f"two different solvers are named {entrant.spec!r}", "name")
        return list(entrants.values())

    def _entrants(self, problem: Problem, entry: Mapping[str, Any]) -> list[Entrant]:
        if "function" not in entry:
            unused = [key for key in entry if f"{{{key}}}" not in str(entry.get("command"))]
            reject_misspelt(unused, SolverTable.model_fields.keys() - entry.keys())
        # Suites may have parameters of these names.
        are_parameters = {
            "solution_format": "command" not in entry or "{solution_format}" in str(entry["command"]),
            "search": not isinstance(entry.get("search"), dict),
        }
        table, grid = split_grid(SolverTable, entry, [key for key in are_parameters if are_parameters[key]])
        space = search_space(table.search)
        if table.command is not None:
            # A placeholder needs a value, where a function has its own default.
            grid = [{key: searched[0] for key, searched in space.items()} | settings for settings in grid]
        if table.command is not None and table.function is not None:
            raise SpecError("a solver has either a command or a function", "function")
        own: dict[str, Any] = {
            "needs": tuple(table.needs),
            "exact": table.exact,
            "repeatable": table.repeatable is not False,
            "defaults": frozenset(key for key in grid[0] if all(settings[key] == grid[0][key] for settings in grid)),
            "space": tuple(space.items()),
        }
        where: dict[str, Any] = {"name": table.name, "folder": self.path.parent.resolve()}
        entrants: list[Entrant] = []
        for settings in grid:
            if table.command is not None:
                words, form = tuple(table.command), readable_form(problem, table.solution_format)
                entrant: Entrant = Command(
                    words=words, solution_format=form, settings=tuple(settings.items()), **where, **own
                )
            elif table.function is not None:
                entrant = Function(target=table.function, settings=tuple(settings.items()), **where, **own)
            elif isinstance(entrant := entrant_named(problem.name, table.name, settings), Function):
                entrant = replace(entrant, **own)
            elif stray := sorted({*own, "search"} & table.model_fields_set):
                raise SpecError(f"{stray[0]} is for your own solvers, and {table.name} is built in", stray[0])
            if isinstance(entrant, Command) and entrant.mentions("time_limit") and table.repeatable is None:
                entrant = replace(entrant, repeatable=False)
            if isinstance(entrant, OwnSolver):
                entrant.files()
            entrants.append(entrant)
        return entrants

    @contextmanager
    def _blaming(self, array: str | None = None, index: int = 0) -> Iterator[None]:
        """Give a SpecError the file's name and the line of the word at fault, which tomllib does not keep."""
        try:
            yield
        except SpecError as error:
            lines = self.text.decoded().split("\n")
            headers = [number for number, line in enumerate(lines) if re.match(rf"(?i)\s*\[\[\s*{array}\s*\]\]", line)]
            start = headers[index] if index < len(headers) else 0
            mention = re.compile(rf"[^#]*(?<![\w-]){re.escape(error.about)}(?![\w-])")
            found = (number for number in range(start, len(lines)) if error.about and mention.match(lines[number]))
            raise self.text.error(str(error), next(found, start) + 1) from None


def _parsed(content: str) -> dict[str, Any]:
    """Parse TOML. If that fails, try again and allow `%` comments and no-break spaces, as the other formats do."""
    try:
        return tomllib.loads(content)
    except tomllib.TOMLDecodeError:
        mended = {"%": "#", "\xa0": " "}
        return tomllib.loads(_STRING_OR_STRAY.sub(lambda found: mended.get(found[0], found[0]), content))


def _lowered(table: Mapping[str, Any], keys: Collection[str]) -> dict[str, Any]:
    """Put those of the table's keys into lower case that are among `keys`, however they were written."""
    lowered: dict[str, Any] = {}
    for key, value in table.items():
        is_folded = key.lower() in keys and key.lower() not in table and key.lower() not in lowered
        lowered[key.lower() if is_folded else key] = value
    return lowered
