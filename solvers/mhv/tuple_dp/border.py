"""The border: the uncoloured neighbours of the bag. Each is a P_H-vertex while the colours around it agree and a
U-vertex after that. Uncoloured vertices beyond the border are UK-vertices and weigh nothing.
"""

from typing import NamedTuple

import numpy as np

from solvers.arrays import Int32Array
from solvers.compiling import kernel, step
from solvers.graph import arcs, degree
from solvers.mhv.precoloured import MIXED, combine
from solvers.mhv.tuple_dp.search import Search, is_among, is_forgotten
from solvers.mhv.tuple_dp.tuples import Weights, colour_of, label_of, weight_of


class Border(NamedTuple):
    """Uncoloured vertex i has the demand `demands[i]`, and the neighbours `slots[offsets[i]:offsets[i + 1]]` in the
    bag. Where the demand is MIXED, one of those neighbours is all that is listed.
    """

    demands: Int32Array
    offsets: Int32Array
    slots: Int32Array


@kernel
def border_around(search: Search, bag: Int32Array, first_generation: int, centres: Int32Array) -> Border:
    """The uncoloured neighbours of the centres, which are the whole bag or one vertex about to enter it.

    The bag must be indexed.
    """
    graph = search.problem.graph
    room = 0
    for centre in centres:
        room += degree(graph, centre)
    members = np.empty(room, np.int32)
    count = _list_members(search, bag, first_generation, centres, members)
    room = 0
    for member in range(count):
        room += degree(graph, members[member])
    border = Border(np.empty(count, np.int32), np.zeros(count + 1, np.int32), np.empty(room, np.int32))
    _describe_members(search, bag, members, border)
    return border


@step
def _list_members(
    search: Search, bag: Int32Array, first_generation: int, centres: Int32Array, found: Int32Array
) -> int:
    graph = search.problem.graph
    count = 0
    for centre in centres:
        for arc in arcs(graph, centre):
            vertex = graph.neighbours[arc]
            coloured = is_among(search, bag, vertex) or is_forgotten(search, first_generation, vertex)
            if not coloured and not is_among(search, found[:count], vertex):
                search.slots[vertex] = count
                found[count] = vertex
                count += 1
    return count


@step
def _describe_members(search: Search, bag: Int32Array, members: Int32Array, border: Border) -> None:
    graph = search.problem.graph
    listed = 0
    for member in range(len(border.demands)):
        border.demands[member] = search.problem.demands[members[member]]
        for arc in arcs(graph, members[member]):
            if is_among(search, bag, graph.neighbours[arc]):
                border.slots[listed] = search.slots[graph.neighbours[arc]]
                listed += 1
                if border.demands[member] == MIXED:
                    break
        border.offsets[member + 1] = listed


@step
def colours_around(border: Border, member: int, cells: Int32Array) -> int:
    """What the colours and precolours around an uncoloured vertex come to."""
    seen = border.demands[member]
    for index in range(border.offsets[member], border.offsets[member + 1]):
        if seen == MIXED:
            break
        seen = combine(seen, colour_of(cells[border.slots[index]]))
    return seen


@step
def border_weight(weights: Weights, seen: int) -> int:
    return weights.u if seen == MIXED else weights.p_h


@step
def evaluate(weights: Weights, cells: Int32Array, happy: int, forgotten_count: int, border: Border) -> int:
    """Equation 4 from scratch, given the whole border."""
    score = weights.h * happy + weights.u * (forgotten_count - happy)
    for slot in range(len(cells)):
        score += weight_of(weights, label_of(cells[slot]))
    for member in range(len(border.demands)):
        score += border_weight(weights, colours_around(border, member, cells))
    return score
