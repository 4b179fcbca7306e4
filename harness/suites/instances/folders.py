"""Finds instance files, and the sources in them."""

from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from harness.errors import InputError, UsageError
from harness.formats.graphs.detection import ENDINGS, detect
from harness.formats.graphs.lists.edge_headers import is_other_table
from harness.formats.graphs.numeric.graph6 import codes_in
from harness.formats.graphs.reading import format_named
from harness.formats.text.files import ending_of, read_head, read_text
from harness.formats.text.table_sample import sample_of
from harness.problems.problem import Problem
from harness.suites.instances.sources import FileSource, Graph6Source, Source, instance_name
from harness.suites.instances.vertex_data import Precolouring

_PAPER_PRECOLOURING = Precolouring(at_least_k=True)
_NOTES = ("readme", "license", "licence", "notes", "requirements")


@dataclass(frozen=True)
class Reading:
    """How to read instance files. In the path of the precolours or weights, `{name}` stands for the instance's name."""

    input_format: str | None = None
    precolours: Path | None = None
    weights: Path | None = None

    def source(self, problem: Problem, path: Path, decomposition: Path | None = None) -> FileSource:
        for kind, given in (("precolours", self.precolours), ("weights", self.weights)):
            if given and kind != problem.vertex_data:
                raise UsageError(f"{problem.name} has no {kind}")
        pattern = self.precolours or self.weights
        values = Path(str(pattern).replace("{name}", instance_name(path))) if pattern else None
        return FileSource(path, decomposition, values, self.input_format and format_named(self.input_format))

    def files_at(self, problem: Problem, paths: list[Path]) -> list[FileSource]:
        """Each file, and each folder's instance files, but for those that hold another's precolours or weights."""
        files = [file for path in paths for file in (instance_files(path) if path.is_dir() else [path])]
        sources = [self.source(problem, file) for file in files]
        second = {source.values.resolve() for source in sources if source.values}
        return [source for source in sources if not second or source.path.resolve() not in second]


def sources_in(file: FileSource, precolouring: Precolouring = _PAPER_PRECOLOURING) -> list[Source]:
    """The file itself, or each graph of a graph6 list. One that cannot be read says so when it is loaded."""
    with suppress(InputError):
        may_be_list = file.path.is_file() and not file.values and not file.decomposition
        if may_be_list and (file.input_format or detect(read_head(file.path), is_whole=False)) == "graph6":
            return [Graph6Source(file, code, precolouring) for code in codes_in(read_text(file.path))] or [file]
    return [file]


def instance_files(folder: Path) -> list[Path]:
    """The files in and below a folder that are named like instances, but for hidden ones, notes and tables."""
    return [
        path
        for path in sorted(folder.rglob("*"))
        if ending_of(path) in ENDINGS
        and not any(part.startswith(".") for part in path.relative_to(folder).parts)
        and not path.is_dir()
        and not (ENDINGS[ending_of(path)] == "edges" and _is_no_graph(path))
    ]


def _is_no_graph(path: Path) -> bool:
    with suppress(InputError):
        return instance_name(path).lower() in _NOTES or is_other_table(sample_of(read_head(path), 4))
    return False
