"""The weighted struction (Gellner, Lamm, Schulz, Strash and Zaválnij 2021), which folds a vertex and its neighbours.

Some heaviest set has either the vertex, or an independent set of its neighbours that outweighs it. So they all give way
to a clique with a vertex for each such set, which weighs the excess and has its members' neighbours. This includes
the folding rules for degree two. It is done where it leaves no more vertices than it takes.
"""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from solvers.budget import Budget, expired
from solvers.compiler.arrays import BoolArray, Int32Array, Int64Array
from solvers.compiler.decorators import kernel, step
from solvers.graph import Adjacency, Graph, degree, has_edge
from solvers.kernels.bags import with_length
from solvers.kernels.bits import lowest_bit
from solvers.kernels.forests import NONE

_MOST_DEGREE, _MOST_TRIES = 24, 200  # The neighbours can have exponentially many independent sets.
_MOST_NEW_ARCS = 64  # A struction that saves a vertex may add this many arcs. More would make the rest too dense.
_MEMBERS, _OPEN, _WEIGHT = range(3)  # The columns of the search's stack.


class Folded(NamedTuple):
    """Vertex i of `graph` stands for row i of `members`. Each of the `centres` is taken if it is still free."""

    graph: Graph
    weights: Int64Array
    members: csr_array
    centres: Int32Array


def fold(graph: Graph, weights: Int64Array, budget: Budget) -> Folded | None:
    """Make many structions at once, whose neighbourhoods do not overlap. Return None if there is none to make."""
    count, by_degree = graph.vertex_count, np.argsort(graph.degrees(), kind="stable")
    centres, owners, offsets, vertices = _choose(graph.adjacency, weights, by_degree, budget)
    if not len(centres):
        return None
    members = csr_array((np.ones(len(vertices), bool), vertices, offsets), shape=(len(owners), count))
    edges = csr_array((np.ones(2 * graph.edge_count, bool), *graph.adjacency[::-1]), shape=(count, count))
    made = np.flatnonzero(owners != NONE)
    groups = csr_array((np.ones(len(made), bool), (made, owners[made])), shape=(len(owners), count))
    tails, heads = (members @ edges @ members.T + groups @ groups.T).nonzero()
    excess = members @ weights - np.where(owners == NONE, 0, weights[owners])
    return Folded(Graph(len(owners), np.column_stack((tails, heads))[tails < heads]), excess, members, centres)


@kernel
def _choose(
    graph: Adjacency, weights: Int64Array, order: Int64Array, budget: Budget
) -> tuple[Int32Array, Int32Array, Int64Array, Int32Array]:
    """Return the centres, each new vertex's centre or NONE, and the offsets and members of the new vertices."""
    count = len(weights)
    is_used, centres, owners = np.zeros(count, np.bool_), np.empty(count, np.int32), np.full(count, NONE, np.int32)
    offsets, vertices = np.zeros(count + 1, np.int64), np.empty(count, np.int32)
    sets, rows = np.empty(_MOST_DEGREE + 2, np.int64), np.empty(_MOST_DEGREE, np.int64)
    stack, folded, made = np.empty((_MOST_DEGREE + 1, 3), np.int64), 0, 0
    for turn in range(count):
        centre = order[turn]
        if degree(graph, centre) > _MOST_DEGREE or (turn % 64 == 0 and expired(budget)):
            break
        around = graph.neighbours[graph.offsets[centre] : graph.offsets[centre + 1]]
        if is_used[centre] or _has_any(is_used, around):
            continue
        found = _heavier_sets(graph, weights, centre, around, rows, stack, sets)
        if found == NONE or _new_arcs(graph, around, sets[:found]) > (_MOST_NEW_ARCS if found <= len(around) else 0):
            continue
        centres[folded], folded, is_used[centre] = centre, folded + 1, True
        vertices = with_length(vertices, offsets[made] + found * len(around))
        for other in around:
            is_used[other] = True
        for mask in sets[:found]:
            owners[made], end = centre, offsets[made]
            for index in range(len(around)):
                if mask >> index & 1:
                    vertices[end], end = around[index], end + 1
            offsets[made + 1], made = end, made + 1
    vertices = with_length(vertices, offsets[made] + count)
    for vertex in range(count):
        if not is_used[vertex]:
            vertices[offsets[made]], offsets[made + 1], made = vertex, offsets[made] + 1, made + 1
    return centres[:folded], owners[:made], offsets[: made + 1], vertices[: offsets[made]]


@step
def _has_any(marks: BoolArray, vertices: Int32Array) -> bool:
    found = False
    for vertex in vertices:
        found |= marks[vertex]
    return found


@step
def _heavier_sets(
    graph: Adjacency,
    weights: Int64Array,
    centre: int,
    around: Int32Array,
    rows: Int64Array,
    stack: Int64Array,
    sets: Int64Array,
) -> int:
    """List as masks the neighbours' independent sets that outweigh the centre. Return how many, or NONE if too many."""
    for index in range(len(around)):
        rows[index] = 0
        for later in range(index + 1, len(around)):
            rows[index] |= int(not has_edge(graph, around[index], around[later])) << later
    stack[0, _MEMBERS], stack[0, _OPEN], stack[0, _WEIGHT] = 0, (1 << len(around)) - 1, 0
    level = found = tries = 0
    while level >= 0:
        if not stack[level, _OPEN]:
            level -= 1
            continue
        index = lowest_bit(np.uint64(stack[level, _OPEN]))
        stack[level, _OPEN] ^= 1 << index
        stack[level + 1, _MEMBERS] = stack[level, _MEMBERS] | 1 << index
        stack[level + 1, _OPEN] = stack[level, _OPEN] & rows[index]
        stack[level + 1, _WEIGHT] = stack[level, _WEIGHT] + weights[around[index]]
        level, tries = level + 1, tries + 1
        if stack[level, _WEIGHT] > weights[centre]:
            sets[found], found = stack[level, _MEMBERS], found + 1
        if found > len(around) + 1 or tries > _MOST_TRIES:
            return NONE
    return found


@step
def _new_arcs(graph: Adjacency, around: Int32Array, sets: Int64Array) -> int:
    """Estimate the arcs that a struction adds. A neighbour's edges are copied for each set that it is in."""
    arc_count = 0
    for index in range(len(around)):
        copies = -1
        for mask in sets:
            copies += mask >> index & 1
        arc_count += copies * (degree(graph, around[index]) - 1)
    return arc_count
