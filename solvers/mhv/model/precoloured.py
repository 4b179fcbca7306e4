"""An MHV instance as kernels see it, with its colours renumbered from 0."""

from typing import NamedTuple

import numpy as np

from solvers.compiler.arrays import Int32Array
from solvers.compiler.decorators import kernel, step
from solvers.decomposition import TreeDecomposition
from solvers.graph import Adjacency, Graph, arcs
from solvers.instance import FREE, Instance

Colouring = Int32Array

NO_COLOUR, MIXED = FREE, -2  # A set of colours combines to its one colour, or to these if it has none or several.


class Precoloured(NamedTuple):
    """`demands[v]` combines the precolours of v and its neighbours, and v can be happy only in that colour.

    Colour c stands for `palette[c]`. Only precolours are in the palette, since no other colour can make more happy.
    """

    graph: Adjacency
    fixed: Int32Array
    demands: Int32Array
    palette: Int32Array


class Part(Instance):
    """The reductions leave such parts. The demands also stand for the precoloured vertices that were dropped."""

    def __init__(
        self, graph: Graph, precolours: Int32Array, demands: Int32Array, decomposition: TreeDecomposition | None = None
    ) -> None:
        super().__init__(graph, precolours, decomposition=decomposition)
        self.demands = demands

    def with_decomposition(self, decomposition: TreeDecomposition | None) -> "Part":
        return Part(self.graph, self.precolours, self.demands, decomposition)


def precoloured(instance: Instance) -> Precoloured:
    graph, fixed = instance.graph.adjacency, instance.precolours
    demands = instance.demands if isinstance(instance, Part) else _demands(graph, fixed)
    palette = np.unique(demands[demands >= 0] if isinstance(instance, Part) else fixed[fixed >= 0])
    if len(palette) == 0:
        palette = np.zeros(1, np.int32) if isinstance(instance, Part) else np.ones(1, np.int32)
    return Precoloured(graph, _renumbered(fixed, palette), _renumbered(demands, palette), palette)


def _renumbered(colours: Int32Array, palette: Int32Array) -> Int32Array:
    return np.where(colours < 0, colours, np.searchsorted(palette, colours)).astype(np.int32)


@step
def combine(so_far: int, colour: int) -> int:
    """Combine two colours, either of which may be NO_COLOUR or MIXED. Two different colours give MIXED."""
    if so_far == NO_COLOUR:
        return colour
    return so_far if allows(colour, so_far) else MIXED


@step
def allows(demand: int, colour: int) -> bool:
    return (demand == NO_COLOUR) | (demand == colour)


@step
def colours_for(problem: Precoloured, vertex: int) -> range:
    fixed = problem.fixed[vertex]
    return range(max(fixed, 0), len(problem.palette) if fixed == FREE else fixed + 1)


@kernel
def _demands(graph: Adjacency, fixed: Int32Array) -> Int32Array:
    demands = fixed.copy()
    for vertex in range(len(fixed)):
        if fixed[vertex] != FREE:
            for arc in arcs(graph, vertex):
                demands[graph.neighbours[arc]] = combine(demands[graph.neighbours[arc]], fixed[vertex])
    return demands
