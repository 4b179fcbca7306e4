"""Reads suite files, the built-in ones included."""

import difflib
import glob
import itertools
import re
import tomllib
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, TypeVar

from pydantic import BaseModel

from harness.errors import InputError
from harness.formats.known import KnownValue
from harness.formats.text import Text, decode, read_text
from harness.limits import Limits
from harness.problems.catalogue import PROBLEMS, problem_named
from harness.problems.problem import Problem
from harness.suites.commands import Command
from harness.suites.entrants import Entrant, entrant_named
from harness.suites.functions import Function
from harness.suites.own import OwnSolver
from harness.suites.schema import FilesTable, GeneratorTable, SolverTable, SuiteTable, as_list
from harness.suites.sources import (
    FileSource,
    Graph6Source,
    Source,
    generated,
    instance_files,
    instance_name,
    sources_in,
)
from harness.suites.suite import Suite, every_solver, known_values_for
from harness.suites.vertex_data import Precolouring
from solvers.specs import SpecError, unknown, validated

_Table = TypeVar("_Table", bound=BaseModel)


def built_in_suites() -> dict[str, Path]:
    # A wheel has the data inside this package, and a checkout beside it.
    package = Path(__file__).resolve().parent.parent
    data = package / "data" if (package / "data").is_dir() else package.parent / "data"
    return {path.stem: path for path in sorted((data / "suites").glob("*.toml"))}


def find_suite(name: str) -> Path:
    """A built-in suite's file, or the file of that name."""
    path, built_in = Path(name), built_in_suites()
    if name in built_in:
        return built_in[name]
    if path.is_dir() or (path.is_file() and instance_name(path) != path.name):
        raise InputError(path, "not a suite file: to run instance files or folders, add --problem PROBLEM")
    if not path.exists() and not path.suffix and len(path.parts) == 1:
        raise unknown("suite", name, built_in)
    return path


def read_suites(path: Path) -> list[Suite]:
    """The file's own suite and those that it includes, all under the file's name."""
    return [replace(suite, name=decode(path.stem)) for suite in _read_with_includes(path, ())]


def describe_suite(path: Path) -> str:
    return _SuiteFile(path, read_text(path)).table().description


def _read_with_includes(path: Path, including: tuple[Path, ...]) -> Iterator[Suite]:
    if path.resolve() in including:
        raise InputError(path, "the suite includes itself")
    file = _SuiteFile(path, read_text(path))
    table = file.table()
    if not table.include or table.model_fields_set - {"include", "description"}:
        yield file.suite(table)
    for name in table.include:
        yield from _read_with_includes(path.parent / name, (*including, path.resolve()))


