"""Estimates what it costs the rest of the graph if a vertex is blocked, by belief propagation.

A vertex tells each neighbour how much it would add if that neighbour did not exist: its weight less what its other
neighbours tell it, or nothing. On a tree that is exact. Softening the maximum helps it to settle on other graphs.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvers.budget import Budget, expired
from solvers.compiler.arrays import Int64Array
from solvers.compiler.decorators import kernel, step
from solvers.graph import Adjacency, arcs

_SOFTNESS = 0.06  # As a share of the mean weight. A softer maximum settles more easily, but blurs the prices.
_PASSES, _DAMPING = 30, 0.3  # Keeping part of a message damps oscillation. It need not settle, so passes are fixed.


class Beliefs(NamedTuple):
    """`told[a]` is what an arc's tail tells its head. `surplus[v]` is v's weight less all that it is told."""

    told: NDArray[np.float64]
    surplus: NDArray[np.float64]
    temperature: float


@kernel
def propagate(graph: Adjacency, weights: Int64Array, budget: Budget) -> Beliefs:
    count = len(weights)
    told, surplus = np.zeros(len(graph.neighbours)), np.empty(count)
    temperature = _SOFTNESS * (weights.sum() + 1) / (count + 1)
    opposite, ends = np.empty(len(told), np.int64), graph.offsets.copy()
    for vertex in range(count):
        surplus[vertex] = weights[vertex]
        for arc in arcs(graph, vertex):
            opposite[arc] = ends[graph.neighbours[arc]]
            ends[graph.neighbours[arc]] += 1
    for turn in range(_PASSES * count):
        if turn % 64 == 0 and expired(budget):
            break
        for arc in arcs(graph, turn % count):
            change = (1 - _DAMPING) * (softened(surplus[turn % count] + told[opposite[arc]], temperature) - told[arc])
            told[arc] += change
            surplus[graph.neighbours[arc]] -= change
    return Beliefs(told, surplus, temperature)


@step
def softened(gain: float, temperature: float) -> float:
    """Return max(gain, 0) with its corner rounded off."""
    return max(gain, 0.0) + temperature * float(np.log(1 + np.exp(-abs(gain) / temperature)))
