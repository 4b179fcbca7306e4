"""Expands the `[[instances]]` tables of a suite file."""

import glob
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from harness.errors import InputError
from harness.formats.tables.known_values import KnownValue
from harness.problems.problem import Problem
from harness.suites.instances.folders import Reading, sources_in
from harness.suites.instances.public_sets import PublicSet, set_named
from harness.suites.instances.sources import (
    FileSource,
    ListedSource,
    ShuffledSource,
    Source,
    generated,
    instance_name,
    unshuffled,
)
from harness.suites.instances.vertex_data import Precolouring
from harness.suites.schema import FilesTable, GeneratorTable, PublicTable, reject_misspelt, split_grid
from harness.suites.suite import known_values_for, unused_rows_note
from solvers.specs import SpecError, validated

Locate = Callable[[PublicSet], Path | None]
"""Such a function returns the folder with a public set's files, or None if they are not needed."""


@dataclass
class InstanceTables:
    problem: Problem
    folder: Path
    locate: Locate
    known: dict[Source, KnownValue | None] = field(default_factory=dict)
    _notes: list[str] = field(default_factory=list)
    _unused_rows: dict[str, set[str]] = field(default_factory=dict)

    @property
    def notes(self) -> list[str]:
        return [*self._notes, *(unused_rows_note(path, names) for path, names in self._unused_rows.items() if names)]

    def sources(self, entry: Mapping[str, Any]) -> list[Source]:
        table: GeneratorTable | FilesTable | PublicTable
        reject_misspelt(entry, GeneratorTable.model_fields | FilesTable.model_fields | PublicTable.model_fields)
        if "generator" in entry:
            table, grid = split_grid(GeneratorTable, entry)
            sources = self._generated(table, grid)
        elif "files" in entry:
            table = validated(FilesTable, entry, "key")
            sources = self._files(table)
        elif "public" in entry:
            table = validated(PublicTable, entry, "key")
            sources = self._public(set_named(table.public))
        else:
            raise SpecError("an [[instances]] table needs one of the keys files, generator and public")
        if table.known is not None and sources:
            known, unused = known_values_for(sources, self.folder / table.known)
            self.known |= known
            if not any(known.values()):
                self._notes.append(f"{table.known} has no value for any of its instances, such as {sources[0].name}")
            else:
                # Several tables of instances may share one of values.
                self._unused_rows[table.known] = self._unused_rows.get(table.known, unused) & unused
        copies = {source: ShuffledSource(unshuffled(source)) for source in sources if True in table.shuffle}
        self.known |= {copy: self.known[source] for source, copy in copies.items() if source in self.known}
        return [copies[source] if shuffle else source for source in sources for shuffle in sorted(set(table.shuffle))]

    def _generated(self, table: GeneratorTable, grid: list[dict[str, Any]]) -> list[Source]:
        sources: list[Source] = []
        reasons = []
        for settings in grid:
            batch = generated(self.problem, table.generator, settings, range(table.seed, table.seed + table.count))
            if reason := batch[0].impossibility():
                reasons.append(reason)
            else:
                sources += batch
        if not sources:
            raise SpecError(reasons[0], "q")
        if reasons:
            settings_left_out = f"{len(reasons)} of {len(grid)} {table.generator} settings"
            self._notes.append(f"left out {settings_left_out}, as where {reasons[0]}")
        return sources

    def _files(self, table: FilesTable) -> list[Source]:
        for key in {"precolours", "weights"} & table.model_fields_set - {self.problem.vertex_data}:
            raise SpecError(f"{self.problem.name} has no {key}", key)
        precolours, weights = (self.folder / path if path else None for path in (table.precolours, table.weights))
        reading = Reading(table.input_format, precolours, weights, table.graph, table.complement)
        files, notes = reading.files_at(self.problem, [*self._matching(table.files, "files")])
        self._notes += notes
        if not files:
            raise SpecError(f"there are no instance files in {', '.join(table.files)}", "files")
        given = {instance_name(path): path for path in self._matching(table.decompositions, "decompositions")}
        if lacking := [file for file in files if given and instance_name(file.path) not in given]:
            self._notes.append(f"{len(lacking)} instances, such as {lacking[0].path.name}, have no decomposition given")
        precolouring = Precolouring(k=table.k, q=table.q, at_least_k=True)
        sources: list[Source] = [
            source
            for file in files
            for source in sources_in(replace(file, decomposition=given.get(instance_name(file.path))), precolouring)
        ]
        for key in {"k", "q"} & table.model_fields_set:
            if not any(isinstance(source, ListedSource) for source in sources):
                raise SpecError(f"{key} is for lists of graphs, such as graph6 files, and there are none here", key)
        return sources

    def _public(self, wanted: PublicSet) -> list[Source]:
        """List the set's files. Its published values are used only for its own problem, and not for altered files."""
        if (folder := self.locate(wanted)) is None:
            return []
        if not (files := wanted.files_in(folder)):
            raise InputError(folder, f"no files of {wanted.name} here (names like {', '.join(wanted.patterns)})")
        if wanted.problem == self.problem.name:
            entries, altered = wanted.entries(), wanted.altered(files)
            self._notes += [f"{path} is not the published graph, so its known value is left out" for path in altered]
            for path in set(files) - set(altered):
                if (entry := entries.get(instance_name(path))) and entry.known:
                    self.known[FileSource(path)] = entry.known
        return [FileSource(path) for path in files]

    def _matching(self, patterns: list[str], key: str) -> Iterator[Path]:
        folder = self.folder
        for pattern in patterns:
            literal = [pattern] if (folder / pattern).exists() else []
            # Path.glob takes no absolute patterns.
            matches = literal or sorted(glob.glob(pattern, root_dir=folder, recursive=True))  # noqa: PTH207
            if not matches:
                raise SpecError(f"no file matches {pattern!r}, counting from the suite's folder", key)
            yield from (folder / match for match in matches)
