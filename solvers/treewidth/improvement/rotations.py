"""An elimination tree on bit sets, in which a vertex can change places with its parent.

Such a rotation changes the size of one bag only, and rotations lead from any tree to any other.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvers.compiler.arrays import Int32Array, WordArray
from solvers.compiler.decorators import kernel, step
from solvers.kernels.bits import add_bit, add_bits, count_bits, has_bit, lowest_bit, popcount, remove_bit

PARENT, FIRST_CHILD, NEXT, PREVIOUS, WIDTH, SLOT = range(6)  # The columns of `RotationTree.nodes`.


class RotationTree(NamedTuple):
    """`later[nodes[v, SLOT]]` holds v's neighbours when it is eliminated, and `nodes[v, WIDTH]` is their number.

    The last node, `nobody`, is the top's parent and ends every list. Its slot is the spare one.
    Unsigned indices spare numba its test for negative ones.
    """

    rows: WordArray
    later: WordArray
    nodes: NDArray[np.uint32]
    nobody: np.uint32


@kernel
def new_tree(rows: WordArray) -> RotationTree:
    """Build the tree that comes from eliminating a connected region in the order of its rows."""
    count = len(rows)
    later, nodes = np.zeros((count + 1, rows.shape[1]), np.uint64), np.full((count + 1, 8), count, np.uint32)
    tree = RotationTree(rows, later, nodes, np.uint32(count))
    for vertex in range(count):
        parent, width = count, 0
        for word in range(rows.shape[1] - 1, (vertex >> 6) - 1, -1):
            later[vertex, word] |= rows[vertex, word]
            if word == vertex >> 6:
                later[vertex, word] &= ~np.uint64(1) << np.uint64(vertex & 63)
            if later[vertex, word]:
                parent = min(64 * word + lowest_bit(later[vertex, word]), count)
            width += popcount(later[vertex, word])
        nodes[vertex, WIDTH], nodes[vertex, SLOT] = width, vertex
        _attach(tree, vertex, parent)
        add_bits(later[parent], later[vertex])
    return tree


@step
def is_in_a_run(tree: RotationTree, vertex: int) -> bool:
    """Tell whether the vertex and its parent have one child each, and the lowest of the three bags holds the others."""
    nodes, child = tree.nodes, tree.nodes[vertex, FIRST_CHILD]
    return (
        nodes[child, WIDTH] == nodes[nodes[vertex, PARENT], WIDTH] + 2
        and nodes[child, NEXT] == nodes[vertex, NEXT] == nodes[vertex, PREVIOUS] == tree.nobody
        and child != tree.nobody
    )


@step
def rotate_in_a_run(tree: RotationTree, vertex: int) -> None:
    """Swap a vertex for which `is_in_a_run` holds with its parent. No bag changes, so this takes constant time."""
    nodes = tree.nodes
    parent, child = nodes[vertex, PARENT], nodes[vertex, FIRST_CHILD]
    remove_bit(tree.later[nodes[vertex, SLOT]], parent)
    add_bit(tree.later[nodes[vertex, SLOT]], vertex)
    _replace(tree, parent, vertex)
    nodes[parent, NEXT] = nodes[parent, PREVIOUS] = tree.nobody
    nodes[vertex, FIRST_CHILD], nodes[parent, PARENT] = parent, vertex
    nodes[parent, FIRST_CHILD], nodes[child, PARENT] = child, parent
    nodes[vertex, WIDTH], nodes[parent, WIDTH] = nodes[parent, WIDTH], nodes[vertex, WIDTH]
    nodes[vertex, SLOT], nodes[parent, SLOT] = nodes[parent, SLOT], nodes[vertex, SLOT]


@step
def try_rotation(tree: RotationTree, vertex: int) -> int:
    """Return the width that the parent would have below the vertex, and leave its neighbours in the spare slot."""
    nodes, later, parent = tree.nodes, tree.later, tree.nodes[vertex, PARENT]
    spare, old = later[nodes[tree.nobody, SLOT]], later[nodes[parent, SLOT]]
    row = tree.rows[parent]
    for word in range(len(spare)):
        spare[word] = row[word] & old[word]
    for owner in (np.int64(parent), vertex):
        child = nodes[owner, FIRST_CHILD]
        while child != tree.nobody:
            below = later[nodes[child, SLOT]]
            if child != vertex and has_bit(below, parent):
                add_bits(spare, below)
            child = nodes[child, NEXT]
    return count_bits(spare) + 1 - has_bit(spare, parent) - has_bit(spare, vertex)


@step
def rotate(tree: RotationTree, vertex: int, width: int) -> None:
    """Make the rotation that was tried last. The parent takes over the vertex's children that it is next to."""
    nodes, parent, spare = tree.nodes, tree.nodes[vertex, PARENT], tree.nodes[tree.nobody, SLOT]
    remove_bit(tree.later[spare], parent)
    add_bit(tree.later[spare], vertex)
    _detach(tree, vertex)
    child = nodes[vertex, FIRST_CHILD]
    while child != tree.nobody:
        following = nodes[child, NEXT]
        if has_bit(tree.later[nodes[child, SLOT]], parent):
            _detach(tree, child)
            _attach(tree, child, parent)
        child = following
    _replace(tree, parent, vertex)
    _attach(tree, parent, vertex)
    nodes[vertex, WIDTH], nodes[parent, WIDTH] = nodes[parent, WIDTH], width
    nodes[tree.nobody, SLOT], nodes[vertex, SLOT], nodes[parent, SLOT] = nodes[vertex, SLOT], nodes[parent, SLOT], spare


@step
def write_order(tree: RotationTree, order: Int32Array) -> None:
    """Fill the order from its end, breadth first from the top of the tree."""
    position = len(order) - 1
    order[position] = tree.nodes[tree.nobody, FIRST_CHILD]
    for scanned in range(len(order) - 1, -1, -1):
        child = tree.nodes[order[scanned], FIRST_CHILD]
        while child != tree.nobody:
            position -= 1
            order[position] = child
            child = tree.nodes[child, NEXT]


@step
def _attach(tree: RotationTree, vertex: int, parent: int) -> None:
    nodes, following = tree.nodes, tree.nodes[parent, FIRST_CHILD]
    nodes[vertex, PARENT], nodes[vertex, NEXT], nodes[vertex, PREVIOUS] = parent, following, tree.nobody
    nodes[following, PREVIOUS] = nodes[parent, FIRST_CHILD] = vertex


@step
def _detach(tree: RotationTree, vertex: int) -> None:
    nodes, following, previous = tree.nodes, tree.nodes[vertex, NEXT], tree.nodes[vertex, PREVIOUS]
    nodes[following, PREVIOUS] = previous
    if previous == tree.nobody:
        nodes[nodes[vertex, PARENT], FIRST_CHILD] = following
    else:
        nodes[previous, NEXT] = following


@step
def _replace(tree: RotationTree, old: int, new: int) -> None:
    _detach(tree, old)
    _attach(tree, new, tree.nodes[old, PARENT])
