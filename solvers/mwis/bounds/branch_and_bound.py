"""Branch and bound on bit sets, for dense graphs. Every vertex must have some weight.

The bound covers the candidates with cliques, and splits a vertex's weight among those that it is in (Tavares, Neto,
Rodrigues and Michelon 2015). Each clique costs its least weight that is still uncovered. The vertices that are covered
before the cost could beat the best set need no branch. The others are tried from the last covered to the first.
"""

from typing import NamedTuple

import numpy as np

from solvers.budget import Budget, expired
from solvers.compiler.arrays import BoolArray, Int32Array, Int64Array, WordArray
from solvers.compiler.decorators import kernel, step
from solvers.instance import Instance
from solvers.kernels.bits import (
    add_bit,
    copy_bits,
    count_bits,
    count_shared,
    has_bit,
    lowest_bit,
    remove_bit,
    without_lowest,
    words_for,
)
from solvers.treewidth.exact.bit_graphs import Rows, rows_of

_SMALL, _LEAST_DENSITY = 200, 0.05  # Cliques bound a sparse graph poorly, so that is tried only if it is small.
_MOST_VERTICES, _BYTES_PER_PAIR = 12_000, 10  # The stack of branches grows with the square of the vertices.
_LEVEL, _BEST, _BEST_SIZE, _WORK = range(4)  # The indices into `_Tree.counts`.
_START, _END, _WEIGHT, _VERTEX = range(4)  # The columns of `_Tree.frames`.


class _Tree(NamedTuple):
    """Vertex i of a search is the graph's `names[i]`. Level l has `candidates[l]`, and its untried branches are in
    `vertices`, each with a bound in `bounds`.
    """

    names: Int32Array
    rows: Rows
    weights: Int64Array
    candidates: WordArray
    frames: Int64Array
    vertices: Int32Array
    bounds: Int64Array
    best: Int32Array
    counts: Int64Array


def suits_branching(degrees: Int64Array, budget: Budget) -> bool:
    count = len(degrees)
    is_dense = count <= _SMALL or int(degrees.sum()) >= _LEAST_DENSITY * count**2
    return is_dense and count <= _MOST_VERTICES and _BYTES_PER_PAIR * count**2 < budget.memory_bytes


class BranchAndBound:
    """Each branch of the root is searched as a graph of its own, which has shorter bit sets and a better order."""

    def __init__(self, instance: Instance) -> None:
        self._weights, self._rows = instance.weights.copy(), rows_of(instance.graph.adjacency)
        self._root = self._branch = self._tree_on(np.arange(len(self._weights), dtype=np.int32), 0, 0)
        self._left = int(self._root.frames[0, _END])
        self._spent = self._finished = 0

    def work_left(self, to_beat: int) -> float:
        """Guess roughly at the work that is left. The root's first branches are the largest, hence the divisor."""
        branches = np.count_nonzero(self._root.bounds[: self._left] > to_beat)
        return float(self._spent / (self._finished + 1) * branches / 5)

    def advance(self, to_beat: int, work: int, budget: Budget) -> tuple[BoolArray | None, int, int]:
        """Return a set that is heavier than `to_beat` or None, a bound on the optimum, and the work done."""
        root, chosen, done = self._root, None, 0
        while self._left and root.bounds[self._left - 1] > to_beat and done < work and not budget.spent():
            vertex = root.names[root.vertices[self._left - 1]]
            if self._branch is root:
                is_open = np.unpackbits(~self._rows[vertex].view(np.uint8), bitorder="little")
                earlier = root.names[root.vertices[: self._left - 1]]
                self._branch = self._tree_on(earlier[is_open[earlier] > 0], self._weights[vertex], to_beat)
                done += 20_000 + len(self._branch.names) ** 2
            branch = self._branch
            branch.counts[_BEST], branch.counts[_WORK] = to_beat, 0
            _search(branch, work - done, budget)
            done += int(branch.counts[_WORK])
            if branch.counts[_BEST] > to_beat:
                chosen, to_beat = np.zeros(len(self._weights), bool), int(branch.counts[_BEST])
                chosen[vertex] = chosen[branch.names[branch.best[: branch.counts[_BEST_SIZE]]]] = True
            if branch.counts[_LEVEL] < 0:
                self._branch, self._left, self._finished = root, self._left - 1, self._finished + 1
        self._spent += done
        return chosen, max(to_beat, int(root.bounds[self._left - 1]) if self._left else 0), done

    def _tree_on(self, vertices: Int32Array, weight: int, to_beat: int) -> _Tree:
        """Cliques are made of the first vertices that fit, and those with few neighbours are best covered first."""
        names = vertices[np.lexsort((self._weights[vertices], _degrees_among(self._rows, vertices)))]
        return _new_tree(self._rows, self._weights, names, int(weight), to_beat)


