"""The walk of the tree, and the root, that need the least memory at once (Aspvall, Proskurowski and Telle 1998).

A bag's sets are listed when its first child is done. Each child's table is added to them as soon as it is finished,
and then dropped. So the child that needs the most should go first.
"""

from typing import NamedTuple

import numpy as np

from solvers.compiler.arrays import Int32Array, Int64Array
from solvers.compiler.decorators import kernel, step
from solvers.kernels.forests import NONE

_NEED, _TABLE, _NODE = range(3)  # The columns of `neediest`.


class Traversal(NamedTuple):
    """This order of visiting the bags takes `need` bytes. One that ends at `best_root` would take the fewest."""

    first_children: Int32Array
    next_siblings: Int32Array
    need: int
    best_root: int


@kernel
def plan_walk(order: Int32Array, parents: Int32Array, lists: Int64Array, tables: Int64Array) -> Traversal:
    """`lists[b]` is the bytes of bag b's sets, and `tables[b]` those of the table between it and its parent."""
    # For each bag, the three neighbours that need the most: one may be its parent, and then two count.
    neediest = np.zeros((len(order), 3, 3), np.int64)
    neediest[:, :, _NODE] = NONE
    for node in order[:-1]:
        _enter(neediest[parents[node]], _need(neediest[node], lists[node], tables[node], NONE), tables[node], node)

    firsts, siblings = np.empty(len(order), np.int32), np.full(len(order), NONE, np.int32)
    for node in order:
        firsts[node] = neediest[node, 0, _NODE]
    for node in order[:-1]:
        first = firsts[parents[node]]
        if node != first:
            siblings[node], siblings[first] = siblings[first], node

    best_root = order[-1]
    least = need = _need(neediest[best_root], lists[best_root], 0, NONE)
    for position in range(len(order) - 2, -1, -1):
        node = order[position]
        parent = parents[node]
        _enter(neediest[node], _need(neediest[parent], lists[parent], tables[node], node), tables[node], parent)
        if _need(neediest[node], lists[node], 0, NONE) < least:
            best_root, least = node, _need(neediest[node], lists[node], 0, NONE)
    return Traversal(firsts, siblings, need, int(np.int64(best_root)))


@step
def _need(neediest: Int64Array, own_list: int, own_table: int, parent: int) -> int:
    first = int(parent != NONE and neediest[0, _NODE] == parent)
    second = 1 + int(first == 1 or (parent != NONE and neediest[1, _NODE] == parent))
    return max(neediest[first, _NEED], own_list + max(own_table, neediest[first, _TABLE], neediest[second, _NEED]))


@step
def _enter(neediest: Int64Array, need: int, table: int, node: int) -> None:
    for rank in range(3):
        if need > neediest[rank, _NEED]:
            neediest[rank, _NEED], need = need, neediest[rank, _NEED]
            neediest[rank, _TABLE], table = table, neediest[rank, _TABLE]
            neediest[rank, _NODE], node = node, neediest[rank, _NODE]
