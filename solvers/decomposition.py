"""Tree decompositions: the solutions of treewidth, and the input of the dynamic programs."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from solvers.compiler.arrays import INT32_MAX, Int32Array, Int64Array, frozen, integers_within, pairs_within


class Bags(NamedTuple):
    """Bag i is vertices[offsets[i]:offsets[i + 1]]."""

    offsets: Int64Array
    vertices: Int32Array


class TreeDecomposition:
    """Bags of vertices and edges between bags, all counted from 0. Dynamic programs finish at the bag `root`.

    The arrays are well formed; whether they decompose a given graph is for the checker to say.
    """

    def __init__(self, offsets: ArrayLike, vertices: ArrayLike, edges: ArrayLike, root: int = 0) -> None:
        members = np.array(integers_within(vertices, 0, INT32_MAX, "the vertices of bags"), dtype=np.int32).ravel()
        starts = np.array(integers_within(offsets, 0, len(members), "bag offsets"), dtype=np.int64).ravel()
        if len(starts) == 0 or starts[0] != 0 or starts[-1] != len(members) or (np.diff(starts) < 0).any():
            raise ValueError("bag offsets must rise from 0 to the number of vertices listed")
        self.bags = Bags(frozen(starts), frozen(members))
        self.edges = frozen(pairs_within(edges, self.bag_count, "tree edges"))
        if not 0 <= root < max(self.bag_count, 1):
            raise ValueError(f"there is no bag {root} to be the root")
        self.root = root

    @classmethod
    def from_bags(cls, bags: Sequence[Iterable[int]], edges: ArrayLike = (), root: int = 0) -> "TreeDecomposition":
        lists = [list(bag) for bag in bags]
        return cls(np.cumsum([0, *map(len, lists)]), [vertex for bag in lists for vertex in bag], edges, root)

    @property
    def bag_count(self) -> int:
        return len(self.bags.offsets) - 1

    @property
    def width(self) -> int:
        """Return the size of the largest bag less one, which makes -1 for the graph without vertices."""
        return int(np.diff(self.bags.offsets).max(initial=0)) - 1

    def bag(self, index: int) -> Int32Array:
        return self.bags.vertices[self.bags.offsets[index] : self.bags.offsets[index + 1]]

    def __reduce__(self) -> tuple[object, ...]:
        # Through the constructor, so that arrays from another process are checked and frozen again.
        return TreeDecomposition, (*self.bags, self.edges, self.root)
