"""Recipes for instances. They are small and can be pickled, and only a worker turns one into a graph."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path

import networkx as nx
import numpy as np

from harness.digests import digest_of
from harness.errors import InputError, InvalidSolution
from harness.formats.graphs.catalogue import ENDINGS
from harness.formats.graphs.listing import Part
from harness.formats.graphs.numeric.graph6 import decode_graph6
from harness.formats.graphs.reading import Loaded, instance_of, read_instance
from harness.formats.graphs.vertex_values import Kind
from harness.formats.solutions.tree_decomposition import read_decomposition
from harness.formats.text.files import STDIN, Text, decode, read_raw, read_text, without_compression
from harness.problems.problem import Problem
from harness.problems.treewidth import checked_width
from harness.suites.instances.complement import complemented
from harness.suites.instances.generators import GENERATORS, GraphGenerator
from harness.suites.instances.shuffling import shuffled
from harness.suites.instances.vertex_data import VERTEX_DATA, Precolouring, VertexData
from solvers.compiler.fingerprints import module_fingerprint
from solvers.instance import Instance
from solvers.specs import SpecError, format_value, unknown, validated

_KEPT_ENDINGS = (".dgf", ".wclq", ".mwvc", ".mis")
"""Stores and baseline files know such instances by names that have the ending."""


@dataclass(frozen=True)
class FileSource:
    """`values` is a file of precolours or weights. `contents` has the bytes of the three files, once they are read."""

    path: Path
    decomposition: Path | None = None
    values: Path | None = None
    input_format: str | None = None
    graph: str = "primal"
    complement: bool = False
    contents: tuple[bytes | None, ...] = field(default=(None, None, None), repr=False)

    def with_contents(self) -> "FileSource":
        """Return a copy that carries the files' bytes, for a machine that does not have the files."""
        contents = tuple(read_raw(path) if path else None for path in (self.path, self.decomposition, self.values))
        return replace(self, path=self.path.absolute(), contents=contents)

    @property
    def name(self) -> str:
        return decode(instance_name(self.path)) + self._graph_suffix

    @property
    def family(self) -> str:
        return decode(self.path.absolute().parent.resolve().name)

    @property
    def origin(self) -> str:
        """This says where the instance comes from, and stays the same when its content changes."""
        return " with ".join(str(path.resolve()) for path in (self.path, self.values) if path) + self._graph_suffix

    @property
    def place(self) -> str:
        return "stdin" if self.path == STDIN else str(self.path)

    @property
    def _graph_suffix(self) -> str:
        return ("" if self.graph == "primal" else f"_{self.graph}") + ("_complement" if self.complement else "")

    def settings(self) -> dict[str, object]:
        return {}

    def fingerprint(self) -> str:
        return digest_of(*self.with_contents().contents, self.input_format, *filter(None, [self._graph_suffix]))

    def load(self, kind: Kind | None) -> Loaded:
        return self.parse(kind, read_text(self.path, self.contents[0]))

    def parse(self, kind: Kind | None, text: Text) -> Loaded:
        values = read_text(self.values, self.contents[2]) if self.values else None
        loaded = read_instance(text, kind, self.input_format, values, self.graph)
        loaded = complemented(loaded, self.place) if self.complement else loaded
        if self.decomposition is None:
            return loaded
        instance = loaded.instance
        decomposition = read_decomposition(read_text(self.decomposition, self.contents[1]), instance.graph.vertex_count)
        try:
            checked_width(instance, decomposition)
        except InvalidSolution as fault:
            raise InputError(self.decomposition, f"not a tree decomposition of {self.path}: {fault}") from None
        return loaded._replace(instance=instance.with_decomposition(decomposition))


@dataclass(frozen=True)
class GeneratedSource:
    family: str
    generator: GraphGenerator
    vertex_data: VertexData | None
    seed: int

    @property
    def name(self) -> str:
        shown = self.generator.model_dump(exclude_defaults=True) | self._data_settings()
        parts = (value if isinstance(value, str) else f"{key}{format_value(value)}" for key, value in shown.items())
        return "_".join((self.family, *parts, f"s{self.seed}"))

    @property
    def origin(self) -> str:
        return self.name

    def settings(self) -> dict[str, object]:
        return self.generator.model_dump(exclude_none=True) | self._data_settings() | {"seed": self.seed}

    def fingerprint(self) -> str:
        return digest_of(self.name, module_fingerprint(__name__), np.__version__, nx.__version__)

    def impossibility(self) -> str | None:
        """Say why no such instance exists, if so. As in the MHV paper, each colour needs a precoloured vertex."""
        return self.vertex_data.impossibility(self.generator.vertex_count()) if self.vertex_data else None

    def load(self, _kind: Kind | None) -> Loaded:
        # The graph's stream ignores the vertex data, so that instances which differ only in that share a graph.
        graph = self.generator.build(self._random(self.generator))
        if self.vertex_data is None:
            return Loaded.of(Instance(graph))
        return Loaded.of(self.vertex_data.apply(graph, self._random(self.generator, self.vertex_data)))

    def _random(self, *settings: GraphGenerator | VertexData) -> np.random.Generator:
        stated = [part.model_dump(exclude_defaults=True) for part in settings]
        return np.random.default_rng(int(digest_of(self.family, self.seed, stated), 16))

    def _data_settings(self) -> dict[str, object]:
        return self.vertex_data.named_settings() if self.vertex_data else {}


