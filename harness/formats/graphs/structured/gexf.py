"""GEXF, as Gephi saves it. All its nodes and edges count, whenever they exist."""

from harness.formats.graphs.listing import Listing
from harness.formats.graphs.structured.xml_graphs import Attributes, XmlGraph
from harness.formats.graphs.vertex_values import Kind
from harness.formats.text.files import Text


def read_gexf(text: Text, kind: Kind | None) -> Listing:
    document = _Gexf(text, kind)
    document.parse()
    return document.nodes.listing()


class _Gexf(XmlGraph):
    root, title = "gexf", "GEXF"

    def __init__(self, text: Text, kind: Kind | None) -> None:
        super().__init__(text, kind)
        self._titles: dict[str, str] = {}

    def start(self, tag: str, parent: str, attributes: Attributes) -> None:
        above = self.path[-1][1]
        if tag == "edge":
            self.add_edge(attributes)
        elif tag == "node":
            self.nodes.names[self.add_node(attributes)] = attributes.get("label", "")
        elif (parent, tag) == ("attributes", "attribute") and above.get("class") == "node":
            if (title := attributes.get("title", attributes["id"]).lower()) in self.nodes.wanted:
                self._titles[attributes["id"]] = title
        elif (parent, tag) == ("attribute", "default") and self.path[-2][1].get("class") == "node":
            if above.get("id") in self._titles:
                self.collect(self._titles[above["id"]], None)
        elif (parent, tag) == ("attvalues", "attvalue") and self.path[-2][0] == "node":
            key = attributes.get("for", attributes.get("id"))
            if key in self._titles:
                self.collect(self._titles[key], self.nodes.numbers[self.path[-2][1]["id"]], attributes["value"])
