"""Exact treedepth of a connected graph of at most 64 vertices, by trying each root and remembering subsets.

A set has a depth below k if some root leaves only components of a depth below k - 1. No vertex need be tried as the
root whose neighbours are all neighbours of another (Ganian, Lodha, Ordyniak and Szeider 2019).
"""

from typing import NamedTuple

import numpy as np

from solvers.budget import Budget, expired
from solvers.compiler.arrays import Int32Array, WordArray
from solvers.compiler.decorators import kernel, step
from solvers.graph import Adjacency, arcs
from solvers.kernels.bits import add_bit, lowest_bit, popcount, without_lowest
from solvers.kernels.forests import NONE
from solvers.kernels.set_table import SetTable, find_set, new_table, number_set

MOST_VERTICES = 64  # A set of vertices is one word.
_ONE = np.uint64(1)  # With a plain 1, numba would mix signed and unsigned integers.


class SmallSolution(NamedTuple):
    """`order` is empty unless it beats the height that was given."""

    order: Int32Array
    bound: int
    sets_seen: int


class _Memory(NamedTuple):
    """The depth of set i lies in lower[i]..upper[i], and `roots[i]` attains the latter, unless any order does."""

    rows: WordArray
    table: SetTable
    lower: Int32Array
    upper: Int32Array
    roots: Int32Array
    key: WordArray
    minor: WordArray


@kernel
def least_depth(graph: Adjacency, height: int, enough: int, most_sets: int, budget: Budget) -> SmallSolution:
    """Lower a known `height` until it is `enough` or proved, or until `most_sets` sets have been seen."""
    count = len(graph.offsets) - 1
    words, depths = np.zeros((5, MOST_VERTICES + 1), np.uint64), np.empty((3, most_sets), np.int32)
    memory = _Memory(words[0], new_table(most_sets, 1), depths[0], depths[1], depths[2], words[1, :1], words[2])
    for vertex in range(count):
        for arc in arcs(graph, vertex):
            add_bit(memory.rows[vertex : vertex + 1], graph.neighbours[arc])
    whole, stack = ~np.uint64(0) >> np.uint64(64 - count), np.empty((2, MOST_VERTICES + 1), np.int32)
    _number(memory, whole)
    reached = height
    while reached > max(enough, memory.lower[0]):
        _decide(memory, reached - 1, stack[0], stack[1], words[3], words[4], budget)
        if memory.upper[0] >= reached:
            break
        reached = memory.upper[0]
    order = np.empty(count if reached < height else 0, np.int32)
    _write_order(memory, whole, order, words[3])
    return SmallSolution(order, int(np.int64(memory.lower[0])), memory.table.size[0])


@step
def _decide(
    memory: _Memory,
    depth: int,
    numbers: Int32Array,
    roots: Int32Array,
    untried: WordArray,
    unchecked: WordArray,
    budget: Budget,
) -> None:
    """Decide whether set 0 fits the depth. Each level of the stack has a set, its root, and unchecked components."""
    level, turns, numbers[0], roots[0], untried[0] = 0, 0, 0, NONE, _undominated(memory.rows, memory.table.sets[0, 0])
    while level >= 0 and memory.table.size[0] < len(memory.lower):
        number, allowed, turns = numbers[level], depth - level, turns + 1
        if turns % 1024 == 0 and expired(budget):
            return
        members = memory.table.sets[number, 0]
        if memory.lower[number] > allowed or memory.upper[number] <= allowed:
            level -= 1
        elif roots[level] == NONE and not untried[level]:
            memory.lower[number] = allowed + 1
        elif roots[level] == NONE:
            roots[level] = _busiest(memory.rows, members, untried[level])
            untried[level] ^= _ONE << np.uint64(roots[level])
            unchecked[level] = members ^ _ONE << np.uint64(roots[level])
        elif not unchecked[level]:
            memory.upper[number], memory.roots[number] = allowed, roots[level]
        else:
            component = _component(memory.rows, unchecked[level])
            below = NONE if popcount(component) < allowed else _number(memory, component)
            if below == NONE or memory.upper[below] < allowed:
                unchecked[level] ^= component
            elif memory.lower[below] >= allowed:
                memory.lower[number], roots[level] = max(memory.lower[number], memory.lower[below]), NONE
            else:
                level += 1
                numbers[level], roots[level], untried[level] = below, NONE, _undominated(memory.rows, component)


