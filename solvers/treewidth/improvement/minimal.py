"""Makes a triangulation minimal by taking fill out of it.

A chordal graph stays chordal without an edge exactly if that edge lies in one maximal clique only, and a triangulation
is minimal when it has no such fill edge (Rose, Tarjan and Lueker 1976).
"""

import numpy as np

from solvers.budget import Budget, expired
from solvers.compiler.arrays import Int32Array, Int64Array, WordArray
from solvers.compiler.decorators import kernel, step
from solvers.kernels.bits import add_bit, add_bits, copy_bits, count_bits, has_bit, list_bits, remove_bit
from solvers.treewidth.improvement.region import Region
from solvers.treewidth.improvement.rotations import PARENT, WIDTH, new_tree


@kernel
def minimal_order(region: Region, most_scans: int, budget: Budget) -> Int32Array:
    """Return an order of the region's rows whose fill lies within that of the order in which they stand.

    It is minimal, unless that takes more than `most_scans` looks at a clique.
    """
    rows = region.rows
    tree, is_maximal = new_tree(rows), np.ones(len(rows) + 1, np.bool_)
    cliques, count = np.zeros((len(region.vertices) + 2, rows.shape[1]), np.uint64), 0
    for vertex in range(len(rows)):
        parent = tree.nodes[vertex, PARENT]
        is_maximal[parent] &= tree.nodes[vertex, WIDTH] != tree.nodes[parent, WIDTH] + 1
        if is_maximal[vertex]:
            add_bits(cliques[count], tree.later[vertex])
            add_bit(cliques[count], vertex)
            count += 1
    kept = take_out_fill(rows, cliques, count, most_scans, budget)
    return perfect_order(cliques[:kept], len(rows), len(region.vertices))


@kernel
def take_out_fill(rows: WordArray, cliques: WordArray, count: int, most_scans: int, budget: Budget) -> int:
    """Change the maximal cliques of a triangulation into those of a minimal one within it, and return their new count.
    `cliques` must have room for two more cliques than there are vertices.
    """
    held, loose = np.empty(rows.shape[1], np.uint64), np.empty(rows.shape[1], np.uint64)
    vertex = unchanged = 0
    while unchanged < len(rows) and most_scans > 0 and not expired(budget):
        _find_held(cliques[:count], rows[vertex], vertex, held, loose)
        most_scans -= count
        unchanged += 1
        # Backwards, since a split fills a gap from the end.
        for clique in range(count - 1, -1, -1):
            if has_bit(cliques[clique], vertex):
                for word in range(len(held)):
                    loose[word] = cliques[clique, word] & ~held[word]
                if count_bits(loose):
                    count, unchanged = _split(cliques, count, clique, vertex, loose), 0
                    most_scans -= count // 8
        vertex = (vertex + 1) % len(rows)
    return count


@step
def _find_held(cliques: WordArray, row: WordArray, vertex: int, held: WordArray, seen: WordArray) -> None:
    """Set `held` to the vertex and the ends of those of its edges that are not fill or that lie in two cliques."""
    for word in range(len(row)):
        seen[word], held[word] = 0, row[word]
    add_bit(held, vertex)
    for clique in range(len(cliques)):
        if has_bit(cliques[clique], vertex):
            for word in range(len(row)):
                held[word] |= seen[word] & cliques[clique, word]
                seen[word] |= cliques[clique, word]


@step
def _split(cliques: WordArray, count: int, clique: int, vertex: int, loose: WordArray) -> int:
    """Split a clique into one without the vertex and one without `loose`, each kept if maximal. Return the count."""
    for word in range(len(loose)):
        cliques[count, word] = cliques[clique, word] & ~loose[word]
    remove_bit(cliques[clique], vertex)
    count += not is_within_another(cliques[: count + 1], count)
    if is_within_another(cliques[:count], clique):
        count -= 1
        copy_bits(cliques[count], cliques[clique])
    return count


@step
def is_within_another(cliques: WordArray, clique: int) -> bool:
    for other in range(len(cliques)):
        word = 0
        while word < cliques.shape[1] and not cliques[clique, word] & ~cliques[other, word]:
            word += 1
        if word == cliques.shape[1] and other != clique:
            return True
    return False


@kernel
def perfect_order(cliques: WordArray, size: int, columns: int) -> Int32Array:
    """Order by maximum cardinality search. The columns from `size` on are a clique that goes last, and is left out."""
    filled, members = np.zeros((columns, cliques.shape[1]), np.uint64), np.empty(columns, np.int64)
    for clique in range(len(cliques)):
        for member in members[: list_bits(cliques[clique], members)]:
            add_bits(filled[member], cliques[clique])
    order, weights = np.empty(columns, np.int32), np.zeros(columns, np.int64)
    for position in range(columns - 1, -1, -1):
        vertex = position if position >= size else _heaviest(weights[:size])
        order[position], weights[vertex] = vertex, -2 * columns
        for member in members[: list_bits(filled[vertex], members)]:
            weights[member] += 1
    return order[:size]


@step
def _heaviest(weights: Int64Array) -> int:
    heaviest, most = 0, weights[0]
    for index in range(len(weights)):
        if weights[index] > most:
            heaviest, most = index, weights[index]
    return heaviest
