"""A graph of black and red edges, whose vertices can be contracted in time linear in their degrees."""

from typing import NamedTuple

import numpy as np

from solvers.arrays import ByteArray, Int32Array, Int64Array
from solvers.compiling import kernel, step
from solvers.graph import Adjacency, degree

ContractionSequence = Int32Array

NO_EDGE, BLACK, RED = range(3)


class Trigraph(NamedTuple):
    """The arcs of v are `starts[v]` and the `degrees[v] - 1` after it. Arc a leads to `heads[a]`, has the colour
    `colours[a]`, and `twins[a]` leads back. A merged vertex gets new arcs after the first `used[0]`.

    `marks` is all NO_EDGE between operations.
    """

    starts: Int64Array
    degrees: Int64Array
    red_degrees: Int64Array
    heads: Int32Array
    colours: ByteArray
    twins: Int64Array
    used: Int64Array
    marks: ByteArray


@kernel
def new_trigraph(graph: Adjacency) -> Trigraph:
    count, arc_count = len(graph.offsets) - 1, len(graph.neighbours)
    # Two lists hold at most m + 1 arcs, so after closing the gaps there is room for many merged ones.
    room = 2 * arc_count + count
    trigraph = Trigraph(
        graph.offsets[:-1].copy(),
        np.zeros(count, np.int64),
        np.zeros(count, np.int64),
        np.empty(room, np.int32),
        np.full(room, BLACK, np.uint8),
        np.empty(room, np.int64),
        np.full(1, arc_count, np.int64),
        np.zeros(count, np.uint8),
    )
    for vertex in range(count):
        for index in range(degree(graph, vertex)):
            other = graph.neighbours[graph.offsets[vertex] + index]
            if other > vertex:
                _add_edge(trigraph, vertex, other, BLACK)
    return trigraph


@step
def arcs_of(trigraph: Trigraph, vertex: int) -> range:
    return range(trigraph.starts[vertex], trigraph.starts[vertex] + trigraph.degrees[vertex])


@step
def red_degrees_after(trigraph: Trigraph, vertex: int, other: int) -> tuple[int, int]:
    """What contracting the pair would give: the merged vertex's red degree, and the largest among those that rise."""
    marks = trigraph.marks
    for arc in arcs_of(trigraph, vertex):
        marks[trigraph.heads[arc]] = trigraph.colours[arc]
    marks[other] = NO_EDGE
    merged = risen = 0
    for arc in arcs_of(trigraph, other):
        head, colour = trigraph.heads[arc], trigraph.colours[arc]
        if head != vertex:
            merged += colour == RED or marks[head] != BLACK
            if colour == BLACK and marks[head] == NO_EDGE:
                risen = max(risen, trigraph.red_degrees[head] + 1)
            marks[head] = NO_EDGE
    for arc in arcs_of(trigraph, vertex):
        head = trigraph.heads[arc]
        merged += marks[head] != NO_EDGE
        if marks[head] == BLACK:
            risen = max(risen, trigraph.red_degrees[head] + 1)
        marks[head] = NO_EDGE
    return merged, risen


@kernel
def contract(trigraph: Trigraph, kept: int, dropped: int) -> None:
    """An edge of the merged vertex is black only if both had a black edge there."""
    neighbours = np.empty(trigraph.degrees[kept] + trigraph.degrees[dropped], np.int32)
    if trigraph.used[0] + len(neighbours) > len(trigraph.heads):
        _close_gaps(trigraph)
    count = 0
    for vertex in (kept, dropped):
        while trigraph.degrees[vertex]:
            head, colour = _remove_last_edge(trigraph, vertex)
            if head != kept and head != dropped:
                if trigraph.marks[head] == NO_EDGE:
                    neighbours[count] = head
                    count += 1
                # Counts the black edges: it reaches 3 only with one from each of the pair.
                trigraph.marks[head] = max(trigraph.marks[head], 1) + (colour == BLACK)

    trigraph.starts[kept] = trigraph.used[0]
    trigraph.used[0] += count
    for head in neighbours[:count]:
        _add_edge(trigraph, kept, head, BLACK if trigraph.marks[head] == 3 else RED)
        trigraph.marks[head] = NO_EDGE


@step
def _add_edge(trigraph: Trigraph, vertex: int, other: int, colour: int) -> None:
    arc, twin = arcs_of(trigraph, vertex).stop, arcs_of(trigraph, other).stop
    trigraph.heads[arc], trigraph.colours[arc], trigraph.twins[arc] = other, colour, twin
    trigraph.heads[twin], trigraph.colours[twin], trigraph.twins[twin] = vertex, colour, arc
    _count_arcs(trigraph, vertex, colour, 1)
    _count_arcs(trigraph, other, colour, 1)


@step
def _remove_last_edge(trigraph: Trigraph, vertex: int) -> tuple[int, int]:
    """Returns the other end and the colour."""
    arc = arcs_of(trigraph, vertex).stop - 1
    head, colour = trigraph.heads[arc], trigraph.colours[arc]
    _move_arc(trigraph, arcs_of(trigraph, head).stop - 1, trigraph.twins[arc])
    _count_arcs(trigraph, vertex, colour, -1)
    _count_arcs(trigraph, head, colour, -1)
    return head, colour


@step
def _count_arcs(trigraph: Trigraph, vertex: int, colour: int, change: int) -> None:
    trigraph.degrees[vertex] += change
    trigraph.red_degrees[vertex] += change * (colour == RED)


@kernel
def _close_gaps(trigraph: Trigraph) -> None:
    """Move all lists to the front, in the order in which they lie."""
    owners = np.full(trigraph.used[0], -1, np.int32)
    for vertex in range(len(trigraph.starts)):
        if trigraph.degrees[vertex]:
            owners[trigraph.starts[vertex]] = vertex
    used = 0
    for vertex in owners:
        if vertex >= 0:
            for arc in arcs_of(trigraph, vertex):
                _move_arc(trigraph, arc, used)
                used += 1
            trigraph.starts[vertex] = used - trigraph.degrees[vertex]
    trigraph.used[0] = used


@step
def _move_arc(trigraph: Trigraph, source: int, target: int) -> None:
    trigraph.heads[target], trigraph.colours[target] = trigraph.heads[source], trigraph.colours[source]
    trigraph.twins[target] = trigraph.twins[source]
    trigraph.twins[trigraph.twins[target]] = target
