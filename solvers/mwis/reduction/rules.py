"""Rules that keep an optimum (Lamm, Schulz, Strash, Williger and Zhang 2019), applied until none does.

A vertex without weight goes. So does one that a neighbour can always replace, even at the cost of that neighbour's
other neighbours. A vertex is set aside if it outweighs its neighbours together, or if they form a clique; they then
lose its weight. It is taken later, if it is still free.
"""

from typing import NamedTuple

import numpy as np

from solvers.budget import Budget, expired
from solvers.compiler.arrays import BoolArray, Int32Array, Int64Array
from solvers.compiler.decorators import kernel, step
from solvers.graph import Adjacency, arcs, degree, has_edge
from solvers.mwis.greedy import is_free

# Above this degree a vertex is looked at only once, and compared with no neighbour: that could take quadratic time.
_HUB = 256


class Reduced(NamedTuple):
    """The vertices that are left have a weight above 0. Their optimum is `gain` below the graph's."""

    weights: Int64Array
    set_aside: Int32Array
    gain: int


class _State(NamedTuple):
    """`queue` is a ring, with its start and length in `ends`."""

    weights: Int64Array
    queue: Int32Array
    is_queued: BoolArray
    ends: Int64Array


@kernel
def reduce_graph(graph: Adjacency, weights: Int64Array, budget: Budget) -> Reduced:
    count = len(weights)
    state = _State(weights.copy(), np.empty(count, np.int32), np.zeros(count, np.bool_), np.zeros(2, np.int64))
    for vertex in range(count):
        _enqueue(state, vertex)
    set_aside, live, size, gain, turns = np.empty(count, np.int32), np.empty(count, np.int32), 0, 0, 0
    while state.ends[1] and not (turns % 64 == 0 and expired(budget)):
        vertex, turns = state.queue[state.ends[0]], turns + 1
        state.ends[0], state.ends[1], state.is_queued[vertex] = (state.ends[0] + 1) % count, state.ends[1] - 1, False
        weight, left, around = state.weights[vertex], 0, 0
        if weight == 0:
            continue
        for arc in arcs(graph, vertex):
            live[left], around = graph.neighbours[arc], around + state.weights[graph.neighbours[arc]]
            left += state.weights[live[left]] > 0
        if weight < around and (left > _HUB or not _remove_dominated(graph, state, vertex, live[:left])):
            continue
        set_aside[size], size, gain, state.weights[vertex] = vertex, size + 1, gain + weight, 0
        for other in live[:left]:
            _lighten(graph, state, other, weight)
    return Reduced(state.weights, set_aside[:size], gain)


@kernel
def restore(graph: Adjacency, set_aside: Int32Array, chosen: BoolArray) -> None:
    """Add the free vertices of `set_aside` to an independent set of what was left, which gains at least `gain`."""
    for vertex in set_aside[::-1]:
        chosen[vertex] = is_free(graph, chosen, vertex)


@step
def _remove_dominated(graph: Adjacency, state: _State, vertex: int, neighbours: Int32Array) -> bool:
    """Remove the neighbours that the vertex can always replace, and return whether the neighbours form a clique."""
    is_clique = True
    for other in neighbours:
        spare, index = state.weights[vertex] - state.weights[other], 0
        while index < len(neighbours) and (spare >= 0 or is_clique):
            if neighbours[index] != other and not has_edge(graph, other, neighbours[index]):
                spare, is_clique = spare - state.weights[neighbours[index]], False
            index += 1
        if spare >= 0:
            _lighten(graph, state, other, state.weights[other])
    return is_clique


@step
def _lighten(graph: Adjacency, state: _State, vertex: int, weight: int) -> None:
    if state.weights[vertex] == 0:
        return
    state.weights[vertex] = max(state.weights[vertex] - weight, 0)
    if degree(graph, vertex) <= _HUB:
        _enqueue(state, vertex)
    if degree(graph, vertex) <= _HUB or state.weights[vertex] == 0:
        for arc in arcs(graph, vertex):
            if degree(graph, graph.neighbours[arc]) <= _HUB:
                _enqueue(state, graph.neighbours[arc])


@step
def _enqueue(state: _State, vertex: int) -> None:
    if state.weights[vertex] and not state.is_queued[vertex]:
        state.queue[(state.ends[0] + state.ends[1]) % len(state.queue)], state.is_queued[vertex] = vertex, True
        state.ends[1] += 1
