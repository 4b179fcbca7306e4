"""Nested dissection: a cell's separator is eliminated after the parts that it leaves, which are the next cells."""

import heapq
from typing import NamedTuple

import numpy as np

from solvers.budget import Budget, expired
from solvers.compiler.arrays import Int32Array, Int64Array
from solvers.compiler.decorators import kernel
from solvers.graph import Adjacency, arcs, degree, has_edge
from solvers.kernels.flow_cuts import flow_cuts
from solvers.kernels.randomness import RandomState, random_below
from solvers.kernels.subgraphs import OUTSIDE, induced, sort_by_component

_MOST_PAIRS = 24  # Each pair of terminals costs a flow, so more pairs find better cuts but allow fewer attempts.
_LEAST_SHARES = (0.2, 0.1, 0.3, 0.0)  # The attempts take these balances in turn, since no single one suits every graph.


class Cutting(NamedTuple):
    """Of the cuts between `pairs` random pairs of vertices, the separator is the one of least size for its smaller
    side, among those whose smaller side has `least_share` of the cell if there are any.
    """

    pairs: int
    least_share: float


class Dissection(NamedTuple):
    is_done: bool
    work: int


def cutting_for(attempt: int) -> Cutting:
    return Cutting(min(1 + attempt, 4 + attempt // 8, _MOST_PAIRS), _LEAST_SHARES[attempt % len(_LEAST_SHARES)])


@kernel
def dissect(
    graph: Adjacency, order: Int32Array, cutting: Cutting, to_beat: int, random: RandomState, budget: Budget
) -> Dissection:
    """Dissect an order in place, or the run of an order that is a subtree. Each cell is a run that keeps its sequence.

    The cell that is largest with its boundary goes first. The work is done when that is no larger than a bag that is
    already there. It is given up when no separator keeps the width below `to_beat`, or when the budget is spent.
    """
    count = len(graph.offsets) - 1
    local, seen_in = np.full(count, OUTSIDE, np.int32), np.zeros(count, np.int64)
    cells, largest_bag, cell_count, work = [(0, 0, len(order))], 0, 0, 0
    while cells:
        _, start, end = heapq.heappop(cells)
        cell = order[start:end]
        inner = induced(graph, cell, local)
        separator = np.empty(0, np.int32)
        if cell_count:
            cell_count += 1
            boundary = _boundary_size(graph, cell, seen_in, cell_count)
            if boundary + len(cell) <= largest_bag:
                break
            separator, cutting_work = _separator(inner, cutting, to_beat - boundary, random, budget)
            work += cutting_work
            if boundary + len(separator) > to_beat or expired(budget):
                return Dissection(False, work)
            largest_bag = max(largest_bag, boundary + len(separator))
        ends = sort_by_component(inner, separator, cell)
        for part in range(len(ends) - 1):
            cell_count += 1
            size = ends[part + 1] - ends[part]
            size += _boundary_size(graph, cell[ends[part] : ends[part + 1]], seen_in, cell_count)
            if size > largest_bag:
                heapq.heappush(cells, (-size, start + ends[part], start + ends[part + 1]))
    return Dissection(True, work)


@kernel
def _separator(
    cell: Adjacency, cutting: Cutting, most_size: int, random: RandomState, budget: Budget
) -> tuple[Int32Array, int]:
    """Return the best cut and the work done. A cell that has no small enough cut, such as a clique, is its own cut."""
    count = len(cell.offsets) - 1
    best, best_side, least_side = np.empty(count, np.int32), 0, max(int(cutting.least_share * count), 1)
    for vertex in range(count):
        best[vertex] = vertex
    if len(cell.neighbours) == count * (count - 1):
        return best, 0
    work = 0
    for _ in range(cutting.pairs):
        source, target = random_below(random, count), random_below(random, count)
        while degree(cell, source) == count - 1:
            source = (source + 1) % count
        while target == source or has_edge(cell, source, target):
            target = (target + 1) % count
        if best_side >= least_side:
            most_size = min(most_size, len(best) * count // (2 * best_side))
        cuts = flow_cuts(cell, source, target, least_side, most_size, budget)
        work += cuts.work
        for index in range(len(cuts.smaller_sides)):
            cut = cuts.vertices.vertices[cuts.vertices.offsets[index] : cuts.vertices.offsets[index + 1]]
            side = cuts.smaller_sides[index]
            is_balanced, was_balanced = side >= least_side, best_side >= least_side
            if len(cut) * best_side < len(best) * side if is_balanced == was_balanced else is_balanced:
                best, best_side = cut, side
    return best, work


@kernel
def _boundary_size(graph: Adjacency, cell: Int32Array, seen_in: Int64Array, mark: int) -> int:
    size = 0
    for vertex in cell:
        seen_in[vertex] = mark
    for vertex in cell:
        for arc in arcs(graph, vertex):
            size += seen_in[graph.neighbours[arc]] != mark
            seen_in[graph.neighbours[arc]] = mark
    return size
