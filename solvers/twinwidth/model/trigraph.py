"""A graph of black and red edges, whose vertices can be contracted in time linear in their degrees."""

from typing import NamedTuple

import numpy as np

from solvers.compiler.arrays import ByteArray, Int32Array, Int64Array
from solvers.compiler.decorators import kernel, step
from solvers.graph import Adjacency, arcs

ContractionSequence = Int32Array

BLACK, RED = range(2)  # The colours of edges. As a number, a colour is what the edge adds to a red degree.
UNMARKED = 2  # A mark is either a colour or this.
_USED, _CONTRACTED = range(2)  # The indices into `Trigraph.counters`.


class Trigraph(NamedTuple):
    """The arcs of v are `starts[v]` and the `degrees[v] - 1` after it. `codes` has twice an arc's head plus its colour,
    and `twins` the place of the reverse arc in the head's list. A merged vertex gets new arcs after those in use.

    `sequence` records the contractions, and `peaks` the largest red degree that each made or raised.
    `marks` is all UNMARKED between operations.
    """

    starts: Int64Array
    degrees: Int32Array
    red_degrees: Int32Array
    codes: Int32Array
    twins: Int32Array
    marks: ByteArray
    places: Int32Array
    sequence: ContractionSequence
    peaks: Int32Array
    counters: Int64Array


@kernel
def new_trigraph(graph: Adjacency) -> Trigraph:
    count = len(graph.offsets) - 1
    trigraph = _without_edges(count, len(graph.neighbours))
    for vertex in range(count):
        trigraph.starts[vertex] = graph.offsets[vertex]
        for arc in arcs(graph, vertex):
            # The lists ascend, so a head meets its tails in the order in which it lists them.
            head = graph.neighbours[arc]
            trigraph.codes[arc], trigraph.twins[arc] = 2 * head + BLACK, trigraph.degrees[head]
            trigraph.degrees[head] += 1
    return trigraph


@kernel
def compacted(trigraph: Trigraph, vertices: Int32Array) -> Trigraph:
    """Copy the trigraph without its history, numbering `vertices[i]` as i. They must include all that have edges."""
    arc_count = 0
    for index in range(len(vertices)):
        trigraph.places[vertices[index]] = index
        arc_count += trigraph.degrees[vertices[index]]
    copy, used = _without_edges(len(vertices), arc_count), 0
    for index in range(len(vertices)):
        vertex = vertices[index]
        copy.starts[index], copy.degrees[index] = used, trigraph.degrees[vertex]
        copy.red_degrees[index] = trigraph.red_degrees[vertex]
        for arc in arcs_of(trigraph, vertex):
            copy.codes[used] = 2 * trigraph.places[head_of(trigraph, arc)] + colour_of(trigraph, arc)
            copy.twins[used] = trigraph.twins[arc]
            used += 1
    return copy


@kernel
def _without_edges(count: int, arc_count: int) -> Trigraph:
    # A list is shorter than the number of vertices, so after closing the gaps there is room for a merged one.
    room = 2 * (arc_count + count)
    trigraph = Trigraph(
        np.zeros(count, np.int64),
        np.zeros(count, np.int32),
        np.zeros(count, np.int32),
        np.empty(room, np.int32),
        np.empty(room, np.int32),
        np.full(count, UNMARKED, np.uint8),
        np.empty(count, np.int32),
        np.empty((max(count - 1, 0), 2), np.int32),
        np.empty(max(count - 1, 0), np.int32),
        np.zeros(2, np.int64),
    )
    trigraph.counters[_USED] = arc_count
    return trigraph


def history(trigraph: Trigraph) -> tuple[ContractionSequence, Int32Array]:
    """Return the contractions so far, and their peaks."""
    count = trigraph.counters[_CONTRACTED]
    return trigraph.sequence[:count], trigraph.peaks[:count]


@step
def contractions_made(trigraph: Trigraph) -> int:
    return trigraph.counters[_CONTRACTED]


@step
def arcs_of(trigraph: Trigraph, vertex: int) -> range:
    return range(trigraph.starts[vertex], trigraph.starts[vertex] + trigraph.degrees[vertex])


@step
def head_of(trigraph: Trigraph, arc: int) -> int:
    return trigraph.codes[arc] >> 1


@step
def colour_of(trigraph: Trigraph, arc: int) -> int:
    return trigraph.codes[arc] & 1


