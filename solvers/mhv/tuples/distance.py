"""How far apart two tuples of a join are (section 5.5), and the nearest inner tuple for each outer one."""

from typing import Literal, get_args

import numpy as np

from solvers.budget import Budget, expired
from solvers.compiler.arrays import Int32Array
from solvers.compiler.decorators import kernel, step
from solvers.graph import arcs
from solvers.mhv.tuples.search import TupleSearch, is_among, is_forgotten
from solvers.mhv.tuples.tuples import H, Tuples, commitment_of

Distance = Literal[
    "uniform", "any-outside", "any-border", "any-forgotten", "count-outside", "count-border", "count-forgotten"
]
# Kernels take the parameter `distance` as its position.
UNIFORM, ANY_OUTSIDE, ANY_BORDER, _, COUNT_OUTSIDE, COUNT_BORDER, _ = range(len(get_args(Distance)))


@kernel
def distance_weights(search: TupleSearch, bag: Int32Array, first_generation: int) -> Int32Array:
    """Weigh each vertex of the bag, which must be indexed. A neighbour outside it is in the border or forgotten."""
    graph, rule = search.problem.graph, search.rules.distance
    weights = np.empty(len(bag), np.int32)
    for slot in range(len(bag)):
        outside = forgotten = 0
        for arc in arcs(graph, bag[slot]):
            outside += not is_among(search, bag, graph.neighbours[arc])
            forgotten += is_forgotten(search, first_generation, graph.neighbours[arc])
        if rule in (ANY_OUTSIDE, COUNT_OUTSIDE):
            counted = outside
        elif rule in (ANY_BORDER, COUNT_BORDER):
            counted = outside - forgotten
        else:
            counted = forgotten
        weights[slot] = 1 if rule == UNIFORM else counted if rule >= COUNT_OUTSIDE else min(counted, 1)
    return weights


@kernel
def nearest_rows(outer: Tuples, inner: Tuples, weights: Int32Array, budget: Budget) -> Int32Array:
    """A vertex's weight counts once if its colours differ, and once if only one of the tuples labels it H."""
    # A slot in which all inner tuples agree adds the same to every distance, and in a wide bag most slots do.
    slots = np.empty(len(weights), np.int32)
    count = 0
    for slot in range(len(weights)):
        if weights[slot] and _varies(inner.cells, slot):
            slots[count] = slot
            count += 1
    columns = np.empty((count, len(inner.scores)), np.int32)
    for index in range(count):
        for row in range(len(inner.scores)):
            columns[index, row] = inner.cells[row, slots[index]]

    nearest = np.zeros(len(outer.scores), np.int32)
    distances = np.empty(len(inner.scores), np.int32)
    for row in range(len(nearest)):
        if expired(budget):
            break
        _measure(outer.cells[row], slots, columns, weights, distances)
        nearest[row] = _best_of_nearest(inner, distances)
    return nearest


@step
def _varies(cells: Int32Array, slot: int) -> bool:
    differences = 0
    for row in range(len(cells)):
        differences |= cells[row, slot] ^ cells[0, slot]
    return commitment_of(differences) != 0


@step
def _measure(cells: Int32Array, slots: Int32Array, columns: Int32Array, weights: Int32Array, out: Int32Array) -> None:
    for row in range(len(out)):
        out[row] = 0
    for index in range(len(columns)):
        cell, weight, column = cells[slots[index]], weights[slots[index]], columns[index]
        for row in range(len(out)):
            difference = column[row] ^ cell
            out[row] += (weight if difference > 3 else 0) + (weight if difference & H else 0)


@step
def _best_of_nearest(inner: Tuples, distances: Int32Array) -> int:
    least = distances[0]
    for row in range(len(distances)):
        least = min(least, distances[row])
    best = -1
    for row in range(len(distances)):
        if distances[row] == least and (best < 0 or inner.scores[row] > inner.scores[best]):
            best = row
    return best
