"""Twin-width: merge the vertices pair by pair, keeping every red degree low.

The check takes O((n + m) log n), hubs included. A contraction walks only the lighter vertex's edges, which move to the
heavier one, and the heavier one's black edges, each of which either turns red for good or pairs off with one of those.
"""

from functools import partial
from typing import NamedTuple

import numpy as np

from harness.errors import InvalidSolution
from harness.formats.graphs.numeric.dimacs import write_graph
from harness.formats.solutions import labelled_csv, python_objects
from harness.formats.solutions.contraction_sequence import read_sequence, write_sequence
from harness.formats.solutions.shortfalls import wrong_count
from harness.problems.problem import Problem
from solvers.compiler.arrays import ByteArray, Int32Array, Int64Array
from solvers.compiler.decorators import kernel, step
from solvers.instance import Instance

_GONE, _BLACK, _RED = range(3)
_END = -1
_ODD_FACTOR = 0x2545F4914F6CDD1D


class _Edges(NamedTuple):
    """Edge e has the sides 2e and 2e + 1, and side s lies at the vertex `ends[s]`.

    Each vertex has two linked lists of its sides: all of them, and the black ones. Both may hold stale sides.
    `confirmed[e]` is the last contraction in which the other vertex had a black edge to the same neighbour.
    `tallies[d]` is the number of vertices of red degree d.
    `slots` is a hash table of the edges that are not gone, by their ends, with linear probing.
    """

    ends: Int32Array
    colours: ByteArray
    confirmed: Int32Array
    first: Int64Array
    following: Int64Array
    first_black: Int64Array
    following_black: Int64Array
    red_degrees: Int64Array
    tallies: Int64Array
    slots: Int32Array


def checked_width(instance: Instance, sequence: object) -> int:
    return int(red_degrees(instance, sequence).max(initial=0))


def red_degrees(instance: Instance, sequence: object) -> Int64Array:
    """Check the sequence, and return the largest red degree after each contraction."""
    count = instance.graph.vertex_count
    if not isinstance(sequence, np.ndarray) or sequence.dtype.kind not in "iu" or sequence.shape[1:] != (2,):
        raise InvalidSolution("a contraction sequence must be an array of pairs of integers")
    if len(sequence) != max(count - 1, 0):
        cause = f"{count} vertices take {max(count - 1, 0)} contractions, but there are {len(sequence)}"
        raise wrong_count(len(sequence), count - 1, cause)
    for row, column in np.argwhere((sequence < 0) | (sequence >= count))[:1]:
        raise InvalidSolution(f"contraction {row + 1}: vertex {int(sequence[row, column]) + 1} is not in the graph")

    pairs = np.array(sequence, dtype=np.int64, order="C")
    moments = np.arange(len(pairs))
    merged_at = np.full(count, len(pairs))
    np.minimum.at(merged_at, pairs[:, 1], moments)
    gone = merged_at[pairs] < moments[:, None]
    for row in np.flatnonzero(gone.any(axis=1) | (pairs[:, 0] == pairs[:, 1]))[:1]:
        fault = "has been merged already" if gone[row].any() else "cannot be merged with itself"
        raise InvalidSolution(f"contraction {row + 1}: vertex {pairs[row, gone[row].argmax()] + 1} {fault}")
    slot_count = 2 << instance.graph.edge_count.bit_length()
    return _largest_red_degrees(instance.graph.edges().ravel(), instance.graph.degrees() + 1, pairs, slot_count)


@kernel
def _largest_red_degrees(ends: Int32Array, weights: Int64Array, pairs: Int64Array, slot_count: int) -> Int64Array:
    count, edge_count = len(weights), len(ends) // 2
    first, following = np.full(count, _END, np.int64), np.empty(len(ends), np.int64)
    for side in range(len(ends)):
        following[side], first[ends[side]] = first[ends[side]], side
    colours, confirmed = np.full(edge_count, _BLACK, np.uint8), np.full(edge_count, -1, np.int32)
    degrees, tallies = np.zeros(count, np.int64), np.zeros(count + 1, np.int64)
    tallies[0] = count
    slots = np.full(slot_count, _END, np.int32)
    edges = _Edges(ends, colours, confirmed, first, following, first.copy(), following.copy(), degrees, tallies, slots)
    for edge in range(edge_count):
        slots[_slot_of(edges, ends[2 * edge], ends[2 * edge + 1])] = edge

    # The vertex of `edges` that each name in the sequence stands for.
    bearers = np.arange(count)
    widths, width = np.zeros(len(pairs), np.int64), 0
    for moment in range(len(pairs)):
        heavy, light = bearers[pairs[moment, 0]], bearers[pairs[moment, 1]]
        if weights[heavy] < weights[light]:
            heavy, light = light, heavy
        weights[heavy] += weights[light]
        bearers[pairs[moment, 0]] = heavy
        width = max(width, _hand_over(edges, heavy, light, moment))
        width = max(width, _redden_unconfirmed(edges, heavy, moment), edges.red_degrees[heavy])
        while tallies[width] == 0:
            width -= 1
        widths[moment] = width
    return widths


