"""Simulated annealing whose one move takes a vertex in and throws its neighbours out."""

import numpy as np

from solvers.budget import Budget, expired
from solvers.compiler.arrays import BoolArray, Int64Array
from solvers.compiler.decorators import kernel, step
from solvers.graph import Adjacency, arcs
from solvers.kernels.randomness import RandomState, random_below

# As shares of the mean weight.
_HOT, _COLD = 0.35, 0.02
_LOSSES = 4096


@kernel
def anneal(
    graph: Adjacency, weights: Int64Array, start: BoolArray, sweeps: int, random: RandomState, budget: Budget
) -> tuple[BoolArray, int]:
    """The heaviest set at the end of any sweep, and the work done. Without budget it ends with two cold sweeps."""
    count = len(weights)
    chosen, best, blocked = np.zeros(count, np.bool_), start.copy(), np.zeros(count, np.int64)
    value = work = 0
    for vertex in range(count):
        if start[vertex]:
            value += _flip(graph, weights, chosen, blocked, vertex)
    best_value, mean, losses = value, weights.sum() / max(count, 1), np.empty(_LOSSES)
    for index in range(_LOSSES):
        losses[index] = -np.log((index + 0.5) / _LOSSES)
    sweep = checked = 0
    while sweep < sweeps + 2:
        temperature = mean * _HOT * (_COLD / _HOT) ** (sweep / sweeps) if sweep < sweeps else 0.0
        for vertex in range(count):
            loss = blocked[vertex] - weights[vertex]
            if chosen[vertex] or loss > 9 * temperature or loss > temperature * losses[random_below(random, _LOSSES)]:
                continue
            for arc in arcs(graph, vertex):
                if chosen[graph.neighbours[arc]]:
                    value += _flip(graph, weights, chosen, blocked, graph.neighbours[arc])
                    work += 5 + len(arcs(graph, graph.neighbours[arc])) // 4
            value += _flip(graph, weights, chosen, blocked, vertex)
            work += 5 + len(arcs(graph, vertex)) // 2
        if value > best_value:
            best, best_value = chosen.copy(), value
        sweep, work = sweep + 1, work + count + 10
        if work > checked + 10_000:
            checked, sweep = work, max(sweep, sweeps) if expired(budget) else sweep
    return best, work


@step
def _flip(graph: Adjacency, weights: Int64Array, chosen: BoolArray, blocked: Int64Array, vertex: int) -> int:
    """`blocked[v]` is the weight of v's chosen neighbours. Returns the change in weight."""
    change = -weights[vertex] if chosen[vertex] else weights[vertex]
    chosen[vertex] = not chosen[vertex]
    for arc in arcs(graph, vertex):
        blocked[graph.neighbours[arc]] += change
    return change
