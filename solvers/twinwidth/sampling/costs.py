"""The cost (r, p, e) of a contraction (section 5), as one integer that sorts as the triple does.

r is 0 if the largest red degree falls. p is the largest red degree at the merged vertex or a red neighbour of it.
For e, the number of red edges, its change stands in.
"""

from typing import NamedTuple

import numpy as np

from solvers.compiler.arrays import Int32Array, Int64Array, WordArray
from solvers.compiler.decorators import kernel, step
from solvers.kernels.bits import popcount
from solvers.twinwidth.model.matrix import ALL, BLACK_ONLY, Matrix, has_entry
from solvers.twinwidth.model.trigraph import (
    BLACK,
    RED,
    UNMARKED,
    Trigraph,
    arcs_of,
    colour_of,
    head_of,
    mark_neighbours,
    unmark_neighbours,
)

_BITS = 30  # p and the change in e each get this many bits, so that the triple fits into 63.


class Census(NamedTuple):
    """`counts[d]` vertices have red degree d, for every d from 1, and `highest[0]` is the largest with any."""

    counts: Int32Array
    highest: Int64Array


@step
def cost_of(keeps_highest: bool, peak: int, change: int) -> int:
    return (((keeps_highest << _BITS) + peak) << _BITS) + change + (1 << _BITS - 1)


@step
def least_cost(census: Census, peak: int) -> int:
    """Return a lower bound on the cost of any pair whose p is at least `peak`."""
    return cost_of(peak >= census.highest[0], peak, -(1 << _BITS - 1))


@step
def cost_by_lists(trigraph: Trigraph, census: Census, vertex: int, other: int) -> int:
    marks, reds, highest = trigraph.marks, trigraph.red_degrees, census.highest[0]
    mark_neighbours(trigraph, vertex)
    is_red_pair, marks[other] = marks[other] == RED, UNMARKED
    merged = peak = 0
    lowered = (reds[vertex] == highest) + (reds[other] == highest)
    for arc in arcs_of(trigraph, other):
        head, colour = head_of(trigraph, arc), colour_of(trigraph, arc)
        if head != vertex and (marks[head] != BLACK or colour != BLACK):
            after = reds[head] + 1 - colour - (marks[head] == RED)
            merged, peak = merged + 1, max(peak, after)
            lowered += reds[head] == highest and after < highest
        marks[head] = UNMARKED
    for arc in arcs_of(trigraph, vertex):
        head = head_of(trigraph, arc)
        if marks[head] != UNMARKED:
            merged, peak = merged + 1, max(peak, reds[head] + 1 - marks[head])
    unmark_neighbours(trigraph, vertex)
    peak, change = max(peak, merged), merged - reds[vertex] - reds[other] + is_red_pair
    return cost_of(peak >= highest or lowered < census.counts[highest], peak, change)


@kernel
def costs_by_matrix(trigraph: Trigraph, matrix: Matrix, reddest: Int32Array, pairs: Int32Array) -> Int64Array:
    """`reddest` lists the vertices with edges by falling red degree, so that the first few settle r and p."""
    costs, reds = np.empty(len(pairs), np.int64), trigraph.red_degrees
    highest, rows = reds[reddest[0]], np.empty((len(reds), 2, matrix.shape[1]), np.uint64)
    for vertex in reddest:
        for word in range(matrix.shape[1]):
            rows[vertex, ALL, word] = matrix[ALL, word, vertex]
            rows[vertex, BLACK_ONLY, word] = matrix[BLACK_ONLY, word, vertex]

    for index in range(len(pairs)):
        vertex, other = pairs[index, 0], pairs[index, 1]
        merged = _count_reds(rows[vertex], rows[other]) - 2 * has_entry(matrix, ALL, vertex, other)
        peak, keeps_highest = merged, False
        for head in reddest:
            if reds[head] < min(peak, highest):
                break
            if head != vertex and head != other:
                own, others = _colour(matrix, head, vertex), _colour(matrix, head, other)
                is_red = own != others or own == RED
                after = reds[head] + is_red - (own == RED) - (others == RED)
                peak, keeps_highest = max(peak, after * is_red), keeps_highest or after >= highest
                if peak >= highest and peak > reds[head]:
                    break
        change = merged - reds[vertex] - reds[other] + (_colour(matrix, vertex, other) == RED)
        costs[index] = cost_of(keeps_highest or peak >= highest, peak, change)
    return costs


@step
def _count_reds(rows: WordArray, others: WordArray) -> int:
    count = 0
    for word in range(rows.shape[1]):
        count += popcount((rows[ALL, word] | others[ALL, word]) & ~(rows[BLACK_ONLY, word] & others[BLACK_ONLY, word]))
    return count


@step
def _colour(matrix: Matrix, vertex: int, other: int) -> int:
    if not has_entry(matrix, ALL, vertex, other):
        return UNMARKED
    return BLACK if has_entry(matrix, BLACK_ONLY, vertex, other) else RED
