"""The search of both LEX-M and MCS-M, in O(nm).

Both visit a vertex of highest label, and then raise the label of each vertex that it reaches by a path through
unvisited vertices of lower labels. Eliminating in reverse gives a minimal triangulation.
"""

from typing import NamedTuple

import numpy as np

from solvers.budget import Budget, expired
from solvers.compiler.arrays import Int32Array
from solvers.compiler.decorators import kernel, step
from solvers.graph import Adjacency, arcs
from solvers.kernels.forests import NONE
from solvers.kernels.randomness import RandomState, random_permutation


class LabelSearch(NamedTuple):
    """`reached[v]` is the lowest position whose search reached v, and NONE once v is visited.

    A vertex waits, in a linked list, at the level of the highest label on the path to it.
    """

    labels: Int32Array
    reached: Int32Array
    first_at_level: Int32Array
    next_at_level: Int32Array
    raised: Int32Array


@kernel
def minimal_order(graph: Adjacency, lexicographic: bool, first: int, random: RandomState, budget: Budget) -> Int32Array:
    """Return the elimination order, or only its end if the budget runs out."""
    count = len(graph.offsets) - 1
    labels, reached = np.zeros(count, np.int32), np.full(count, count, np.int32)
    first_at_level = np.full(count, NONE, np.int32)
    search = LabelSearch(labels, reached, first_at_level, np.empty(count, np.int32), np.empty(count, np.int32))
    ranks = np.empty(2 * count, np.int32)
    # The unvisited vertices are order[:position + 1], shuffled to break ties.
    order = random_permutation(random, count)
    for position in range(count - 1, -1, -1):
        if expired(budget):
            return order[position + 1 :]
        chosen = position
        for index in range(position):
            if order[index] == first or (labels[order[index]] > labels[order[chosen]] and order[chosen] != first):
                chosen = index
        order[position], order[chosen] = order[chosen], order[position]
        highest = labels[order[position]]
        raised = search.raised[: _reach(graph, search, order[position], position)]
        if lexicographic:
            _split_labels(labels, order[:position], raised, ranks[: 2 * highest + 2])
        else:
            for vertex in raised:
                labels[vertex] += 1
    return order


@step
def _reach(graph: Adjacency, search: LabelSearch, visited: int, position: int) -> int:
    """List the vertices whose labels rise, and return their number."""
    search.reached[visited] = NONE
    raised = _spread(graph, search, visited, position, -1, 0)
    for level in range(search.labels[visited] + 1):
        while search.first_at_level[level] != NONE:
            vertex = search.first_at_level[level]
            search.first_at_level[level] = search.next_at_level[vertex]
            raised = _spread(graph, search, vertex, position, level, raised)
    return raised


@step
def _spread(graph: Adjacency, search: LabelSearch, vertex: int, position: int, level: int, raised: int) -> int:
    for arc in arcs(graph, vertex):
        neighbour = graph.neighbours[arc]
        if search.reached[neighbour] > position:
            search.reached[neighbour] = position
            search.raised[raised] = neighbour
            raised += search.labels[neighbour] > level
            waits_at = max(search.labels[neighbour], level)
            search.next_at_level[neighbour] = search.first_at_level[waits_at]
            search.first_at_level[waits_at] = neighbour
    return raised


@step
def _split_labels(labels: Int32Array, unvisited: Int32Array, raised: Int32Array, ranks: Int32Array) -> None:
    """Lift each raised vertex above those that had its label, and no others. Then renumber the labels from 0."""
    for label in range(len(ranks)):
        ranks[label] = 0
    for vertex in unvisited:
        labels[vertex] *= 2
    for vertex in raised:
        labels[vertex] += 1
    for vertex in unvisited:
        ranks[labels[vertex]] = 1
    for label in range(1, len(ranks)):
        ranks[label] += ranks[label - 1]
    for vertex in unvisited:
        labels[vertex] = ranks[labels[vertex]] - 1
