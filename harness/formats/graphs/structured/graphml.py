"""GraphML. A node's id is its label, and its attributes `precolour`, `colour`, `color` and `weight` are read."""

import re
from xml.sax.saxutils import escape

from harness.errors import printable
from harness.formats.graphs.listing import Listing
from harness.formats.graphs.structured.xml_graphs import Attributes, XmlGraph
from harness.formats.graphs.vertex_values import Kind
from harness.formats.text.files import Text
from solvers.graph import Graph


def read_graphml(text: Text, kind: Kind | None) -> Listing:
    """The nodes of nested graphs count, too."""
    document = _GraphMl(text, kind)
    document.parse()
    nodes = document.nodes
    # igraph numbers its nodes n0, n1 and so on, and keeps their names in an attribute.
    is_igraph = all(re.fullmatch(r"n[0-9]+", node) for node in nodes.numbers)
    if not is_igraph or len(set(nodes.names.values())) < len(nodes.numbers):
        nodes.names.clear()
    return nodes.listing()


def write_graphml(graph: Graph, attributes: dict[str, list[int] | list[str]]) -> bytes:
    """The ids count from 1. An attribute has an entry for each vertex, of which an empty one is left out."""
    lines = ['<?xml version="1.0" encoding="UTF-8"?>', '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">']
    for name, values in attributes.items():
        kind = "long" if all(isinstance(value, int) or not value for value in values) else "string"
        lines.append(f'<key id="{name}" for="node" attr.name="{name}" attr.type="{kind}"/>')
    lines.append('<graph edgedefault="undirected">')
    for vertex in range(graph.vertex_count):
        own = ((name, escape(printable(values[vertex]))) for name, values in attributes.items())
        data = "".join(f'<data key="{name}">{value}</data>' for name, value in own if value)
        lines.append(f'<node id="{vertex + 1}">{data}</node>')
    lines += [f'<edge source="{tail}" target="{head}"/>' for tail, head in (graph.edges() + 1).tolist()]
    return "\n".join([*lines, "</graph>", "</graphml>\n"]).encode()


class _GraphMl(XmlGraph):
    root, title = "graphml", "GraphML"

    def __init__(self, text: Text, kind: Kind | None) -> None:
        super().__init__(text, kind)
        self._keys: dict[str, str] = {}

    def start(self, tag: str, parent: str, attributes: Attributes) -> None:
        if parent == "graph":
            if tag == "edge":
                self.add_edge(attributes)
            elif tag == "node":
                self.add_node(attributes)
            elif tag == "hyperedge":
                raise self.error("hyperedges are not read")
        elif (parent, tag) == ("graphml", "key") and attributes.get("for", "all") in ("node", "all"):
            self._keys[attributes["id"]] = attributes.get("attr.name", attributes["id"]).lower()
        elif (parent, tag) == ("key", "default"):
            self._collect(self._keys.get(self.path[-1][1].get("id", "")), None)
        elif (parent, tag) == ("node", "data") and self.path[-2][0] == "graph":
            node = self.nodes.numbers[self.path[-1][1]["id"]]
            self._collect(self._keys.get(attributes["key"], attributes["key"]), node)

    def set_attribute(self, node: int, name: str, value: str, position: int) -> None:
        super().set_attribute(node, name, value, position)
        if name == "name" and value.strip():
            self.nodes.names[node] = value

    def _collect(self, name: str | None, node: int | None) -> None:
        if name and (name == "name" or name in self.nodes.wanted):
            self.collect(name, node)