@dataclass
class _SuiteFile:
    path: Path
    text: Text
    notes: list[str] = field(default_factory=list)
    known: dict[Source, KnownValue | None] = field(default_factory=dict)

    def table(self) -> SuiteTable:
        try:
            content = tomllib.loads(self.text.decoded())
        except tomllib.TOMLDecodeError as error:
            line = re.search(r"at line (\d+)", str(error))
            raise self.text.error(f"not valid TOML: {error}", int(line[1]) if line else None) from None
        with self._blaming():
            return validated(SuiteTable, content, "key")

    def suite(self, table: SuiteTable) -> Suite:
        with self._blaming():
            if table.problem is None:
                raise SpecError(f"the key problem is missing (one of {', '.join(PROBLEMS)})")
            problem = problem_named(table.problem)
        sources: list[Source] = []
        for index, entry in enumerate(table.instances):
            with self._blaming("instances", index):
                sources += self._sources(problem, entry)
        if not sources:
            raise self.text.error("there are no instances: add an [[instances]] table")
        entrants: dict[str, Entrant] = {}
        for index, entry in enumerate(table.solvers):
            with self._blaming("solvers", index):
                for entrant in self._entrants(problem, entry):
                    if entrants.setdefault(entrant.spec, entrant) != entrant:
                        raise SpecError(f"two different solvers are named {entrant.spec!r}", "name")
        return Suite(
            self.path.stem,
            problem.name,
            list(dict.fromkeys(sources)),
            list(entrants.values()) or every_solver(problem.name),
            Limits(table.time_limit, table.memory_limit_mb),
            list(dict.fromkeys(table.seeds)),
            self.known,
            self.notes,
        )

    def _sources(self, problem: Problem, entry: Mapping[str, Any]) -> list[Source]:
        table: GeneratorTable | FilesTable
        _reject_misspelt(entry, GeneratorTable.model_fields | FilesTable.model_fields)
        if "generator" in entry:
            table, grid = _split(GeneratorTable, entry)
            sources = self._generated(problem, table, grid)
        elif "files" in entry:
            table = validated(FilesTable, entry, "key")
            sources = self._files(table)
        else:
            raise SpecError("an [[instances]] table needs the key files or the key generator")
        if table.known is not None:
            known = known_values_for(sources, self.path.parent / table.known)
            self.known |= known
            if not any(known.values()):
                self.notes.append(f"{table.known} has no value for any of its instances, such as {sources[0].name}")
        return sources

    def _generated(self, problem: Problem, table: GeneratorTable, grid: list[dict[str, Any]]) -> list[Source]:
        sources: list[Source] = []
        reasons = []
        for settings in grid:
            batch = generated(problem, table.generator, settings, range(table.seed, table.seed + table.count))
            if reason := batch[0].impossibility():
                reasons.append(reason)
            else:
                sources += batch
        if not sources:
            raise SpecError(reasons[0], "q")
        if reasons:
            self.notes.append(
                f"left out {len(reasons)} of {len(grid)} {table.generator} settings, as where {reasons[0]}"
            )
        return sources

    def _files(self, table: FilesTable) -> list[Source]:
        files = [
            file
            for match in self._matching(table.files, "files")
            for file in (instance_files(match) if match.is_dir() else [match])
        ]
        if not files:
            raise SpecError(f"there are no instance files in {', '.join(table.files)}", "files")
        given = {instance_name(path): path for path in self._matching(table.decompositions, "decompositions")}
        if lacking := [file for file in files if given and instance_name(file) not in given]:
            self.notes.append(f"{len(lacking)} instances, such as {lacking[0].name}, have no decomposition given")
        precolouring = Precolouring(k=table.k, q=table.q, at_least_k=True)
        sources = [
            source
            for file in files
            for source in sources_in(FileSource(file, given.get(instance_name(file))), precolouring)
        ]
        for key in {"k", "q"} & table.model_fields_set:
            if not any(isinstance(source, Graph6Source) for source in sources):
                raise SpecError(f"{key} is for graph6 files, and there are none here", key)
        return sources

    def _matching(self, patterns: list[str], key: str) -> Iterator[Path]:
        folder = self.path.parent
        for pattern in patterns:
            literal = [pattern] if (folder / pattern).exists() else []
            # Path.glob takes no absolute patterns.
            matches = literal or sorted(glob.glob(pattern, root_dir=folder, recursive=True))  # noqa: PTH207
            if not matches:
                raise SpecError(f"no file matches {pattern!r}, counting from the suite's folder", key)
            yield from (folder / match for match in matches)

    def _entrants(self, problem: Problem, entry: Mapping[str, Any]) -> list[Entrant]:
        if "function" not in entry:
            unused = [key for key in entry if f"{{{key}}}" not in str(entry.get("command"))]
            _reject_misspelt(unused, SolverTable.model_fields.keys() - entry.keys())
        table, grid = _split(SolverTable, entry)
        if table.command is not None and table.function is not None:
            raise SpecError("a solver has either a command or a function", "function")
        own: dict[str, Any] = {
            "needs": tuple(table.needs),
            "exact": table.exact,
            "repeatable": table.repeatable is not False,
        }
        where: dict[str, Any] = {"name": table.name, "folder": self.path.parent.resolve()}
        entrants: list[Entrant] = []
        for settings in grid:
            if table.command is not None:
                entrant: Entrant = Command(words=tuple(table.command), settings=tuple(settings.items()), **where, **own)
            elif table.function is not None:
                entrant = Function(target=table.function, settings=tuple(settings.items()), **where, **own)
            elif isinstance(entrant := entrant_named(problem.name, table.name, settings), Function):
                entrant = replace(entrant, **own)
            elif stray := sorted(own.keys() & table.model_fields_set):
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
            headers = [number for number, line in enumerate(lines) if re.match(rf"\s*\[\[\s*{array}\s*\]\]", line)]
            start = headers[index] if index < len(headers) else 0
            mention = re.compile(rf"[^#]*(?<![\w-]){re.escape(error.about)}(?![\w-])")
            found = (number for number in range(start, len(lines)) if error.about and mention.match(lines[number]))
            raise self.text.error(str(error), next(found, start) + 1) from None


def _reject_misspelt(entry: Collection[str], keys: Collection[str]) -> None:
    """A table's other keys are parameters, and an error about those would not offer the table's own keys."""
    for key in entry:
        if key not in keys and difflib.get_close_matches(key.lower(), keys, cutoff=0.75):
            raise unknown("key", key, keys)


def _split(model: type[_Table], entry: Mapping[str, Any]) -> tuple[_Table, list[dict[str, Any]]]:
    """The keys that the model knows, and every combination of the values of the others."""
    own = {key: value for key, value in entry.items() if key in model.model_fields}
    axes = {key: as_list(value) for key, value in entry.items() if key not in model.model_fields}
    for key, values in axes.items():
        if not values or not all(isinstance(value, str | int | float) for value in values):
            raise SpecError(f"{key} must be a number, a string or a boolean, or a list of them that is not empty", key)
    grid = [dict(zip(axes, values, strict=True)) for values in itertools.product(*axes.values())]
    return validated(model, own, "key"), grid
