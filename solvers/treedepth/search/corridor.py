"""Replaces a separator by the smallest in a corridor around it, which a flow finds (Sanders and Schulz 2011)."""

import numpy as np

from solvers.budget import Budget
from solvers.compiler.arrays import Int32Array
from solvers.compiler.decorators import kernel
from solvers.graph import Adjacency, arcs
from solvers.kernels.flow_cuts import flow_cuts
from solvers.kernels.forests import NONE
from solvers.treedepth.search.refinement import SEPARATOR, Split, separator_of


@kernel
def narrowest_near(cell: Adjacency, split: Split, reach: int, budget: Budget) -> tuple[Int32Array, int]:
    """Return the least cut in a corridor of up to `reach` vertices, at most half, of each side, and the work done."""
    separator, count = separator_of(split), len(cell.offsets) - 1
    room, places, members = np.zeros(3, np.int64), np.full(count, NONE, np.int32), np.empty(count, np.int32)
    for vertex in range(count):
        room[split.sides[vertex]] += 1
    if not (room[0] and room[1] and room[SEPARATOR]):
        return separator, 0
    room[0], room[1] = min(room[0] // 2, reach), min(room[1] // 2, reach)
    size = scanned = arc_count = 0
    for vertex in separator:
        places[vertex], members[size], size = size, vertex, size + 1
    while scanned < size:
        for arc in arcs(cell, members[scanned]):
            other, arc_count = cell.neighbours[arc], arc_count + 1
            if places[other] == NONE and room[split.sides[other]]:
                room[split.sides[other]] -= 1
                places[other], members[size], size = size, other, size + 1
        scanned += 1

    corridor = _with_terminals(cell, split.sides, members[:size], places, arc_count)
    cuts = flow_cuts(corridor, size, size + 1, 1, len(separator), budget)
    work = cuts.work + 4 * count + 30 * arc_count
    if not len(cuts.smaller_sides):
        return separator, work
    found = cuts.vertices.vertices[: cuts.vertices.offsets[1]]
    for index in range(len(found)):
        found[index] = members[found[index]]
    return found, work


@kernel
def _with_terminals(
    cell: Adjacency, sides: Int32Array, members: Int32Array, places: Int32Array, arc_count: int
) -> Adjacency:
    """Return the graph of the members, followed by one vertex for the rest of each side. Its lists are not sorted."""
    size = len(members)
    offsets, neighbours = np.zeros(size + 3, np.int64), np.empty(arc_count + 2 * size + 1, np.int32)
    touches, end = np.zeros((2, size), np.bool_), 0
    for place in range(size):
        for arc in arcs(cell, members[place]):
            other = cell.neighbours[arc]
            if places[other] != NONE:
                neighbours[end], end = places[other], end + 1
            elif not touches[sides[other], place]:
                touches[sides[other], place] = True
                neighbours[end], end = size + sides[other], end + 1
        offsets[place + 1] = end
    for side in range(2):
        for place in range(size):
            neighbours[end] = place
            end += touches[side, place]
        offsets[size + side + 1] = end
    return Adjacency(offsets, neighbours[:end])
