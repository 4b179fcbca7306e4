"""Elimination on a bit matrix."""

from typing import NamedTuple

import numpy as np

from solvers.budget import Budget, expired
from solvers.compiler.arrays import Int32Array, Int64Array, WordArray
from solvers.compiler.decorators import kernel, step
from solvers.kernels.bits import add_bit, list_bits, lowest_bit, popcount, remove_bit, without_lowest, words_for
from solvers.kernels.heap import in_heap
from solvers.treewidth.elimination.agenda import (
    Agenda,
    note_lost_neighbour,
    note_new_edge,
    only_a_clique_remains,
    refresh,
    remaining,
    take_next,
    touch,
)

# A matrix of this many rows takes 128 MB.
_MOST_ROWS = 1 << 15
# Scanning this many columns of a row costs about as much as one look-up in the hash set of edges.
_COLUMNS_PER_LOOKUP = 256


class Matrix(NamedTuple):
    """Row and column i stand for `vertices[i]`. An eliminated vertex is cleared from the rows that are left."""

    rows: WordArray
    vertices: Int32Array


@step
def suits_matrix(vertex_count: int, edge_count: int) -> bool:
    average_degree = 2 * edge_count // max(vertex_count, 1)
    return vertex_count <= min(_MOST_ROWS, _COLUMNS_PER_LOOKUP * (average_degree + 1))


@kernel
def eliminate_dense(agenda: Agenda, edges: Int32Array, budget: Budget) -> Int32Array:
    """Eliminate half of the vertices that are left, and return the edges that are left then."""
    count = remaining(agenda)
    matrix = Matrix(np.zeros((count, words_for(count)), np.uint64), agenda.heap.items[:count].copy())
    row_of = np.empty(len(agenda.order), np.int64)
    for row in range(count):
        row_of[matrix.vertices[row]] = row
    for edge in range(len(edges)):
        add_bit(matrix.rows[row_of[edges[edge, 0]]], row_of[edges[edge, 1]])
        add_bit(matrix.rows[row_of[edges[edge, 1]]], row_of[edges[edge, 0]])

    members = np.empty(count, np.int64)
    while remaining(agenda) > count // 2 and not only_a_clique_remains(agenda):
        _eliminate(agenda, matrix, row_of[take_next(agenda)], members, budget)
        if expired(budget):
            return edges
    return _edges_left(agenda, matrix, members)


@step
def _eliminate(agenda: Agenda, matrix: Matrix, row: int, scratch: Int64Array, budget: Budget) -> None:
    clique = matrix.rows[row]
    members = scratch[: list_bits(clique, scratch)]
    for member in members:
        remove_bit(matrix.rows[member], row)

    added = 0
    for member in members:
        if not agenda.by_fill:
            agenda.degrees[matrix.vertices[member]] += _absorb(matrix.rows[member], clique) - 1
            remove_bit(matrix.rows[member], member)
        elif agenda.fills[matrix.vertices[row]] > added:
            if expired(budget):
                return
            added += _link_to_clique(agenda, matrix, member, clique)

    for member in members:
        agenda.fills[matrix.vertices[member]] -= added
        note_lost_neighbour(agenda, matrix.vertices[member], matrix.vertices[row])
    refresh(agenda)


@step
def _absorb(bits: WordArray, more: WordArray) -> int:
    gained = 0
    for word in range(len(bits)):
        gained += popcount(more[word] & ~bits[word])
        bits[word] |= more[word]
    return gained


@step
def _link_to_clique(agenda: Agenda, matrix: Matrix, member: int, clique: WordArray) -> int:
    """Add the missing edges from a member to the clique's later members, and return their number."""
    added = 0
    for word in range(member >> 6, len(clique)):
        missing = clique[word] & ~matrix.rows[member, word]
        while missing:
            other = 64 * word + lowest_bit(missing)
            missing = without_lowest(missing)
            if other != member:
                _add_edge(agenda, matrix, member, other, clique)
                added += 1
    return added


@step
def _add_edge(agenda: Agenda, matrix: Matrix, member: int, other: int, clique: WordArray) -> None:
    """Add a fill edge within the clique. Most of the clique is next to both ends, so the caller lowers the fills of all
    of it, once for all new edges. Only the exceptions are corrected here.
    """
    first, second = matrix.rows[member], matrix.rows[other]
    # The eliminated vertex is a common neighbour too.
    common_count = 1
    for word in range(len(clique)):
        common = first[word] & second[word]
        common_count += popcount(common)
        exceptions = common ^ clique[word]
        while exceptions:
            bit = lowest_bit(exceptions)
            exceptions = without_lowest(exceptions)
            vertex = matrix.vertices[64 * word + bit]
            agenda.fills[vertex] += 1 - 2 * np.int64(common >> np.uint64(bit) & np.uint64(1))
            touch(agenda, vertex)
    note_new_edge(agenda, matrix.vertices[member], matrix.vertices[other], common_count)
    add_bit(first, other)
    add_bit(second, member)


@kernel
def _edges_left(agenda: Agenda, matrix: Matrix, scratch: Int64Array) -> Int32Array:
    arc_count = 0
    for vertex in agenda.heap.items[: remaining(agenda)]:
        arc_count += agenda.degrees[vertex]
    edges = np.empty((arc_count // 2, 2), np.int32)
    count = 0
    for row in range(len(matrix.vertices)):
        if in_heap(agenda.heap, matrix.vertices[row]):
            for index in range(list_bits(matrix.rows[row], scratch)):
                if scratch[index] > row:
                    edges[count, 0], edges[count, 1] = matrix.vertices[row], matrix.vertices[scratch[index]]
                    count += 1
    return edges