@step
def mark_neighbours(trigraph: Trigraph, vertex: int) -> None:
    """Mark each neighbour with the colour of its edge to the vertex."""
    for arc in arcs_of(trigraph, vertex):
        trigraph.marks[head_of(trigraph, arc)] = colour_of(trigraph, arc)


@step
def unmark_neighbours(trigraph: Trigraph, vertex: int) -> None:
    for arc in arcs_of(trigraph, vertex):
        trigraph.marks[head_of(trigraph, arc)] = UNMARKED


@step
def contract(trigraph: Trigraph, kept: int, dropped: int) -> None:
    """An edge of the merged vertex is black only if both had a black edge there."""
    if trigraph.counters[_USED] + len(trigraph.starts) > len(trigraph.codes):
        _close_gaps(trigraph)
    marks, start = trigraph.marks, trigraph.counters[_USED]
    for arc in arcs_of(trigraph, dropped):
        marks[head_of(trigraph, arc)] = colour_of(trigraph, arc)
        trigraph.places[head_of(trigraph, arc)] = arc - trigraph.starts[dropped]
    marks[kept] = UNMARKED

    peak = reds = 0
    for arc in arcs_of(trigraph, kept):
        head, colour = head_of(trigraph, arc), RED
        if head != dropped:
            if marks[head] != UNMARKED:
                colour = colour_of(trigraph, arc) | marks[head]
                _remove_arc(trigraph, head, trigraph.twins[trigraph.starts[dropped] + trigraph.places[head]])
                marks[head] = UNMARKED
            peak = max(peak, _hand_over(trigraph, arc, kept, start, colour))
            reds += colour
    for arc in arcs_of(trigraph, dropped):
        if marks[head_of(trigraph, arc)] != UNMARKED:
            marks[head_of(trigraph, arc)] = UNMARKED
            peak = max(peak, _hand_over(trigraph, arc, kept, start, RED))
            reds += 1

    trigraph.starts[kept], trigraph.degrees[kept] = start, trigraph.counters[_USED] - start
    trigraph.red_degrees[kept], trigraph.degrees[dropped], trigraph.red_degrees[dropped] = reds, 0, 0
    moment = contractions_made(trigraph)
    trigraph.sequence[moment, 0], trigraph.sequence[moment, 1], trigraph.peaks[moment] = kept, dropped, max(peak, reds)
    trigraph.counters[_CONTRACTED] += 1


@step
def _hand_over(trigraph: Trigraph, arc: int, kept: int, start: int, colour: int) -> int:
    """Append the arc to the new list at `start`. Return the head's red degree if the edge turned red, or else 0."""
    head, new = head_of(trigraph, arc), trigraph.counters[_USED]
    twin = trigraph.starts[head] + trigraph.twins[arc]
    trigraph.codes[new], trigraph.twins[new] = 2 * head + colour, trigraph.twins[arc]
    trigraph.codes[twin], trigraph.twins[twin] = 2 * kept + colour, new - start
    trigraph.counters[_USED] += 1
    rise = colour - colour_of(trigraph, arc)
    trigraph.red_degrees[head] += rise
    return rise * trigraph.red_degrees[head]


@step
def _remove_arc(trigraph: Trigraph, vertex: int, place: int) -> None:
    """Remove an arc from the vertex's list, whose last arc takes its place."""
    arc, last = trigraph.starts[vertex] + place, arcs_of(trigraph, vertex).stop - 1
    trigraph.red_degrees[vertex] -= colour_of(trigraph, arc)
    trigraph.degrees[vertex] -= 1
    trigraph.codes[arc], trigraph.twins[arc] = trigraph.codes[last], trigraph.twins[last]
    trigraph.twins[trigraph.starts[head_of(trigraph, arc)] + trigraph.twins[arc]] = place


@kernel
def _close_gaps(trigraph: Trigraph) -> None:
    """Move all lists to the front, in the order in which they lie."""
    owners = np.full(trigraph.counters[_USED], -1, np.int32)
    for vertex in range(len(trigraph.starts)):
        if trigraph.degrees[vertex]:
            owners[trigraph.starts[vertex]] = vertex
    used = 0
    for vertex in owners:
        if vertex >= 0:
            for arc in arcs_of(trigraph, vertex):
                trigraph.codes[used], trigraph.twins[used] = trigraph.codes[arc], trigraph.twins[arc]
                used += 1
            trigraph.starts[vertex] = used - trigraph.degrees[vertex]
    trigraph.counters[_USED] = used
