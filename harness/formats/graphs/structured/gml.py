"""GML, read by networkx. Its reader refuses repeated edges and many of the attributes that programs add, so it gets a
plain copy of the text."""

import re

from harness.formats.graphs.listing import Listing
from harness.formats.graphs.structured.nodes import Nodes
from harness.formats.graphs.vertex_values import Kind
from harness.formats.text.files import Text, decode
from harness.formats.text.size_limits import MOST_DEPTH, TOO_DEEP

SIGNATURE = re.compile(
    rb'^[ \t]*+(?:\w++[ \t]++(?:"[^"\n]*+"|[\d.]++)[ \t]*+)*+(graph)(?:\s++|[#%].*+)*+\[', re.I | re.M
)
_TOKEN = re.compile(r'"[^"]*+"|[#%].*+|[\[\]]|[^\s\[\]"]++|"')
_IDS = ("id", "source", "target")
_KEPT = ("graph", "node", "edge", *_IDS, "label", "name")
_INTEGER = re.compile(r"[-+]?[0-9]{1,18}")


def read_gml(text: Text, kind: Kind | None) -> Listing:
    import networkx as nx

    if not (start := SIGNATURE.search(text.data)):
        raise text.error("not GML: there is no 'graph ['", 1)
    nodes = Nodes(text, kind)
    try:
        graph = nx.parse_gml(_plain(text, start.start(1), nodes.wanted), label=None)  # type: ignore[call-overload]
    except nx.NetworkXError as error:
        raise text.error(f"not valid GML: {str(error).splitlines()[0][:200]}") from None
    except (AttributeError, TypeError, ValueError):
        raise text.error("not valid GML: a node or an edge is no list, or has two ids") from None
    for node, attributes in graph.nodes.items():
        number = nodes.number(str(node))
        nodes.names[number] = str(attributes.get("label", attributes.get("name", "")))
        for name, value in attributes.items():
            nodes.set_attribute(number, name, str(value), start.start(1))
    nodes.ends.extend(nodes.numbers[str(end)] for edge in graph.edges() for end in edge)
    return nodes.listing()


def _plain(text: Text, start: int, wanted: tuple[str, ...]) -> list[str]:
    """A key and its value on each line, for the keys that matter. networkx is told that edges may repeat."""
    content, lines = decode(text.data[start:]), []
    depth, skipped, key = 0, 0, None
    for token in _TOKEN.finditer(content):
        word, fault = token[0], None
        if word[0] in "#%":
            continue
        if word == '"' or (word == "[" and key is None) or (word == "]" and (key is not None or not depth)):
            fault = f"not valid GML: this {word} has no place here"
        elif word == "]":
            lines += ["]"] * (not skipped)
            depth, skipped = depth - 1, max(skipped - 1, 0)
        elif key is None:
            key = word.lower()
        else:
            is_kept = not skipped and (key in _KEPT or key in wanted)
            if word == "[":
                depth, skipped = depth + 1, skipped + (not is_kept)
                lines += [f"{key} [{' multigraph 1' * (depth == 1)}"] * is_kept
                fault = TOO_DEEP if depth > MOST_DEPTH else None
            elif is_kept:
                bare = " ".join(word.strip('"').split())
                is_integer = _INTEGER.fullmatch(word) or (key in _IDS and re.fullmatch(r"0|[1-9][0-9]{0,17}", bare))
                lines.append(f"{key} {bare}" if is_integer else f'{key} "{bare}"')
            key = None
        if fault:
            raise text.error(fault, text.line_of(start) + content.count("\n", 0, token.start()))
    if depth:
        raise text.error_at(len(text.data.rstrip()), "not valid GML: a bracket is not closed: is the file truncated?")
    return lines
