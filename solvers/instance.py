"""What a solver is given: a graph, and the data that some problems put on it."""

import hashlib
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from solvers.arrays import INT32_MAX, frozen, integers_within
from solvers.decomposition import TreeDecomposition
from solvers.graph import Graph

FREE = -1
"""The precolour of a vertex that has none."""


class Instance:
    """A graph, with a precolour or FREE for each vertex, and perhaps a decomposition for dynamic programs to use.

    A colouring may use the colours 1..colour_count and every precolour.
    """

    def __init__(
        self,
        graph: Graph,
        precolours: ArrayLike | None = None,
        colour_count: int = 1,
        decomposition: TreeDecomposition | None = None,
    ) -> None:
        if precolours is None:
            precolours = np.full(graph.vertex_count, FREE)
        colours = np.array(integers_within(precolours, FREE, INT32_MAX, "precolours"), dtype=np.int32)
        if colours.shape != (graph.vertex_count,):
            raise ValueError(f"expected {graph.vertex_count} precolours, one for each vertex, not {colours.shape}")
        if decomposition is not None and decomposition.bags.vertices.max(initial=-1) >= graph.vertex_count:
            raise ValueError("the decomposition has a vertex that the graph does not")
        self.graph = graph
        self.precolours = frozen(colours)
        self.colour_count = max(colour_count, int(colours.max(initial=1)))
        self.decomposition = decomposition

    def with_decomposition(self, decomposition: TreeDecomposition | None) -> "Instance":
        return Instance(self.graph, self.precolours, self.colour_count, decomposition)

    @cached_property
    def digest(self) -> str:
        """Equal for instances with the same graph and precolours, which have the same optimum."""
        return hashlib.sha256(self.graph.digest.encode() + self.precolours.tobytes()).hexdigest()[:32]
