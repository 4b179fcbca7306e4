"""Fills the tables from the leaves up (algorithms 5 and 6), and follows the best sets back down (algorithm 7)."""

from typing import NamedTuple

import numpy as np

from solvers.budget import Budget, expired
from solvers.compiler.arrays import BoolArray, Int64Array, WordArray
from solvers.compiler.decorators import kernel, step
from solvers.kernels.bits import add_bit, copy_bits, has_bit, is_equal, lowest_bit, without_lowest
from solvers.kernels.forests import NONE
from solvers.kernels.set_table import SetTable, find_set, new_table, number_set
from solvers.mwis.dp.enumeration import Enumerator, list_sets, new_enumerator
from solvers.mwis.dp.layout import Layout, bag_size
from solvers.mwis.dp.sizes import Sizes
from solvers.mwis.dp.walk import Traversal

UNFINISHED = -1  # In place of the weight, when the budget ran out.
_CHECK_EVERY = 65536  # So many sets take far longer than reading the clock, yet only milliseconds.


class _List(NamedTuple):
    """This holds a bag's independent sets, each with the most weight that the children so far can add to it."""

    sets: WordArray
    values: Int64Array


class _Table(NamedTuple):
    """Each key is a set within the parent's bag. It has the most weight below it, and the set that attains that."""

    keys: SetTable
    values: Int64Array
    best_sets: WordArray


def bytes_for(sizes: Sizes, words: int) -> tuple[Int64Array, Int64Array]:
    """Return the bytes of each bag's list of sets and of its table, which has up to four hash slots for an entry."""
    return sizes.sets * (8 * words + 8), sizes.entries * (16 * words + 40)


@kernel
def heaviest_set(
    layout: Layout, weights: Int64Array, sizes: Sizes, walk: Traversal, keeps_sets: bool, budget: Budget
) -> tuple[int, BoolArray]:
    """Return the best weight, or UNFINISHED, and the set. Without `keeps_sets`, it has only its part in the root."""
    words, root = layout.shared.shape[1], layout.order[-1]
    search, key = new_enumerator(words), np.empty(words, np.uint64)
    slot_weights, chosen = np.empty(64 * words, np.int64), np.zeros(len(weights), np.bool_)
    kept = [layout.shared[:0]] * len(layout.order)
    node = _first_leaf(walk, root)
    lists = [_new_list(layout, node, sizes, search, budget)]
    while not expired(budget):
        for vertex in layout.bags.vertices[layout.bags.offsets[node] : layout.bags.offsets[node + 1]]:
            slot_weights[layout.slots[vertex]] = weights[vertex]
        count = sizes.entries[node]
        table = _Table(new_table(count, words), np.full(count, -1, np.int64), np.empty((count, words), np.uint64))
        _fill(table, lists.pop(), layout.shared[node], slot_weights, key, budget)
        if node == root or (keeps_sets and layout.shared_sizes[node] < bag_size(layout, node)):
            kept[node] = table.best_sets
        if expired(budget):
            break
        if node == root:
            _follow(layout, kept, len(kept) if keeps_sets else 1, chosen)
            return table.values[0], chosen
        parent = layout.parents[node]
        if node == walk.first_children[parent]:
            lists.append(_new_list(layout, parent, sizes, search, budget))
        _add_child(lists[-1], table, layout.shared[node], key, budget)
        node = parent if walk.next_siblings[node] == NONE else _first_leaf(walk, walk.next_siblings[node])
        if node != parent:
            lists.append(_new_list(layout, node, sizes, search, budget))
    return UNFINISHED, chosen


@step
def _first_leaf(walk: Traversal, node: int) -> int:
    while walk.first_children[node] != NONE:
        node = walk.first_children[node]
    return node


@kernel
def _new_list(layout: Layout, node: int, sizes: Sizes, search: Enumerator, budget: Budget) -> _List:
    sets = np.empty((sizes.sets[node], layout.shared.shape[1]), np.uint64)
    list_sets(layout, node, bag_size(layout, node), sets, search, budget)
    return _List(sets, np.zeros(len(sets), np.int64))


@step
def _fill(table: _Table, own: _List, shared: WordArray, weights: Int64Array, key: WordArray, budget: Budget) -> None:
    for index in range(len(own.values)):
        if index % _CHECK_EVERY == 0 and expired(budget):
            return
        value = own.values[index]
        for word in range(len(key)):
            key[word], forgotten = own.sets[index, word] & shared[word], own.sets[index, word] & ~shared[word]
            while forgotten:
                value, forgotten = value + weights[64 * word + lowest_bit(forgotten)], without_lowest(forgotten)
        entry = number_set(table.keys, key)
        if value > table.values[entry]:
            table.values[entry] = value
            copy_bits(own.sets[index], table.best_sets[entry])


@step
def _add_child(own: _List, child: _Table, shared: WordArray, key: WordArray, budget: Budget) -> None:
    for index in range(len(own.values)):
        if index % _CHECK_EVERY == 0 and expired(budget):
            return
        for word in range(len(key)):
            key[word] = own.sets[index, word] & shared[word]
        own.values[index] += child.values[find_set(child.keys, key)]


@kernel
def _follow(layout: Layout, kept: list[WordArray], node_count: int, chosen: BoolArray) -> None:
    """Follow the best sets down through `node_count` bags. Each table is read only once, so a scan replaces hashing."""
    wanted, key = np.empty_like(layout.shared[0]), np.empty_like(layout.shared[0])
    for node in layout.order[::-1][:node_count]:
        bag = layout.bags.vertices[layout.bags.offsets[node] : layout.bags.offsets[node + 1]]
        wanted.fill(0)
        for vertex in bag:
            if chosen[vertex]:
                add_bit(wanted, layout.slots[vertex])
        best_sets = kept[node]
        for entry in range(len(best_sets)):
            for word in range(len(key)):
                key[word] = best_sets[entry, word] & layout.shared[node, word]
            if is_equal(key, wanted):
                for vertex in bag:
                    chosen[vertex] = has_bit(best_sets[entry], layout.slots[vertex])
                break
