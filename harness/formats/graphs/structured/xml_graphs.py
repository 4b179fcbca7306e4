"""What GraphML and GEXF share: XML in which elements `node` have an id, and elements `edge` a source and a target.

networkx's readers hold the whole tree in memory, and add the nodes that a damaged file lacks without a word.
"""

import codecs
import re
from contextlib import suppress
from xml.parsers import expat

from harness.errors import InputError
from harness.formats.graphs.structured.nodes import Nodes
from harness.formats.graphs.vertex_values import Kind
from harness.formats.text.files import Text
from harness.formats.text.size_limits import EDGES, MOST_DEPTH, TOO_DEEP, VERTICES

_ENCODING = re.compile(rb"""\s*<\?xml[^>]*encoding=["']([\w-]+)""")
Attributes = dict[str, str]


class XmlGraph:
    """A subclass names its `root` element, and handles each element in `start`. `path` has the open elements."""

    root: str
    title: str

    def __init__(self, text: Text, kind: Kind | None) -> None:
        self.nodes = Nodes(Text(text.source, _decoded(text).encode(errors="replace")), kind)
        self.path: list[tuple[str, Attributes]] = [("", {})]
        self._most_ends, self._most_nodes = 2 * EDGES.value, VERTICES.value
        self._undeclared: dict[str, int] = {}
        self._pieces: dict[tuple[str, int | None], tuple[list[str], int]] = {}
        self._graph_count = 0
        self._start = len(self.nodes.text.data) - len(self.nodes.text.data.lstrip())
        self._parser = parser = expat.ParserCreate("utf-8")
        parser.StartElementHandler, parser.EndElementHandler = self._open, self._close
        parser.EntityDeclHandler = self._refuse_entity

    def parse(self) -> None:
        text = self.nodes.text
        try:
            self._parser.Parse(text.data[self._start :], True)
        except expat.ExpatError as error:
            is_whole = re.search(rf"</[\w:]*{self.root}\s*>".encode(), text.data[-1000:], re.IGNORECASE)
            cause = f"not well-formed XML: {expat.ErrorString(error.code)}{': is it truncated?' * (not is_whole)}"
            raise text.error(cause, error.lineno + text.line_of(self._start) - 1) from None
        if not self._graph_count:
            raise text.error(f"not {self.title}: there is no <graph> in a <{self.root}>")
        for node, position in self._undeclared.items():
            raise text.error_at(position, f"an edge ends at {node[:40]!r}, which is no node")
        for (name, owner), (pieces, position) in sorted(self._pieces.items(), key=lambda one: one[0][1] is not None):
            for number in range(len(self.nodes.numbers)) if owner is None else [owner]:
                self.set_attribute(number, name, "".join(pieces), position)

    def start(self, tag: str, parent: str, attributes: Attributes) -> None:
        raise NotImplementedError

    def set_attribute(self, node: int, name: str, value: str, position: int) -> None:
        self.nodes.set_attribute(node, name, value, position)

    def add_node(self, attributes: Attributes) -> int:
        self._undeclared.pop(attributes["id"], None)
        if len(self.nodes.numbers) > self._most_nodes:
            raise self.error(VERTICES.refusal())
        return self.nodes.number(attributes["id"])

    def add_edge(self, attributes: Attributes) -> None:
        numbers, ends = self.nodes.numbers, self.nodes.ends
        for node in (attributes["source"], attributes["target"]):
            if node not in numbers:
                numbers[node], self._undeclared[node] = len(numbers), self._position()
            ends.append(numbers[node])
        if len(ends) > self._most_ends:
            raise self.error(EDGES.refusal())

    def collect(self, name: str, node: int | None, value: str | None = None) -> None:
        """Note a node's attribute, or its default if `node` is None. Without a `value`, take the element's text."""
        pieces = [] if value is None else [value]
        self._pieces[name, node] = pieces, self._position()
        self._parser.CharacterDataHandler = pieces.append if value is None else None

    def error(self, cause: str) -> InputError:
        return self.nodes.text.error_at(self._position(), cause)

    def _position(self) -> int:
        return self._start + self._parser.CurrentByteIndex

    def _refuse_entity(self, *_: object) -> None:
        raise self.error("entity declarations are not read")

    def _open(self, tag: str, attributes: Attributes) -> None:
        tag, parent = tag.rpartition(":")[2].lower(), self.path[-1][0]
        if len(self.path) > MOST_DEPTH:
            raise self.error(TOO_DEEP)
        if tag == "graph" and parent == self.root:
            self._graph_count += 1
            if self._graph_count > 1:
                raise self.error("a second graph: save each in a file of its own")
        try:
            self.start(tag, parent, attributes)
        except KeyError as missing:
            raise self.error(f"this <{tag}> lacks the attribute {missing}") from None
        self.path.append((tag, attributes))

    def _close(self, _tag: str) -> None:
        self.path.pop()
        self._parser.CharacterDataHandler = None


def _decoded(text: Text) -> str:
    """Try UTF-8 before the declared encoding, since an editor that saves the file anew leaves the declaration as is."""
    with suppress(UnicodeError):
        return text.data.decode()
    if declared := _ENCODING.match(text.data):
        with suppress(LookupError, UnicodeError):
            if not codecs.lookup(declared[1].decode()).name.startswith(("utf", "unicode", "raw")):
                return text.data.decode(declared[1].decode())
    return text.decoded()
