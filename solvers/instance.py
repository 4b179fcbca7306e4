"""What a solver is given: a graph, and the data that some problems put on it."""

import hashlib
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from solvers.compiler.arrays import INT32_MAX, Int64Array, frozen, integers_within
from solvers.decomposition import TreeDecomposition
from solvers.graph import Graph

FREE = -1  # The precolour of a vertex that has none.
MOST_WEIGHT = 2**53  # Floating point holds every sum exactly if all weights together are at most this.


class Instance:
    """A graph, with a precolour and a weight for each vertex, and perhaps a decomposition for dynamic programs.

    By default every vertex is FREE and weighs 1. A colouring may use the colours 1..colour_count and every precolour.
    """

    def __init__(
        self,
        graph: Graph,
        precolours: ArrayLike | None = None,
        colour_count: int = 1,
        decomposition: TreeDecomposition | None = None,
        weights: ArrayLike | None = None,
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
        self._weights = None if weights is None else _checked_weights(weights, graph.vertex_count)

    @cached_property
    def weights(self) -> Int64Array:
        return frozen(np.ones(self.graph.vertex_count, np.int64)) if self._weights is None else self._weights

    @property
    def is_weighted(self) -> bool:
        return self._weights is not None

    def with_decomposition(self, decomposition: TreeDecomposition | None) -> "Instance":
        return Instance(self.graph, self.precolours, self.colour_count, decomposition, self._weights)

    @cached_property
    def digest(self) -> str:
        """Return a hash that is equal for instances with the same graph, precolours and weights."""
        weights = self.weights.tobytes() if self.is_weighted else b""
        return hashlib.sha256(self.graph.digest.encode() + self.precolours.tobytes() + weights).hexdigest()[:32]


def _checked_weights(weights: ArrayLike, count: int) -> Int64Array | None:
    """Return the weights as a frozen array, or None if all are 1."""
    array = np.array(integers_within(weights, 0, MOST_WEIGHT, "weights"), dtype=np.int64)
    if array.shape != (count,):
        raise ValueError(f"expected {count} weights, one for each vertex, not {array.shape}")
    # The rough sum shows that the exact one cannot overflow.
    if array.sum(dtype=float) > 2 * MOST_WEIGHT or array.sum() > MOST_WEIGHT:
        raise ValueError(f"the weights add up to more than {MOST_WEIGHT:,}")
    return None if (array == 1).all() else frozen(array)