@step
def _number(memory: _Memory, members: np.uint64) -> int:
    memory.key[0], known = members, memory.table.size[0]
    number = number_set(memory.table, memory.key)
    if number == known:
        memory.lower[number] = _contraction_bound(memory.rows, members, memory.minor)
        memory.upper[number], memory.roots[number] = popcount(members), NONE
    return number


@step
def _component(rows: WordArray, members: np.uint64) -> np.uint64:
    reached = waiting = members ^ without_lowest(members)
    while waiting:
        fresh = rows[lowest_bit(waiting)] & members & ~reached
        reached, waiting = reached | fresh, without_lowest(waiting) | fresh
    return reached


@step
def _busiest(rows: WordArray, members: np.uint64, among: np.uint64) -> int:
    chosen, most = 0, -1
    while among:
        if popcount(rows[lowest_bit(among)] & members) > most:
            chosen, most = lowest_bit(among), popcount(rows[lowest_bit(among)] & members)
        among = without_lowest(among)
    return chosen


@step
def _idlest(rows: WordArray, members: np.uint64, among: np.uint64) -> int:
    chosen, fewest = 0, MOST_VERTICES
    while among:
        if popcount(rows[lowest_bit(among)] & members) < fewest:
            chosen, fewest = lowest_bit(among), popcount(rows[lowest_bit(among)] & members)
        among = without_lowest(among)
    return chosen


@step
def _undominated(rows: WordArray, members: np.uint64) -> np.uint64:
    """Return the members that are worth trying as the root. Of several twins, only the last is kept."""
    kept = waiting = members
    while waiting:
        own = waiting ^ without_lowest(waiting)
        neighbours, others, waiting = rows[lowest_bit(own)] & members, kept ^ own, waiting ^ own
        while neighbours and others:
            others &= rows[lowest_bit(neighbours)] | neighbours ^ without_lowest(neighbours)
            neighbours = without_lowest(neighbours)
        if others:
            kept ^= own
    return kept


@step
def _contraction_bound(rows: WordArray, members: np.uint64, minor: WordArray) -> int:
    """Bound a connected set's depth by one more than the least degree of a minor."""
    bound, waiting = 1, members
    while waiting:
        minor[lowest_bit(waiting)], waiting = rows[lowest_bit(waiting)], without_lowest(waiting)
    while popcount(members) > bound:
        vertex = _idlest(minor, members, members)
        neighbours = minor[vertex] & members
        bound, into = max(bound, popcount(neighbours) + 1), _idlest(minor, members, neighbours)
        members, neighbours = members ^ _ONE << np.uint64(vertex), neighbours ^ _ONE << np.uint64(into)
        minor[into] |= neighbours
        while neighbours:
            minor[lowest_bit(neighbours)] |= _ONE << np.uint64(into)
            neighbours = without_lowest(neighbours)
    return bound


@step
def _write_order(memory: _Memory, whole: np.uint64, order: Int32Array, waiting: WordArray) -> None:
    """Write the order from the top down. `waiting` is a stack of sets that need not be connected."""
    left, level, waiting[0] = len(order), 0, whole
    while left:
        if not waiting[level]:
            level -= 1
            continue
        memory.key[0] = component = _component(memory.rows, waiting[level])
        number = find_set(memory.table, memory.key)
        root = lowest_bit(component) if number < 0 or memory.roots[number] == NONE else memory.roots[number]
        waiting[level] ^= component
        left, level = left - 1, level + 1
        order[left], waiting[level] = root, component ^ _ONE << np.uint64(root)
