"""Ever larger and better balanced vertex cuts from one incremental flow: the core of Hamann and Strasser's FlowCutter.

Two sides grow from a source and a target. The smaller one takes in all that it reaches in the residual graph, and then
pierces its cut by taking one vertex of that too. Reaching a cut of c vertices costs O(cm).

Each vertex carries one unit. Seen from a side it has a near half, at which paths from that side enter, and a far half,
from which they leave. One side's near half is the other's far half.
"""

from typing import NamedTuple

import numpy as np

from solvers.budget import Budget, expired
from solvers.compiler.arrays import INT32_MAX, Int32Array, Int64Array
from solvers.compiler.decorators import kernel, step
from solvers.decomposition import Bags
from solvers.graph import Adjacency, arcs
from solvers.kernels.bags import copy_into, with_length
from solvers.kernels.subgraphs import OUTSIDE, breadth_first

_NONE, _TERMINAL = OUTSIDE, -2  # In place of a vertex: there is none, or the path ends at a terminal.
_SETTLED = INT32_MAX  # This mark is later than every epoch, so it never expires.
_EPOCH, _QUEUED, _FRONTIER, _INSIDE, _SCANNED = range(5)  # The indices into `Side.counts`.


class Cuts(NamedTuple):
    """Cut i leaves `smaller_sides[i]` vertices on its smaller side. Both that and the cuts' sizes rise."""

    vertices: Bags
    smaller_sides: Int64Array
    work: int
    """The work is in rough nanoseconds, which are counted and not timed."""


class Side(NamedTuple):
    """A half is reached if its mark is at least the epoch, and part of the side for good if that is _SETTLED.

    The frontier lists the vertices whose near half alone is settled. `feeders[v]` is v's neighbour towards this side
    on its flow path. A search entered v's near half from `entered_from[v]`, and its far half from `left_through[v]`.
    """

    near: Int32Array
    far: Int32Array
    feeders: Int32Array
    entered_from: Int32Array
    left_through: Int32Array
    queue: Int32Array
    frontier: Int32Array
    distances: Int32Array
    counts: Int64Array


