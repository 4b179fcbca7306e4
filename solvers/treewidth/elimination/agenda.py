"""The queue of a greedy elimination, with the degrees and fills that it keeps up to date as the graph changes."""

from typing import NamedTuple

import numpy as np

from solvers.budget import Budget, expired
from solvers.compiler.arrays import BoolArray, Int32Array, Int64Array
from solvers.compiler.decorators import kernel, step
from solvers.graph import Adjacency, arcs, degree
from solvers.kernels.heap import Heap, heap_size, least, new_heap, pop_least, set_key
from solvers.kernels.randomness import RandomState, random_permutation


class Agenda(NamedTuple):
    """The heap holds the vertices that are left. A vertex's fill is the number of its non-adjacent pairs of neighbours,
    and is kept only if `by_fill`. Ties go to the lower degree, and then to the lower of the random ranks.

    `stale[:stale_count[0]]` are the vertices whose place in the heap is out of date.
    """

    by_fill: bool
    degrees: Int64Array
    fills: Int64Array
    ranks: Int32Array
    heap: Heap
    order: Int32Array
    is_stale: BoolArray
    stale: Int32Array
    stale_count: Int64Array


@kernel
def new_agenda(graph: Adjacency, by_fill: bool, random: RandomState, budget: Budget) -> Agenda:
    count = len(graph.offsets) - 1
    degrees, fills = np.empty(count, np.int64), np.zeros(count, np.int64)
    for vertex in range(count):
        degrees[vertex] = degree(graph, vertex)
    if by_fill:
        _count_fills(graph, fills, budget)
    ranks, order, stale = random_permutation(random, count), np.empty(count, np.int32), np.empty(count, np.int32)
    is_stale = np.zeros(count, np.bool_)
    agenda = Agenda(by_fill, degrees, fills, ranks, new_heap(count), order, is_stale, stale, np.zeros(1, np.int64))
    for vertex in range(count):
        touch(agenda, vertex)
    refresh(agenda)
    return agenda


@step
def remaining(agenda: Agenda) -> int:
    return heap_size(agenda.heap)


@step
def only_a_clique_remains(agenda: Agenda) -> bool:
    """The next vertex, by degree or by fill, is adjacent to all the others only if they are a clique."""
    return remaining(agenda) == 0 or agenda.degrees[least(agenda.heap)] == remaining(agenda) - 1


@step
def take_next(agenda: Agenda) -> int:
    position = len(agenda.order) - remaining(agenda)
    agenda.order[position] = pop_least(agenda.heap)
    return agenda.order[position]


@step
def note_new_edge(agenda: Agenda, vertex: int, other: int, common_neighbours: int) -> None:
    """Update both ends' degrees and fills. The caller lowers the fills of their common neighbours."""
    for end in (vertex, other):
        agenda.fills[end] += agenda.degrees[end] - common_neighbours
        agenda.degrees[end] += 1


@step
def note_lost_neighbour(agenda: Agenda, vertex: int, eliminated: int) -> None:
    """Update a neighbour of the eliminated vertex, whose neighbours must be a clique by now."""
    agenda.fills[vertex] -= agenda.degrees[vertex] - agenda.degrees[eliminated]
    agenda.degrees[vertex] -= 1
    touch(agenda, vertex)


@step
def touch(agenda: Agenda, vertex: int) -> None:
    if not agenda.is_stale[vertex]:
        agenda.is_stale[vertex] = True
        agenda.stale[agenda.stale_count[0]] = vertex
        agenda.stale_count[0] += 1


@step
def refresh(agenda: Agenda) -> None:
    for vertex in agenda.stale[: agenda.stale_count[0]]:
        agenda.is_stale[vertex] = False
        fill = agenda.fills[vertex] if agenda.by_fill else 0
        set_key(agenda.heap, vertex, fill, agenda.degrees[vertex] << 32 | agenda.ranks[vertex])
    agenda.stale_count[0] = 0


@kernel
def _count_fills(graph: Adjacency, fills: Int64Array, budget: Budget) -> None:
    """Count all pairs of neighbours less the triangles. Following edges only towards higher degree takes O(m^1.5)."""
    offsets, higher = np.zeros(len(fills) + 1, np.int64), np.empty(len(graph.neighbours) // 2, np.int32)
    for vertex in range(len(fills)):
        fills[vertex] = degree(graph, vertex) * (degree(graph, vertex) - 1) // 2
        offsets[vertex + 1] = offsets[vertex]
        for arc in arcs(graph, vertex):
            other = graph.neighbours[arc]
            if degree(graph, other) << 32 | other > degree(graph, vertex) << 32 | vertex:
                higher[offsets[vertex + 1]] = other
                offsets[vertex + 1] += 1

    marks = np.full(len(fills), -1, np.int32)
    for vertex in range(len(fills)):
        if vertex % 16 == 0 and expired(budget):
            return
        for arc in range(offsets[vertex], offsets[vertex + 1]):
            marks[higher[arc]] = vertex
        for arc in range(offsets[vertex], offsets[vertex + 1]):
            triangles = 0
            for onward in range(offsets[higher[arc]], offsets[higher[arc] + 1]):
                closes = marks[higher[onward]] == vertex
                fills[higher[onward]] -= closes
                triangles += closes
            fills[vertex] -= triangles
            fills[higher[arc]] -= triangles