@kernel
def _degrees_among(rows: Rows, vertices: Int32Array) -> Int64Array:
    members, degrees = np.zeros(rows.shape[1], np.uint64), np.zeros(len(vertices), np.int64)
    for vertex in vertices:
        add_bit(members, vertex)
    for index in range(len(vertices)):
        degrees[index] = count_shared(rows[vertices[index]], members)
    return degrees


@kernel
def _new_tree(all_rows: Rows, all_weights: Int64Array, names: Int32Array, weight: int, to_beat: int) -> _Tree:
    count, words = len(names), words_for(len(names))
    rows, weights = np.zeros((count, words), np.uint64), np.empty(count, np.int64)
    candidates, frames = np.zeros((count + 2, words), np.uint64), np.zeros((count + 2, 4), np.int64)
    for one in range(count):
        weights[one] = all_weights[names[one]]
        add_bit(candidates[0], one)
        for other in range(count):
            rows[one, other >> 6] |= np.uint64(has_bit(all_rows[names[one]], names[other])) << np.uint64(other & 63)
    # The root is never searched. Of a branch's room, few pages are ever touched.
    room, counts = count * (count + 1) // 2 if weight else count, np.zeros(4, np.int64)
    frames[0, _WEIGHT], counts[_BEST] = weight, to_beat
    vertices, bounds, best = np.empty(room + 1, np.int32), np.empty(room + 1, np.int64), np.empty(count, np.int32)
    tree = _Tree(names, rows, weights, candidates, frames, vertices, bounds, best, counts)
    _cover(tree, 0, np.empty((2, words), np.uint64), np.empty(count, np.int64), np.empty(count, np.int32))
    return tree


@kernel
def _search(tree: _Tree, work: int, budget: Budget) -> None:
    count, words = tree.rows.shape
    frames, counts, level, checked = tree.frames, tree.counts, tree.counts[_LEVEL], 0
    spare, left, clique = np.empty((2, words), np.uint64), np.empty(count, np.int64), np.empty(count, np.int32)
    while level >= 0:
        if frames[level, _WEIGHT] > counts[_BEST]:
            counts[_BEST], counts[_BEST_SIZE] = frames[level, _WEIGHT], level
            for index in range(level):
                tree.best[index] = frames[index, _VERTEX]
        if counts[_WORK] > checked + 10_000:
            checked = counts[_WORK]
            if checked > work or expired(budget):
                break
        last = frames[level, _END] - 1
        if last < frames[level, _START] or tree.bounds[last] <= counts[_BEST]:
            level -= 1
            continue
        frames[level, _VERTEX] = vertex = tree.vertices[last]
        frames[level, _END] = frames[level + 1, _START] = last
        remove_bit(tree.candidates[level], vertex)
        for word in range(words):
            tree.candidates[level + 1, word] = tree.candidates[level, word] & ~tree.rows[vertex, word]
        level += 1
        frames[level, _WEIGHT] = frames[level - 1, _WEIGHT] + tree.weights[vertex]
        _cover(tree, level, spare, left, clique)
    counts[_LEVEL] = level


@step
def _cover(tree: _Tree, level: int, spare: WordArray, left: Int64Array, clique: Int32Array) -> None:
    uncovered, fitting, words = spare[0], spare[1], len(spare[0])
    copy_bits(tree.candidates[level], uncovered)
    for index in range(words):
        word = uncovered[index]
        while word:
            member, word = 64 * index + lowest_bit(word), without_lowest(word)
            left[member] = tree.weights[member]
    bound, end, waiting, work = tree.frames[level, _WEIGHT], tree.frames[level, _START], count_bits(uncovered), 10
    while waiting:
        copy_bits(uncovered, fitting)
        size, least = 0, 2**62
        for index in range(words):
            word = fitting[index]
            while word:
                clique[size] = vertex = 64 * index + lowest_bit(word)
                size, least, word = size + 1, min(least, left[vertex]), word & tree.rows[vertex, index]
                for later in range(index + 1, words):
                    fitting[later] &= tree.rows[vertex, later]
        bound, work = bound + least, work + 5 + words + size * (2 + words // 8)
        for vertex in clique[:size]:
            left[vertex] -= least
            if left[vertex] == 0:
                remove_bit(uncovered, vertex)
                tree.vertices[end], tree.bounds[end], waiting = vertex, bound, waiting - 1
                end += bound > tree.counts[_BEST]
    tree.frames[level, _END] = end
    tree.counts[_WORK] += work
