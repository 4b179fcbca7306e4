"""Graphs as rows of bits, with their components, minimal separators and potential maximal cliques."""

from typing import NamedTuple

import numpy as np

from solvers.compiler.arrays import Int32Array, WordArray
from solvers.compiler.decorators import kernel, step
from solvers.graph import Adjacency, arcs
from solvers.kernels.bits import (
    add_bit,
    add_bits,
    clear_bits,
    copy_bits,
    count_bits,
    first_bit,
    has_bit,
    is_subset,
    lowest_bit,
    next_bit,
    remove_bit,
    remove_bits,
    without_lowest,
    words_for,
)

Rows = WordArray
"""Row v has the neighbours of vertex v."""


class Parts(NamedTuple):
    """This is scratch space for the components of the set `rest`, each with its border: its neighbours outside it."""

    rest: WordArray
    insides: WordArray
    borders: WordArray
    spare: WordArray


@kernel
def rows_of(graph: Adjacency) -> Rows:
    count = len(graph.offsets) - 1
    rows = np.zeros((count, words_for(count)), np.uint64)
    for vertex in range(count):
        for arc in arcs(graph, vertex):
            add_bit(rows[vertex], graph.neighbours[arc])
    return rows


@kernel
def adjacency_of(rows: Rows) -> Adjacency:
    offsets = np.zeros(len(rows) + 1, np.int64)
    for vertex in range(len(rows)):
        offsets[vertex + 1] = offsets[vertex] + count_bits(rows[vertex])
    neighbours = np.empty(offsets[-1], np.int32)
    for vertex in range(len(rows)):
        other = -1
        for arc in range(offsets[vertex], offsets[vertex + 1]):
            neighbours[arc] = other = next_bit(rows[vertex], other)
    return Adjacency(offsets, neighbours)


@kernel
def contracted(rows: Rows, labels: Int32Array, count: int) -> Rows:
    """Return the contraction to `count` vertices in which vertex v becomes `labels[v]`."""
    result = np.zeros((count, words_for(count)), np.uint64)
    for vertex in range(len(rows)):
        other = next_bit(rows[vertex], -1)
        while other >= 0:
            if labels[other] != labels[vertex]:
                add_bit(result[labels[vertex]], labels[other])
            other = next_bit(rows[vertex], other)
    return result


@kernel
def closed_neighbourhoods(rows: Rows) -> WordArray:
    closed = rows.copy()
    for vertex in range(len(rows)):
        add_bit(closed[vertex], vertex)
    return closed


@kernel
def new_parts(rows: Rows) -> Parts:
    sets = np.zeros((2 * len(rows) + 4, rows.shape[1]), np.uint64)
    return Parts(sets[0], sets[2 : len(rows) + 3], sets[len(rows) + 3 :], sets[1])


@step
def complement(bits: WordArray, count: int, others: WordArray) -> None:
    """Set `others` to those of the `count` vertices that are not in `bits`."""
    for word in range(len(bits)):
        others[word] = ~bits[word]
    if count & 63:
        others[len(bits) - 1] &= (np.uint64(1) << np.uint64(count & 63)) - np.uint64(1)


@step
def find_components(rows: Rows, parts: Parts, count: int) -> int:
    """Empty `parts.rest` into its components, which are stored after the first `count`. Return the new count."""
    rest, seed = parts.rest, first_bit(parts.rest)
    while seed >= 0:
        inside, border = parts.insides[count], parts.borders[count]
        clear_bits(inside)
        copy_bits(rows[seed], border)
        add_bit(inside, seed)
        remove_bit(rest, seed)
        has_grown = True
        while has_grown:
            has_grown = False
            for index in range(len(rest)):
                word = border[index] & rest[index]
                rest[index] &= ~word
                inside[index] |= word
                while word:
                    add_bits(border, rows[64 * index + lowest_bit(word)])
                    word, has_grown = without_lowest(word), True
        remove_bits(border, inside)
        count, seed = count + 1, first_bit(rest)
    return count


@step
def split_at(rows: Rows, separator: WordArray, parts: Parts) -> int:
    """Find the components that removing these vertices leaves, and returns their number."""
    complement(separator, len(rows), parts.rest)
    return find_components(rows, parts, 0)


@step
def count_full(separator: WordArray, parts: Parts, count: int) -> int:
    """Count the components whose border is the whole separator. A separator is minimal if it has two."""
    full = 0
    for part in range(count):
        full += is_subset(separator, parts.borders[part])
    return full


@step
def is_pmc(rows: Rows, bag: WordArray, parts: Parts, count: int) -> bool:
    """Tell whether the bag, whose components are in `parts`, is a PMC: no component has all of it as its border, and
    any two of its vertices are adjacent or in one border (Bouchitté and Todinca 2001).
    """
    if count_full(bag, parts, count):
        return False
    reached, vertex = parts.spare, next_bit(bag, -1)
    while vertex >= 0:
        copy_bits(rows[vertex], reached)
        add_bit(reached, vertex)
        for part in range(count):
            if has_bit(parts.borders[part], vertex):
                add_bits(reached, parts.borders[part])
        if not is_subset(bag, reached):
            return False
        vertex = next_bit(bag, vertex)
    return True


@step
def is_clique(rows: Rows, members: WordArray) -> bool:
    """Each vertex must be its own neighbour in these rows."""
    vertex = next_bit(members, -1)
    while vertex >= 0 and is_subset(members, rows[vertex]):
        vertex = next_bit(members, vertex)
    return vertex < 0


@step
def capped_block(rows: Rows, border: WordArray, parts: Parts, count: int, block: WordArray) -> None:
    """Set `block` to what lies on a bag's side of the border of one of its components, which are in `parts`."""
    complement(border, len(rows), block)
    for part in range(count):
        if is_subset(parts.borders[part], border):
            remove_bits(block, parts.insides[part])


@step
def is_larger(block: WordArray, other: WordArray) -> bool:
    """Compare two disjoint sets by size. On a tie, the one with the lowest vertex counts as larger."""
    excess = count_bits(block) - count_bits(other)
    return excess > 0 or (excess == 0 and first_bit(block) < first_bit(other))