@kernel
def flow_cuts(graph: Adjacency, source: int, target: int, least_side: int, most_size: int, budget: Budget) -> Cuts:
    """Return the cuts of at most `most_size` vertices between two non-adjacent vertices of a connected graph.

    The search ends early once no later cut can have a lower ratio of its size to its smaller side than a cut already
    found whose smaller side has at least `least_side` vertices.
    """
    count = len(graph.offsets) - 1
    own, other = _new_side(graph, source), _new_side(graph, target)
    vertices, offsets, smaller_sides = np.empty(0, np.int32), np.zeros(count + 1, np.int64), np.zeros(count, np.int64)
    found = flow = new_from = 0
    while not expired(budget):
        flow += _saturate(graph, own, other, new_from, most_size - flow, budget)
        if flow > most_size or expired(budget):
            break
        if _reach(other) < _reach(own):
            own, other = other, own
        _settle_reached(graph, own)

        smaller_side = min(own.counts[_INSIDE], count - flow - own.counts[_INSIDE])
        if found == 0 or smaller_side > smaller_sides[found - 1]:
            found += found == 0 or offsets[found] - offsets[found - 1] < flow
            offsets[found], smaller_sides[found - 1] = offsets[found - 1] + flow, smaller_side
            vertices = with_length(vertices, offsets[found])
            copy_into(own.frontier[:flow], vertices[offsets[found - 1] :])
            if smaller_side >= least_side:
                most_size = min(most_size, flow * count // (2 * smaller_side))

        pierced = _choose_piercing(own, other)
        if pierced == _NONE or 2 * own.counts[_INSIDE] + flow + 1 >= count:
            break
        new_from = own.counts[_FRONTIER]
        _settle(graph, own, pierced)
    scans = own.counts[_SCANNED] + other.counts[_SCANNED] + 4 * count
    work = scans * (35 + len(graph.neighbours) // count)
    return Cuts(Bags(offsets[: found + 1], vertices[: offsets[found]]), smaller_sides[:found], work)


@kernel
def _new_side(graph: Adjacency, terminal: int) -> Side:
    rows = np.full((8, len(graph.offsets) - 1), _NONE, np.int32)
    side = Side(rows[0], rows[1], rows[2], rows[3], rows[4], rows[5], rows[6], rows[7], np.zeros(5, np.int64))
    breadth_first(graph, terminal, side.distances, side.queue)
    side.near[terminal] = _SETTLED
    _settle(graph, side, terminal)
    return side


@step
def _reach(side: Side) -> int:
    return side.counts[_INSIDE] + side.counts[_QUEUED]


@step
def _saturate(graph: Adjacency, own: Side, other: Side, new_from: int, most: int, budget: Budget) -> int:
    """Augment until the flow is maximal or has risen by more than `most`, and bring both sides' reach up to date."""
    added = 0
    while added <= most:
        end = _search(graph, own, other, new_from if added == 0 else 0)
        if end == _NONE or expired(budget):
            break
        _augment(own, other, end)
        _forget_reach(own)
        added += 1
    if added:
        _forget_reach(other)
        _search(graph, other, own, 0)
    return added


@step
def _forget_reach(side: Side) -> None:
    side.counts[_EPOCH] += 1
    side.counts[_QUEUED] = 0


@step
def _search(graph: Adjacency, own: Side, other: Side, new_from: int) -> int:
    """Search on from `frontier[new_from:]` with an empty queue. Return a vertex next to the other side, or _NONE.

    It goes breadth first, but follows any step towards the other terminal at once. That mostly finds a path after
    seeing little else.
    """
    epoch, queued = own.counts[_EPOCH], 0
    for vertex in own.frontier[new_from : own.counts[_FRONTIER]]:
        queued = _enter(own, vertex, _TERMINAL, epoch, queued)
    scanned = 0
    while scanned < queued:
        vertex, first_new = own.queue[scanned], queued
        scanned += 1
        if other.near[vertex] == _SETTLED:
            own.counts[_SCANNED] += scanned
            return vertex
        if own.near[vertex] < epoch:
            own.near[vertex] = epoch
            queued = _enter(own, vertex, vertex, epoch, queued)
        for arc in arcs(graph, vertex):
            neighbour = graph.neighbours[arc]
            if own.near[neighbour] < epoch:
                own.near[neighbour] = epoch
                queued = _enter(own, neighbour, vertex, epoch, queued)
        for index in range(first_new, queued):
            if other.distances[own.queue[index]] < other.distances[vertex]:
                own.queue[scanned], own.queue[index] = own.queue[index], own.queue[scanned]
                break
    own.counts[_QUEUED] = queued
    own.counts[_SCANNED] += scanned
    return _NONE


@step
def _enter(own: Side, vertex: int, origin: int, epoch: int, queued: int) -> int:
    """From a near half, the only way on is through the vertex if that is free, and else back along its flow."""
    own.entered_from[vertex] = origin
    onward = vertex if own.feeders[vertex] == _NONE else own.feeders[vertex]
    if onward == _TERMINAL or own.far[onward] >= epoch:
        return queued
    own.far[onward], own.left_through[onward], own.queue[queued] = epoch, vertex, onward
    return queued + 1


@step
def _augment(own: Side, other: Side, end: int) -> None:
    other.feeders[end] = _TERMINAL
    while end != _TERMINAL:
        vertex = own.left_through[end]
        end = own.entered_from[vertex]
        if end == vertex:
            own.feeders[vertex] = other.feeders[vertex] = _NONE
        else:
            own.feeders[vertex] = end
            if end != _TERMINAL:
                other.feeders[end] = vertex


@step
def _settle(graph: Adjacency, side: Side, vertex: int) -> None:
    side.far[vertex] = _SETTLED
    side.counts[_INSIDE] += 1
    for arc in arcs(graph, vertex):
        if side.near[graph.neighbours[arc]] != _SETTLED:
            side.near[graph.neighbours[arc]] = _SETTLED
            side.frontier[side.counts[_FRONTIER]] = graph.neighbours[arc]
            side.counts[_FRONTIER] += 1


@step
def _settle_reached(graph: Adjacency, side: Side) -> None:
    """Add all that the last search reached to the side, whose frontier is then a minimum cut."""
    for vertex in side.queue[: side.counts[_QUEUED]]:
        side.near[vertex] = _SETTLED
    for vertex in side.queue[: side.counts[_QUEUED]]:
        _settle(graph, side, vertex)
    kept = 0
    for vertex in side.frontier[: side.counts[_FRONTIER]]:
        side.frontier[kept] = vertex
        kept += side.far[vertex] != _SETTLED
    side.counts[_FRONTIER], side.counts[_QUEUED] = kept, 0


@step
def _choose_piercing(own: Side, other: Side) -> int:
    """Return the frontier vertex that lies most on this side, preferring those that open no augmenting path."""
    chosen, best = _NONE, -(1 << 62)
    for vertex in own.frontier[: own.counts[_FRONTIER]]:
        score = other.distances[vertex] - own.distances[vertex] - (other.near[vertex] >= other.counts[_EPOCH]) * 2**32
        if score > best and other.near[vertex] != _SETTLED:
            chosen, best = vertex, score
    return chosen
