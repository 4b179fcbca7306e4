"""Goes up the decomposition with at most W tuples at each node. A node joins the lists of its children, and then
decides each vertex that its parent's bag lacks.

When time is up it finishes with one tuple, and when half of the memory is used, with as many as the rest can hold.
"""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvers.budget import Budget, expired
from solvers.compiler.arrays import BoolArray, Int32Array, Int64Array
from solvers.compiler.decorators import kernel, step
from solvers.graph import Adjacency, arcs
from solvers.instance import Instance
from solvers.kernels.forests import NONE, postorder
from solvers.kernels.history import end_generation, new_history, recall, record, start_generation
from solvers.kernels.nice_decompositions import Rooted
from solvers.kernels.randomness import RandomState
from solvers.mwis.beam.prices import Beliefs, propagate, softened
from solvers.mwis.beam.tuples import Judge, Tuples, decided, joined, new_tuples
from solvers.mwis.dp.layout import Layout, lay_out

_MEMORY_SHARE = 0.35
"""For the lists at hand, and as much again for the history."""
_LISTS_AT_HAND = 40


class Walk(NamedTuple):
    """`is_complete` says that no tuple was dropped that might have been needed."""

    chosen: BoolArray
    is_complete: bool
    longest_list: int


class _Open(NamedTuple):
    """A node with some of its children joined. `heard[i]` is what their vertices tell its i-th."""

    node: int
    tuples: Tuples
    generation: int
    heard: NDArray[np.float64]


def bounded_walks(
    instance: Instance, rooted: Rooted, capacities: Iterable[int], random: RandomState, budget: Budget
) -> Iterator[Walk]:
    """One for each of the rising capacities, until one is complete, or time or memory allows no larger."""
    graph, room = instance.graph.adjacency, _MEMORY_SHARE * min(budget.memory_bytes, 2**50)
    layout = lay_out(graph, rooted, np.zeros(len(instance.weights), bool), int(np.diff(rooted.bags.offsets).max()))
    most = min(2**24, 1 + int(room / (_LISTS_AT_HAND * (8 * layout.shared.shape[1] + 48))))
    beliefs, order = propagate(graph, instance.weights, budget.share(0.3)), postorder(rooted.order, rooted.parents)
    for capacity in capacities:
        walk = _walk(graph, instance.weights, layout, order, beliefs, min(capacity, most), int(room), random, budget)
        yield walk
        if walk.is_complete or capacity >= most or budget.spent():
            return


@kernel
def _walk(
    graph: Adjacency,
    weights: Int64Array,
    layout: Layout,
    order: Int32Array,
    beliefs: Beliefs,
    capacity: int,
    room: int,
    random: RandomState,
    budget: Budget,
) -> Walk:
    count, words = len(weights), layout.shared.shape[1]
    scale = 2.0**61 / (weights.sum() + beliefs.temperature * count + 1)
    judge = Judge(np.zeros(64 * words, np.int64), np.zeros(64 * words), scale, random, np.full(1, True, np.bool_))
    history, heard, is_decided = new_history(count), np.zeros(count), np.zeros(count, np.bool_)
    stack, lists_left, longest = [_Open(NONE, new_tuples(1, words), 0, heard[:0])], count + len(order), 1
    half = room // 2
    for node in order:
        bag, parent = _bag(layout, node), layout.parents[node]
        top = stack.pop() if stack[-1].node == node else _leaf(node, words, len(bag), start_generation(history))
        tuples, generation = top.tuples, top.generation
        for index in range(len(bag)):
            heard[bag[index]] = top.heard[index]
            _price(judge, layout, weights, beliefs, heard, bag[index])
        for index in range(len(bag) - 1, layout.shared_sizes[node] - 1, -1):
            vertex, capacity = bag[index], _affordable(capacity, room, half, lists_left, budget)
            is_decided[vertex] = True
            for arc in arcs(graph, vertex):
                if not is_decided[graph.neighbours[arc]]:
                    heard[graph.neighbours[arc]] += beliefs.told[arc]
                    _price(judge, layout, weights, beliefs, heard, graph.neighbours[arc])
            tuples = decided(tuples, layout.slots[vertex], layout.earlier[vertex], capacity, judge)
            successor = start_generation(history)
            end_generation(history, generation, successor, tuples.firsts)
            record(history, vertex, successor, tuples.seconds)
            generation, room, lists_left = successor, room - 8 * len(tuples.values), lists_left - 1
            longest = max(longest, len(tuples.values))
        if parent == NONE:
            break

        shared, above = bag[: layout.shared_sizes[node]], _bag(layout, parent)
        has_sibling, capacity = stack[-1].node == parent, _affordable(capacity, room, half, lists_left, budget)
        top = stack.pop() if has_sibling else _leaf(parent, words, len(above), generation)
        place = 0
        for index in range(len(above)):
            if place < len(shared) and above[index] == shared[place]:
                top.heard[index], place = top.heard[index] + heard[shared[place]], place + 1
        if has_sibling:
            for index in range(len(above)):
                heard[above[index]] = top.heard[index]
                _price(judge, layout, weights, beliefs, heard, above[index])
            tuples, successor = joined(top.tuples, tuples, capacity, judge), start_generation(history)
            end_generation(history, top.generation, successor, tuples.firsts)
            end_generation(history, generation, successor, tuples.seconds)
            generation, room = successor, room - 8 * len(tuples.values)
            longest = max(longest, len(tuples.values))
        stack.append(_Open(int(np.int64(parent)), tuples, generation, top.heard))
        lists_left -= 1

    # The root has decided every vertex, so one tuple is left.
    chosen, only_row = np.empty(count, np.bool_), np.zeros(1, np.int32)
    for vertex in range(count):
        chosen[vertex] = recall(history, vertex, only_row)[0]
    return Walk(chosen, bool(judge.is_complete[0]), longest)


@kernel
def _bag(layout: Layout, node: int) -> Int32Array:
    return layout.bags.vertices[layout.bags.offsets[node] : layout.bags.offsets[node + 1]]


@kernel
def _leaf(node: int, words: int, size: int, generation: int) -> _Open:
    return _Open(node, new_tuples(1, words), generation, np.zeros(size))


@step
def _price(
    judge: Judge, layout: Layout, weights: Int64Array, beliefs: Beliefs, heard: NDArray[np.float64], vertex: int
) -> None:
    """What it would add, given only the neighbours outside this subtree."""
    judge.weights[layout.slots[vertex]] = weights[vertex]
    judge.prices[layout.slots[vertex]] = softened(beliefs.surplus[vertex] + heard[vertex], beliefs.temperature)


@step
def _affordable(capacity: int, room: int, half: int, lists_left: int, budget: Budget) -> int:
    if expired(budget):
        return 1
    return capacity if room > half else max(min(capacity, room // (8 * lists_left + 1)), 1)