@dataclass(frozen=True)
class ListedSource:
    """This is one graph of a file that lists several. Its precolours are drawn at random, seeded by its text."""

    file: FileSource
    input_format: str
    part: Part
    precolouring: Precolouring

    @property
    def name(self) -> str:
        return f"{self.file.name}_{self.part.number}"

    @property
    def family(self) -> str:
        return self.file.name

    @property
    def origin(self) -> str:
        return f"{self.file.origin}:{self.part.number}"

    @property
    def place(self) -> str:
        return f"{self.file.path}{':' if self.input_format == 'graph6' else ', graph '}{self.part.number}"

    def settings(self) -> dict[str, object]:
        return {}

    def fingerprint(self) -> str:
        code = module_fingerprint(__name__)
        return digest_of(self.part.content, self.file.complement, self.precolouring, code, np.__version__)

    def load(self, kind: Kind | None) -> Loaded:
        path, content = self.file.path, self.part.content
        if self.input_format == "graph6":
            loaded = instance_of(Text(self.place, b""), decode_graph6(path, self.part), None)
        else:
            loaded = read_instance(Text(self.place, content), None, self.input_format)
        loaded = loaded._replace(input_format=self.input_format)
        loaded = complemented(loaded, self.place) if self.file.complement else loaded
        if kind != "precolours":
            return loaded
        instance = self.precolouring.apply(loaded.instance.graph, np.random.default_rng(int(digest_of(content), 16)))
        note = f"{path}: a list of graphs has no precolours, so they are drawn at random"
        return loaded._replace(instance=instance, notes=(*loaded.notes, note))


@dataclass(frozen=True)
class ShuffledSource:
    """The vertices are known by their new numbers, whatever labels the original gives them."""

    original: FileSource | GeneratedSource | ListedSource

    @property
    def name(self) -> str:
        return f"{self.original.name}_shuffled"

    @property
    def family(self) -> str:
        return self.original.family

    @property
    def origin(self) -> str:
        return f"{self.original.origin}, shuffled"

    def settings(self) -> dict[str, object]:
        return self.original.settings()

    def fingerprint(self) -> str:
        return digest_of(self.original.fingerprint(), module_fingerprint(shuffled.__module__))

    def load(self, kind: Kind | None) -> Loaded:
        loaded = self.original.load(kind)
        renamed = Loaded.of(shuffled(loaded.instance))
        naming = loaded.naming._replace(vertices=renamed.naming.vertices)
        return loaded._replace(instance=renamed.instance, naming=naming)


Source = FileSource | GeneratedSource | ListedSource | ShuffledSource


def unshuffled(source: Source) -> FileSource | GeneratedSource | ListedSource:
    return source.original if isinstance(source, ShuffledSource) else source


def portable(source: Source) -> Source:
    """Return a source that works on a machine that does not have the files."""
    if not isinstance(original := unshuffled(source), FileSource):
        return source
    return original.with_contents() if source is original else ShuffledSource(original.with_contents())


def load_with_values(source: FileSource | ListedSource, kind: Kind | None) -> Loaded:
    """Load the source with that kind of values, or without a kind, with whichever values the file has."""
    if kind or isinstance(source, ListedSource):
        return source.load(kind)
    text = read_text(source.path)
    with suppress(InputError):
        loaded = source.parse("weights", text)
        if not loaded.instance.is_weighted and any(word in text.data for word in (b"olor", b"olour", b"\nn ")):
            with suppress(InputError):
                return source.parse("precolours", text)
        return loaded
    return source.parse(None, text)


def generated(problem: Problem, name: str, settings: Mapping[str, object], seeds: range) -> list[GeneratedSource]:
    """Return a source for each seed. `settings` are the generator's, and those of the problem's vertex data."""
    if name not in GENERATORS:
        raise unknown("generator", name, GENERATORS)
    data_model = VERTEX_DATA[problem.vertex_data] if problem.vertex_data else None
    data_keys = data_model.model_fields if data_model else {}
    for key in settings:
        for kind, model in VERTEX_DATA.items():
            if key in model.model_fields and model is not data_model:
                raise SpecError(f"{key} is for {kind}, which {problem.name} does not have", key)
        if key not in data_keys and key not in GENERATORS[name].model_fields:
            raise unknown(f"{name} parameter", key, [*GENERATORS[name].model_fields, *data_keys])
    own = {key: value for key, value in settings.items() if key not in data_keys}
    others = {key: value for key, value in settings.items() if key in data_keys}
    generator = validated(GENERATORS[name], own, f"{name} parameter")
    vertex_data = validated(data_model, others, f"{name} parameter") if data_model else None
    return [GeneratedSource(name, generator, vertex_data, seed) for seed in seeds]


def instance_name(path: Path) -> str:
    """Strip the endings of the compression and the format. Other dots, as in `q0.1`, belong to the name."""
    path = without_compression(path)
    path = path.with_suffix("") if path.suffix.lower() == ".b" else path
    ending = path.suffix.lower()
    return path.stem if ending in (*ENDINGS, ".td") and ending not in _KEPT_ENDINGS else path.name
