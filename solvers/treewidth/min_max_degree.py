"""INDDGO's MinMaxDegree: eliminate the vertex that leaves the smallest maximum degree among its neighbours.

Ties go to the lower degree, and then by chance. An elimination changes that score two steps away, where it can lower
it by one at most. So the heap holds lower bounds, and a score is worked out only when its bound comes to the top.
A step still scans the neighbours' lists, which makes a hub quadratic.
"""

from typing import NamedTuple

import numpy as np

from solvers.budget import Budget, expired
from solvers.compiler.arrays import Int32Array, Int64Array
from solvers.compiler.decorators import kernel, step
from solvers.graph import Adjacency, degree
from solvers.kernels.bags import copy_into
from solvers.kernels.forests import NONE
from solvers.kernels.heap import Heap, discard, least, new_heap, set_key
from solvers.kernels.randomness import RandomState, random_permutation
from solvers.treewidth.orders.heuristics import ordering


class Scores(NamedTuple):
    """`bounds[v]` is at most v's score. `marks[v]` equals `clock[0]` for the vertices of the set in hand."""

    bounds: Int64Array
    degrees: Int64Array
    ranks: Int32Array
    heap: Heap
    marks: Int64Array
    clock: Int64Array


@ordering(
    "min-max-degree", "Eliminates a vertex that leaves its neighbours the smallest maximum degree, again and again."
)
@kernel
def min_max_degree_order(graph: Adjacency, first: int, random: RandomState, budget: Budget) -> Int32Array:
    """Return the vertices in the order of their elimination, as far as the budget went."""
    count = len(graph.offsets) - 1
    bounds, degrees, marks = np.zeros(count, np.int64), np.zeros(count, np.int64), np.zeros(count, np.int64)
    scores = Scores(bounds, degrees, random_permutation(random, count), new_heap(count), marks, np.zeros(1, np.int64))
    lists = [graph.neighbours[graph.offsets[vertex] : graph.offsets[vertex + 1]].copy() for vertex in range(count)]
    for vertex in range(count):
        degrees[vertex] = degree(graph, vertex)
        _set_bound(scores, vertex, 0)

    order, scratch, lowered_at = np.empty(count, np.int32), np.empty(count, np.int32), np.full(count, NONE, np.int32)
    for position in range(count):
        vertex = first if position == 0 and first != NONE else _choose(scores, lists, budget)
        if expired(budget):
            return order[:position]
        order[position] = vertex
        discard(scores.heap, vertex)
        clique, lists[vertex] = lists[vertex], scratch[:0]
        for member in clique:
            lowered_at[member] = position
        for member in clique:
            if expired(budget):
                return order[:position]
            degrees[member] = _join(scores, lists[member], clique, member, vertex, scratch)
            lists[member] = scratch[: degrees[member]].copy()
            _set_bound(scores, member, 0)
            for neighbour in lists[member]:
                if lowered_at[neighbour] != position:
                    lowered_at[neighbour] = position
                    _set_bound(scores, neighbour, bounds[neighbour] - 1)
    return order


@kernel
def _choose(scores: Scores, lists: list[Int32Array], budget: Budget) -> int:
    while True:
        vertex = least(scores.heap)
        _mark(scores, lists[vertex])
        score = scores.bounds[vertex]
        for neighbour in lists[vertex]:
            if scores.degrees[neighbour] + scores.degrees[vertex] - 2 > score:
                # The unmarked ones include the vertex itself.
                score = max(score, scores.degrees[vertex] - 2 + _count_unmarked(scores, lists[neighbour]))
        if score == scores.bounds[vertex] or expired(budget):
            return vertex
        _set_bound(scores, vertex, score)


@step
def _join(scores: Scores, own: Int32Array, clique: Int32Array, member: int, gone: int, union: Int32Array) -> int:
    """Write the member's neighbours after the elimination, and return their number."""
    _mark(scores, clique)
    scores.marks[gone] = scores.clock[0]
    copy_into(clique, union)
    size = len(clique) - 1
    for index in range(size):
        if union[index] == member:
            union[index] = union[size]
    for neighbour in own:
        union[size] = neighbour
        size += scores.marks[neighbour] != scores.clock[0]
    return size


@step
def _set_bound(scores: Scores, vertex: int, bound: int) -> None:
    scores.bounds[vertex] = max(bound, scores.degrees[vertex] - 1, 0)
    set_key(scores.heap, vertex, scores.bounds[vertex], scores.degrees[vertex] << 32 | scores.ranks[vertex])


@step
def _mark(scores: Scores, vertices: Int32Array) -> None:
    scores.clock[0] += 1
    for vertex in vertices:
        scores.marks[vertex] = scores.clock[0]


@step
def _count_unmarked(scores: Scores, vertices: Int32Array) -> int:
    count = 0
    for vertex in vertices:
        count += scores.marks[vertex] != scores.clock[0]
    return count
