"""Nodes that have an id, and perhaps a name and a value, and the edges between them."""

from array import array

import numpy as np

from harness.formats.graphs.listing import Listing, require_within_caps
from harness.formats.graphs.vertex_values import HEADINGS, Entry, Kind, with_values
from harness.formats.text.files import Text
from harness.formats.text.labels import Labels, numbered, tidy
from solvers.compiler.arrays import Int32Array


class Nodes:
    """Nodes are numbered in the order in which they are mentioned. `ends` has two numbers for each edge."""

    def __init__(self, text: Text, kind: Kind | None) -> None:
        self.text, self._kind = text, kind
        self.numbers: dict[str, int] = {}
        self.names: dict[int, str] = {}
        self.ends = array("i")
        self.notes: list[str] = []
        self.wanted = HEADINGS[kind] if kind else ()
        self._values: dict[str, dict[int, Entry]] = {}

    def number(self, node: str) -> int:
        return self.numbers.setdefault(node, len(self.numbers))

    def set_attribute(self, node: int, name: str, value: str, position: int) -> None:
        if name.lower() in self.wanted:
            self._values.setdefault(name.lower(), {})[node] = Entry(node, tidy(value), position)

    def join(self, tails: list[int], heads: list[int], position: int) -> None:
        """Add an edge from each of the tails to each of the heads."""
        if len(tails) == len(heads) == 1:
            self.ends.extend((tails[0], heads[0]))
        else:
            require_within_caps(self.text, position, 0, len(self.ends) // 2 + len(tails) * len(heads))
            pairs = np.empty((len(tails), len(heads), 2), np.int32)
            pairs[:, :, 0], pairs[:, :, 1] = np.array(tails)[:, None], heads
            self.ends.frombytes(pairs.tobytes())

    def listing(self) -> Listing:
        vertices, places = self._labels()
        listing = Listing(vertices, places[np.array(self.ends, np.int32).reshape(-1, 2)], notes=tuple(self.notes))
        entries = next((self._values[name] for name in self.wanted if name in self._values), {})
        return with_values(listing, self.text, self._kind, sorted(entries.values()), places)

    def _labels(self) -> tuple[Labels, Int32Array]:
        """Label the nodes by their names if each has one of its own, and else by their ids."""
        ids = list(self.numbers)
        if any(self.names.values()):
            vertices, places = numbered([tidy(self.names.get(node, "")) for node in range(len(ids))])
            if len(vertices) == len(ids) and "" not in vertices.texts():
                return vertices, places
            self.notes.append("some nodes have the same label or none, so their ids serve as the labels")
        vertices, places = numbered(list(map(tidy, ids)))
        return (vertices, places) if len(vertices) == len(ids) else (Labels(ids), np.arange(len(ids), dtype=np.int32))