@step
def _hand_over(edges: _Edges, heavy: int, light: int, moment: int) -> int:
    """Move or drop the light vertex's edges. Return the largest red degree of a neighbour whose edge moved."""
    width = 0
    upcoming = edges.first[light]
    while upcoming != _END:
        side, upcoming = upcoming, edges.following[upcoming]
        edge, neighbour = side >> 1, edges.ends[side ^ 1]
        if edges.colours[edge] == _GONE:
            continue
        _vacate(edges, _slot_of(edges, light, neighbour))
        was_black = edges.colours[edge] == _BLACK
        _paint(edges, edge, _GONE)
        slot = _slot_of(edges, heavy, neighbour)
        if edges.slots[slot] != _END:
            if was_black:
                edges.confirmed[edges.slots[slot]] = moment
        elif neighbour != heavy:
            edges.ends[side] = heavy
            edges.following[side], edges.first[heavy] = edges.first[heavy], side
            edges.slots[slot] = edge
            _paint(edges, edge, _RED)
            width = max(width, edges.red_degrees[neighbour])
    return width


@step
def _redden_unconfirmed(edges: _Edges, heavy: int, moment: int) -> int:
    """Turn red the black edges that only the heavy vertex had. Return the largest red degree at their far ends."""
    width = 0
    upcoming, edges.first_black[heavy] = edges.first_black[heavy], _END
    while upcoming != _END:
        side, upcoming = upcoming, edges.following_black[upcoming]
        if edges.colours[side >> 1] != _BLACK:
            continue
        if edges.confirmed[side >> 1] == moment:
            edges.following_black[side], edges.first_black[heavy] = edges.first_black[heavy], side
        else:
            _paint(edges, side >> 1, _RED)
            width = max(width, edges.red_degrees[edges.ends[side ^ 1]])
    return width


@step
def _paint(edges: _Edges, edge: int, colour: int) -> None:
    change = (colour == _RED) - (edges.colours[edge] == _RED)
    for side in range(2 * edge, 2 * edge + 2):
        vertex = edges.ends[side]
        edges.tallies[edges.red_degrees[vertex]] -= 1
        edges.red_degrees[vertex] += change
        edges.tallies[edges.red_degrees[vertex]] += 1
    edges.colours[edge] = colour


@step
def _slot_of(edges: _Edges, vertex: int, other: int) -> int:
    """Return the slot where the edge between them is, or would go. numba's dictionary takes seconds to compile."""
    slot = _home(edges, vertex, other)
    while edges.slots[slot] != _END:
        one, two = edges.ends[2 * edges.slots[slot]], edges.ends[2 * edges.slots[slot] + 1]
        if (one == vertex and two == other) or (one == other and two == vertex):
            break
        slot = (slot + 1) & (len(edges.slots) - 1)
    return slot


@step
def _vacate(edges: _Edges, hole: int) -> None:
    """Empty a slot. Each later edge whose search passes the hole moves back into it."""
    mask = len(edges.slots) - 1
    slot = (hole + 1) & mask
    while edges.slots[slot] != _END:
        edge = edges.slots[slot]
        if (slot - _home(edges, edges.ends[2 * edge], edges.ends[2 * edge + 1])) & mask >= (slot - hole) & mask:
            edges.slots[hole], hole = edge, slot
        slot = (slot + 1) & mask
    edges.slots[hole] = _END


@step
def _home(edges: _Edges, vertex: int, other: int) -> int:
    """Hash an edge to its first slot, whichever way round its ends are given. The products wrap around."""
    key = ((max(vertex, other) << 31) + min(vertex, other)) * _ODD_FACTOR
    return ((key ^ (key >> 32)) * _ODD_FACTOR >> 29) & (len(edges.slots) - 1)


def _all_into_the_first(instance: Instance) -> Int32Array:
    others = np.arange(1, instance.graph.vertex_count, dtype=np.int32)
    return np.column_stack((np.zeros_like(others), others))


PROBLEM = Problem(
    name="twinwidth",
    goal="least red degree",
    maximise=False,
    instance_ending=".gr",
    layout="n - 1 lines `x y`, each of which merges y into x",
    solution_ending=".tww",
    write_instance=partial(write_graph, word="tww"),
    read_solution=lambda text, instance: (read_sequence(text, instance.graph.vertex_count), None),
    write_solution=lambda sequence, _instance, _width: write_sequence(sequence),
    named=labelled_csv.SEQUENCE,
    objects=python_objects.SEQUENCE,
    check=checked_width,
    plain_solution=_all_into_the_first,
)
