"""Graphviz's DOT. A node's name is its label.

pydot, which networkx uses, reads about a thousand edges a second, and takes exponential time on nested subgraphs.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

from harness.errors import InputError
from harness.formats.graphs.listing import Listing
from harness.formats.graphs.structured.nodes import Nodes
from harness.formats.graphs.vertex_values import Kind
from harness.formats.text.files import Text, decode
from harness.formats.text.size_limits import MOST_DEPTH, TOO_DEEP

# Not networkx's edge from `graph` to another node, with its attributes in braces.
SIGNATURE = re.compile(
    rb"""(?:^|\*/) [ \t]*+
    ( (?:strict\s++)? (?:di)?graph\b (?:\s++|/\*[^*]*+\*/)*+ (?:"[^"]*+"|[^\s{,]++)?
    (?:\s++|//.*+|[\#%].*+|/\*[^*]*+\*/)*+ \{ ) (?!'|\}\n\S)""",
    re.IGNORECASE | re.MULTILINE | re.VERBOSE,
)
_TOKEN = re.compile(
    rb"""(?:\s++|//.*+|(?!%\d++\b|(?<==)\#)[\#%].*+|/\*(?s:.*?)(?:\*/|\Z))*+
    (?: "(?P<quoted>(?:[^"\\]++|\\(?s:.))*+)"
    | (?P<word>[-%\#]?\.?[\w\x80-\xff][\w.\x80-\xff]*+)
    | (?P<mark>--|->|\S|\Z) )""",
    re.VERBOSE,
)
_KEYWORDS = ("graph", "node", "edge", "subgraph")
_NAME = "a name"


class _Token(NamedTuple):
    """`kind` is _NAME, a keyword or a mark, and empty at the end."""

    kind: str
    name: str
    position: int


def read_dot(text: Text, kind: Kind | None) -> Listing:
    if not (start := SIGNATURE.search(text.data)):
        raise text.error("not DOT: there is no 'graph {' or 'digraph {'", 1)
    parser = _Parser(Nodes(text, kind), _tokens(text, start.end(1)))
    parser.block({}, 1)
    parser.take(";")
    if parser.token.kind:
        raise text.error_at(parser.token.position, "this follows the graph's end: save each graph in a file of its own")
    return parser.nodes.listing()


def _tokens(text: Text, position: int) -> Iterator[_Token]:
    while found := _TOKEN.match(text.data, position):
        group = found.lastgroup or "mark"
        word, start, position = decode(found[group]), found.start(group), found.end()
        if group == "quoted":
            yield _Token(_NAME, word.replace("\\\n", "").replace('\\"', '"'), start)
        elif group == "word":
            yield _Token(word.lower() if word.lower() in _KEYWORDS else _NAME, word, start)
        elif word == "<":
            position = _end_of_html(text, start)
            yield _Token(_NAME, decode(text.data[start + 1 : position - 1]), start)
        else:
            yield _Token(word, word, start)


def _end_of_html(text: Text, start: int) -> int:
    depth = 0
    for bracket in re.compile(rb"[<>]").finditer(text.data, start):
        depth += 1 if bracket[0] == b"<" else -1
        if depth == 0:
            return bracket.end()
    raise text.error_at(start, "not valid DOT: this < is never closed")


class _Parser:
    def __init__(self, nodes: Nodes, tokens: Iterator[_Token]) -> None:
        self.nodes, self._tokens, self.token = nodes, tokens, next(tokens)
        self._subgraphs: dict[str, dict[int, None]] = {}

    def block(self, defaults: dict[str, _Token], depth: int) -> list[int]:
        """Read the statements up to a closing brace, and return their nodes."""
        if depth > MOST_DEPTH:
            raise self.nodes.text.error_at(self.token.position, TOO_DEEP)
        members: dict[int, None] = {}
        while not self.take("}"):
            if self.take("node"):
                defaults = defaults | self._attributes()
            elif self.take("graph") or self.take("edge"):
                self._attributes()
            elif not self.take(";") and not self.take(","):
                members |= dict.fromkeys(self._statement(defaults, depth))
        return list(members)

    def _statement(self, defaults: dict[str, _Token], depth: int) -> list[int]:
        groups = [self._operand(defaults, depth)]
        while arrow := self.take("--") or self.take("->"):
            groups.append(self._operand(defaults, depth, is_head=True))
            self.nodes.join(groups[-2], groups[-1], arrow.position)
        attributes = self._attributes()
        for node in groups[0] if len(groups) == 1 else ():
            self._set(node, attributes)
        return [node for group in groups for node in group]

    def _operand(self, defaults: dict[str, _Token], depth: int, is_head: bool = False) -> list[int]:
        """Read a subgraph or a list with commas, and return its nodes. A setting such as rankdir=LR has none."""
        if self.take("subgraph") and (title := self.take(_NAME)):
            # A name that comes again stands for the same subgraph, with the nodes that it has so far.
            members = self._subgraphs.setdefault(title.name, {})
            own = self.block(defaults, depth + 1) if self.take("{") else []
            members |= dict.fromkeys(own)
            return list(members) if is_head or self.token.kind in ("--", "->") else own
        if self.take("{"):
            return self.block(defaults, depth + 1)
        group: list[int] = []
        while not group or (self.take(",") and self.token.kind == _NAME):
            name = self._name().name
            if self.take("="):
                self._name()
                break
            is_new = name not in self.nodes.numbers
            group.append(self.nodes.number(name))
            self._set(group[-1], defaults if is_new else {})
            while self.take(":"):
                self._name()
        return group

    def _attributes(self) -> dict[str, _Token]:
        found = {}
        while self.take("["):
            while not self.take("]"):
                key = self._name().name.lower()
                if self.take("=") and (value := self._name()) and key in self.nodes.wanted:
                    found[key] = value
                if not self.take(","):
                    self.take(";")
        return found

    def _set(self, node: int, attributes: dict[str, _Token]) -> None:
        for key, value in attributes.items():
            self.nodes.set_attribute(node, key, value.name, value.position)

    def _name(self) -> _Token:
        parts = [self._expect_name()]
        while self.take("+"):
            parts.append(self._expect_name())
        return parts[0]._replace(name="".join(part.name for part in parts)) if parts[1:] else parts[0]

    def _expect_name(self) -> _Token:
        if token := self.take(_NAME):
            return token
        raise self._unexpected()

    def _unexpected(self) -> InputError:
        text, token = self.nodes.text, self.token
        if not token.kind:
            return text.error_at(len(text.data.rstrip()), "not valid DOT: a brace is not closed: is it truncated?")
        return text.error_at(token.position, f"not valid DOT: expected a name, found {text.quoted(token.position)}")

    def take(self, kind: str) -> _Token | None:
        if (token := self.token).kind != kind:
            return None
        self.token = next(self._tokens)
        return token
