"""GraphML. A node's id is its label, and its attributes `precolour`, `colour`, `color` and `weight` are read."""

import codecs
import re
from array import array
from contextlib import suppress
from xml.parsers import expat

import numpy as np

from harness.errors import InputError
from harness.formats.graphs.listing import Listing
from harness.formats.graphs.vertex_values import HEADINGS, Kind, values_of
from harness.formats.text.files import Text
from harness.formats.text.labels import Labels, numbered, tidy
from harness.formats.text.size_limits import EDGES, VERTICES

_ENCODING = re.compile(rb"""\s*<\?xml[^>]*encoding=["']([\w-]+)""")


def read_graphml(text: Text, kind: Kind | None) -> Listing:
    document = _Document(text, (*(HEADINGS[kind] if kind else ()), "name"))
    ids = list(document.numbers)
    # igraph numbers its nodes n0, n1 and so on, and keeps their names in an attribute.
    names = {node: name for node, name, _ in document.attribute(("name",))}
    is_igraph = len(set(names.values())) == len(ids) and all(re.fullmatch(r"n[0-9]+", node) for node in ids)
    vertices, places = numbered([names[node] for node in range(len(ids))] if is_igraph else list(map(tidy, ids)))
    if len(vertices) < len(ids):
        vertices, places = Labels(ids), np.arange(len(ids), dtype=np.int32)
    listing = Listing(vertices, places[np.array(document.ends, np.int32).reshape(-1, 2)])
    if kind is None or not (entries := document.attribute(HEADINGS[kind])):
        return listing
    owners = places[[node for node, _, _ in entries]].astype(np.int64)
    given = [value for _, value, _ in entries]
    values = values_of(kind, vertices, owners, given, lambda index, cause: text.error(cause, entries[index][2]))
    return listing._replace(values=values)


class _Document:
    """Nodes are numbered as they are mentioned. Those of nested graphs count, too."""

    def __init__(self, text: Text, wanted: tuple[str, ...]) -> None:
        self.numbers: dict[str, int] = {}
        self.ends = array("i")
        self._text, self._wanted, self._most_ends, self._most_nodes = text, wanted, 2 * EDGES.value, VERTICES.value
        self._undeclared: dict[str, int] = {}
        self._keys: dict[str, str] = {}
        self._values: dict[str, dict[int | None, tuple[list[str], int]]] = {}
        self._open: list[tuple[str, dict[str, str]]] = [("", {})]
        self._graph_count = 0
        self._parser = parser = expat.ParserCreate()
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.EntityDeclHandler = self._refuse_entity
        content = _decoded(text)
        body = content.lstrip()
        self._lines_above = content.count("\n", 0, len(content) - len(body))
        try:
            parser.Parse(body, True)
        except expat.ExpatError as error:
            cut = ": is it truncated?" * (not re.search(r"</[\w:]*graphml\s*>", body[-1000:], re.IGNORECASE))
            cause = f"not well-formed XML: {expat.ErrorString(error.code)}{cut}"
            raise text.error(cause, error.lineno + self._lines_above) from None
        if not self._graph_count:
            raise text.error("not GraphML: there is no <graph> in a <graphml>")
        for node, line in self._undeclared.items():
            raise text.error(f"an edge ends at {node[:40]!r}, which is no node", line)

    def attribute(self, names: tuple[str, ...]) -> list[tuple[int, str, int]]:
        """Each node that has the first of these that any has, with its value and line."""
        given = next((self._values[name] for name in names if name in self._values), {})
        found = ((node, given.get(node) or given.get(None)) for node in range(len(self.numbers)))
        entries = ((node, tidy("".join(entry[0])), entry[1]) for node, entry in found if entry)
        return [entry for entry in entries if entry[1]]

    def _line(self) -> int:
        return self._parser.CurrentLineNumber + self._lines_above

    def _error(self, cause: str) -> InputError:
        return self._text.error(cause, self._line())

    def _refuse_entity(self, *_: object) -> None:
        raise self._error("entity declarations are not read")

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        tag, (parent, above) = tag.rpartition(":")[2].lower(), self._open[-1]
        self._open.append((tag, attributes))
        try:
            if parent == "graph":
                self._start_in_graph(tag, attributes)
            elif (parent, tag) == ("graphml", "graph"):
                self._graph_count += 1
                if self._graph_count > 1:
                    raise self._error("a second graph: save each in a file of its own")
            elif (parent, tag) == ("graphml", "key") and attributes.get("for", "all") in ("node", "all"):
                self._keys[attributes["id"]] = attributes.get("attr.name", attributes["id"]).lower()
            elif (parent, tag) == ("key", "default"):
                self._collect(self._keys.get(above.get("id", "")), None)
            elif (parent, tag) == ("node", "data") and self._open[-3][0] == "graph":
                self._collect(self._keys.get(attributes["key"], attributes["key"]), self.numbers[above["id"]])
        except KeyError as missing:
            raise self._error(f"this <{tag}> lacks the attribute {missing}") from None

    def _start_in_graph(self, tag: str, attributes: dict[str, str]) -> None:
        numbers = self.numbers
        if tag == "edge":
            for node in (attributes["source"], attributes["target"]):
                if node not in numbers:
                    numbers[node], self._undeclared[node] = len(numbers), self._line()
                self.ends.append(numbers[node])
        elif tag == "node":
            numbers.setdefault(attributes["id"], len(numbers))
            self._undeclared.pop(attributes["id"], None)
        elif tag == "hyperedge":
            raise self._error("hyperedges are not read")
        if len(self.ends) > self._most_ends or len(numbers) > self._most_nodes:
            raise self._error((EDGES if len(self.ends) > self._most_ends else VERTICES).refusal())

    def _collect(self, name: str | None, node: int | None) -> None:
        if name in self._wanted:
            pieces: list[str] = []
            self._values.setdefault(name, {})[node] = pieces, self._line()
            self._parser.CharacterDataHandler = pieces.append

    def _end(self, _tag: str) -> None:
        self._open.pop()
        self._parser.CharacterDataHandler = None


def _decoded(text: Text) -> str:
    """By its declaration, unless it is UTF-8 already: an editor that saves it anew leaves that line as it was."""
    with suppress(UnicodeError):
        return text.data.decode()
    if declared := _ENCODING.match(text.data):
        with suppress(LookupError, UnicodeError):
            if not codecs.lookup(declared[1].decode()).name.startswith(("utf", "unicode", "raw")):
                return text.data.decode(declared[1].decode())
    return text.decoded()
