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
from solvers.kernels.history import History, end_generation, new_history, recall, record, start_generation
from solvers.kernels.nice_decompositions import Rooted
from solvers.kernels.randomness import RandomState
from solvers.mwis.beam.prices import Beliefs, propagate, softened
from solvers.mwis.beam.tuples import BeamTuples, Judge, decided, joined, new_tuples
from solvers.mwis.dp.layout import Layout, lay_out

_MEMORY_SHARE = 0.35  # The lists at hand get this share, and the history as much again.
_LISTS_AT_HAND = 40  # An allowance for the lists that are alive at once, on the stack and as candidates.


class BeamResult(NamedTuple):
    """`is_complete` says that no tuple was dropped that might have been needed."""

    chosen: BoolArray
    is_complete: bool
    longest_list: int


class _Open(NamedTuple):
    """This is a node with some of its children joined. `heard[i]` is what their vertices tell the i-th of its bag."""

    node: int
    tuples: BeamTuples
    generation: int
    heard: NDArray[np.float64]


class _Walker(NamedTuple):
    """`heard[v]` is what the decided vertices of the subtree at hand tell v."""

    weights: Int64Array
    layout: Layout
    beliefs: Beliefs
    judge: Judge
    history: History
    heard: NDArray[np.float64]
    is_decided: BoolArray


def bounded_walks(
    instance: Instance, rooted: Rooted, capacities: Iterable[int], random: RandomState, budget: Budget
) -> Iterator[BeamResult]:
    """Yield a result for each of the rising capacities, until one is complete or time or memory allows no larger."""
    graph, room = instance.graph.adjacency, _MEMORY_SHARE * min(budget.memory_bytes, 2**50)
    layout = lay_out(graph, rooted, np.zeros(len(instance.weights), bool), int(np.diff(rooted.bags.offsets).max()))
    most = min(2**24, 1 + int(room / (_LISTS_AT_HAND * (8 * layout.shared.shape[1] + 48))))
    beliefs, order = propagate(graph, instance.weights, budget), postorder(rooted.order, rooted.parents)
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
) -> BeamResult:
    count, words = len(weights), layout.shared.shape[1]
    scale = 2.0**61 / (weights.sum() + beliefs.temperature * count + 1)
    judge = Judge(np.zeros(64 * words, np.int64), np.zeros(64 * words), scale, random, np.full(1, True, np.bool_))
    walker = _Walker(weights, layout, beliefs, judge, new_history(count), np.zeros(count), np.zeros(count, np.bool_))
    stack, lists_left, longest = [_leaf(NONE, words, 0, 0)], count + len(order), 1
    half = room // 2
    for node in order:
        bag, parent = _bag(layout, node), layout.parents[node]
        own = stack.pop() if stack[-1].node == node else _leaf(node, words, len(bag), start_generation(walker.history))
        _listen(walker, own)
        for index in range(len(bag) - 1, layout.shared_sizes[node] - 1, -1):
            capacity = _affordable(capacity, room, half, lists_left, budget)
            own = _decide(walker, graph, own, bag[index], capacity)
            room, lists_left = room - 8 * len(own.tuples.values), lists_left - 1
            longest = max(longest, len(own.tuples.values))
        if parent == NONE:
            break

        capacity, own = _affordable(capacity, room, half, lists_left, budget), _lifted(walker, own)
        if stack[-1].node == parent:
            own = _join(walker, stack.pop(), own, capacity)
            room, longest = room - 8 * len(own.tuples.values), max(longest, len(own.tuples.values))
        stack.append(own)
        lists_left -= 1

    # The root has decided every vertex, so one tuple is left.
    chosen, only_row = np.empty(count, np.bool_), np.zeros(1, np.int32)
    for vertex in range(count):
        chosen[vertex] = recall(walker.history, vertex, only_row)[0]
    return BeamResult(chosen, bool(judge.is_complete[0]), longest)


@kernel
def _decide(walker: _Walker, graph: Adjacency, own: _Open, vertex: int, capacity: int) -> _Open:
    walker.is_decided[vertex] = True
    for arc in arcs(graph, vertex):
        if not walker.is_decided[graph.neighbours[arc]]:
            walker.heard[graph.neighbours[arc]] += walker.beliefs.told[arc]
            _price(walker, graph.neighbours[arc])
    tuples = decided(own.tuples, walker.layout.slots[vertex], walker.layout.earlier[vertex], capacity, walker.judge)
    successor = start_generation(walker.history)
    end_generation(walker.history, own.generation, successor, tuples.firsts)
    record(walker.history, vertex, successor, tuples.seconds)
    return _Open(own.node, tuples, successor, own.heard)


@kernel
def _lifted(walker: _Walker, own: _Open) -> _Open:
    """Turn a node's list into one of its parent. The vertices that they share have the same order in both bags."""
    layout, parent = walker.layout, int(np.int64(walker.layout.parents[own.node]))
    shared, above = _bag(layout, own.node)[: layout.shared_sizes[own.node]], _bag(layout, parent)
    heard, place = np.zeros(len(above)), 0
    for index in range(len(above)):
        if place < len(shared) and above[index] == shared[place]:
            heard[index], place = walker.heard[shared[place]], place + 1
    return _Open(parent, own.tuples, own.generation, heard)


@kernel
def _join(walker: _Walker, earlier: _Open, own: _Open, capacity: int) -> _Open:
    for index in range(len(own.heard)):
        own.heard[index] += earlier.heard[index]
    _listen(walker, own)
    tuples, successor = joined(earlier.tuples, own.tuples, capacity, walker.judge), start_generation(walker.history)
    end_generation(walker.history, earlier.generation, successor, tuples.firsts)
    end_generation(walker.history, own.generation, successor, tuples.seconds)
    return _Open(own.node, tuples, successor, own.heard)


@kernel
def _listen(walker: _Walker, own: _Open) -> None:
    """Price the bag's vertices by what they have heard in this subtree."""
    bag = _bag(walker.layout, own.node)
    for index in range(len(bag)):
        walker.heard[bag[index]] = own.heard[index]
        _price(walker, bag[index])


@kernel
def _bag(layout: Layout, node: int) -> Int32Array:
    return layout.bags.vertices[layout.bags.offsets[node] : layout.bags.offsets[node + 1]]


@kernel
def _leaf(node: int, words: int, size: int, generation: int) -> _Open:
    return _Open(int(np.int64(node)), new_tuples(1, words), generation, np.zeros(size))


@step
def _price(walker: _Walker, vertex: int) -> None:
    """Price the vertex at what it would add, given only its neighbours outside this subtree."""
    beliefs, slot = walker.beliefs, walker.layout.slots[vertex]
    walker.judge.weights[slot] = walker.weights[vertex]
    walker.judge.prices[slot] = softened(beliefs.surplus[vertex] + walker.heard[vertex], beliefs.temperature)


@step
def _affordable(capacity: int, room: int, half: int, lists_left: int, budget: Budget) -> int:
    if expired(budget):
        return 1
    return capacity if room > half else max(min(capacity, room // (8 * lists_left + 1)), 1)
