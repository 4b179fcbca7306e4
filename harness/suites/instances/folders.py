"""Finds instance files, and the sources in them."""

import os
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from harness.errors import InputError, UsageError
from harness.formats.graphs.catalogue import FORMATS, format_by_ending, format_named
from harness.formats.graphs.detection import detect, is_graph6, marked_format
from harness.formats.graphs.lists.edge_headers import is_other_table
from harness.formats.graphs.reading import graph_named
from harness.formats.graphs.vertex_values import Kind
from harness.formats.solutions.graphviz import DRAWING_START
from harness.formats.text.files import Text, ending_of, read_head, read_text
from harness.formats.text.table_sample import sample_of
from harness.names import counted, listed
from harness.problems.problem import Problem
from harness.suites.instances.sources import FileSource, ListedSource, instance_name
from harness.suites.instances.vertex_data import Precolouring

_PAPER_PRECOLOURING = Precolouring(at_least_k=True)
_NOTES = ("readme", "license", "licence", "notes", "requirements")
_SHARED_ENDINGS = ("", ".dat", ".in", ".data", ".b", ".dot", ".gv", ".net", ".lp", ".asp", ".stp", ".cnf")
"""Files that are no graphs have these too, so the content must show a format."""
_MOST_NAMED = 12


@dataclass(frozen=True)
class Reading:
    """How to read instance files. In the path of the precolours or weights, `{name}` stands for the instance's name."""

    input_format: str | None = None
    precolours: Path | None = None
    weights: Path | None = None
    graph: str | None = None
    complement: bool = False

    def kind_for(self, problem: Problem | None) -> Kind | None:
        """Return what to read besides the graph. Without a problem, that depends on which second file is given."""
        if problem is None:
            if self.precolours and self.weights:
                raise UsageError("give either --precolours or --weights")
            return "precolours" if self.precolours else "weights" if self.weights else None
        for kind, given in (("precolours", self.precolours), ("weights", self.weights)):
            if given and kind != problem.vertex_data:
                raise UsageError(f"{problem.name} has no {kind}")
        return problem.vertex_data

    def source(self, problem: Problem | None, path: Path, decomposition: Path | None = None) -> FileSource:
        pattern = self.kind_for(problem) and (self.precolours or self.weights)
        values = Path(str(pattern).replace("{name}", instance_name(path))) if pattern else None
        input_format = self.input_format and format_named(self.input_format)
        graph = graph_named(self.graph or "primal")
        return FileSource(path, decomposition, values, input_format, graph, self.complement)

    def files_at(self, problem: Problem | None, paths: list[Path]) -> tuple[list[FileSource], list[str]]:
        """Collect the instance files, but no files of precolours or weights. Notes name what else the folders hold."""
        files = [file for path in paths for file in (instance_files(path) if path.is_dir() else [path])]
        sources = [self.source(problem, file) for file in files]
        second = {source.values.resolve() for source in sources if source.values}
        taken, notes = set(files), []
        for folder in filter(Path.is_dir, paths):
            left = (one for one in _files_in(folder) if one not in taken and one.resolve() not in second)
            if others := [os.path.relpath(one, folder) for one in left]:
                notes.append(f"passed over {counted(len(others), 'file')} in {folder}: {listed(others, _MOST_NAMED)}")
        return [source for source in sources if not second or source.path.resolve() not in second], notes


def sources_at(
    problem: Problem | None, paths: Sequence[Path], reading: Reading
) -> tuple[list[FileSource | ListedSource], list[str]]:
    """Return the sources in these files and folders, and notes for the user. A path without any is an error."""
    sources, notes = list[FileSource | ListedSource](), list[str]()
    for path in paths:
        if not path.exists():
            raise InputError(path, "no such file or directory")
        files, more = reading.files_at(problem, [path]) if path.is_dir() else ([reading.source(problem, path)], [])
        if not files:
            raise InputError(path, "; ".join(["no instance files here", *more]))
        sources += [source for file in files for source in sources_in(file)]
        notes += more
    return sources, notes


def sources_in(file: FileSource, precolouring: Precolouring = _PAPER_PRECOLOURING) -> list[FileSource | ListedSource]:
    """Return the file itself, or each graph if it lists several. An unreadable file fails only when it is loaded."""
    with suppress(InputError):
        is_plain = file.path.is_file() and not file.values and not file.decomposition and file.graph == "primal"
        if is_plain and _may_be_list(file, read_head(file.path)):
            text = read_text(file.path)
            name = file.input_format or detect(text)
            parts = split(text) if (split := FORMATS[name].parts) else []
            if len(parts) > 1 or (parts and name == "graph6"):
                return [ListedSource(file, name, part, precolouring) for part in parts]
    return [file]


def _may_be_list(file: FileSource, head: Text) -> bool:
    """Judge by the first lines alone, so that planning does not read every large file."""
    if file.input_format:
        return FORMATS[file.input_format].parts is not None
    if marked_format(head):
        return False
    has_gap = re.search(rb"\d;?[ \t]*+\n[ \t]*+\n\s*+\S", head.data) is not None
    is_short = file.path.stat().st_size < 1 << 24
    return is_graph6(head) or format_by_ending(file.path) in ("matrix", "adjlist") or (has_gap and is_short)


def instance_files(folder: Path) -> list[Path]:
    return list(filter(_is_instance, _files_in(folder)))


def _files_in(folder: Path) -> list[Path]:
    files = (path for path in sorted(folder.rglob("*")) if not path.is_dir())
    return [path for path in files if not any(part.startswith(".") for part in path.relative_to(folder).parts)]


def _is_instance(path: Path) -> bool:
    """Judge by the name, or else by the first lines. A damaged instance counts, so that its fault is reported."""
    named = format_by_ending(path)
    is_open = ending_of(path) in _SHARED_ENDINGS or (named is None and path.name.startswith("out."))
    try:
        if is_open:
            head = read_head(path) if path.is_file() else Text("", b"")
            return marked_format(head) is not None and not head.data.startswith(DRAWING_START.encode())
        if named == "matrix":
            return not read_head(path).data.startswith(b"MATLAB")
        if named == "edges":
            head = read_head(path)
            is_other = not marked_format(head) and is_other_table(sample_of(head, 4))
            return instance_name(path).lower() not in _NOTES and not is_other
    except InputError:
        return not is_open
    return named is not None
