"""Decompositions as a bit set for each bag: from and to elimination orders, and two ways to make them minimal."""

import numpy as np

from solvers.budget import Budget
from solvers.compiler.arrays import BoolArray, Int32Array, Int64Array, WordArray
from solvers.compiler.decorators import kernel
from solvers.kernels.bits import add_bit, add_bits, copy_bits, next_bit, remove_bit
from solvers.treewidth.exact.bit_graphs import Rows, is_pmc, new_parts, split_at
from solvers.treewidth.exact.blocks.pid_search import BlockSearch
from solvers.treewidth.exact.effort import UNLIMITED, check_time
from solvers.treewidth.improvement.minimal import is_within_another, perfect_order, take_out_fill


def sizes_of(sets: WordArray) -> Int64Array:
    return np.bitwise_count(sets).sum(axis=1, dtype=np.int64)


def width_of(bags: WordArray) -> int:
    return int(sizes_of(bags).max()) - 1


def order_of(bags: WordArray, vertex_count: int) -> Int32Array:
    """Return an elimination order that is no wider than these bags."""
    return perfect_order(bags, vertex_count, vertex_count)


@kernel
def bags_of(rows: Rows, order: Int32Array) -> WordArray:
    """Return a bag for each vertex, which holds it and the neighbours that it has when it is eliminated."""
    bags, positions = rows.copy(), np.empty(len(order), np.int32)
    for position in range(len(order)):
        positions[order[position]] = position
    for vertex in order:
        parent, other = vertex, next_bit(bags[vertex], -1)
        while other >= 0:
            if positions[other] <= positions[vertex]:
                remove_bit(bags[vertex], other)
            elif parent == vertex or positions[other] < positions[parent]:
                parent = other
            other = next_bit(bags[vertex], other)
        add_bits(bags[parent], bags[vertex])
        add_bit(bags[vertex], vertex)
    return bags


@kernel
def minimalised(rows: Rows, bags: WordArray, budget: Budget) -> WordArray:
    """Return the maximal cliques of a minimal triangulation within the decomposition's."""
    cliques, count = np.empty((len(bags) + len(rows) + 2, rows.shape[1]), np.uint64), len(bags)
    for bag in range(count):
        copy_bits(bags[bag], cliques[bag])
    for bag in range(count - 1, -1, -1):
        check_time(budget)
        if is_within_another(cliques[:count], bag):
            count -= 1
            copy_bits(cliques[count], cliques[bag])
    count = take_out_fill(rows, cliques, count, UNLIMITED, budget)
    check_time(budget)
    return cliques[:count]


def minimalised_optimally(rows: Rows, bags: WordArray, enough: int, budget: Budget) -> tuple[WordArray, int]:
    """Return the narrowest minimal decomposition within this one, or one of width `enough`, and the work done.

    A search whose bags must be cliques of this decomposition uses just the separators that the paper calls admissible.
    """
    best, work = minimalised(rows, bags, budget), 0
    if width_of(best) > enough:
        # A bag that is a PMC stays.
        sizes, allowed = sizes_of(bags), _filled(bags, len(rows))
        is_wide = sizes > enough + 1
        enough = int(sizes[is_wide][are_pmcs(rows, bags[is_wide], budget)].max(initial=enough + 1)) - 1
    while (width := width_of(best)) > enough:
        search = BlockSearch(rows, width - 1, budget, allowed)
        work += search.advance(UNLIMITED, largest_first=True)
        if not search.is_solved:
            break
        best = search.tree()
    return best, work


@kernel
def are_pmcs(rows: Rows, bags: WordArray, budget: Budget) -> BoolArray:
    parts, answers = new_parts(rows), np.empty(len(bags), np.bool_)
    for bag in range(len(bags)):
        check_time(budget)
        answers[bag] = is_pmc(rows, bags[bag], parts, split_at(rows, bags[bag], parts))
    return answers


@kernel
def _filled(bags: WordArray, vertex_count: int) -> Rows:
    filled = np.zeros((vertex_count, bags.shape[1]), np.uint64)
    for bag in range(len(bags)):
        vertex = next_bit(bags[bag], -1)
        while vertex >= 0:
            add_bits(filled[vertex], bags[bag])
            vertex = next_bit(bags[bag], vertex)
    return filled
