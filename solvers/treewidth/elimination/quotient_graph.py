"""The quotient graph of George and Liu, on which `amd` and `mmd` eliminate without storing any fill.

An eliminated vertex becomes an element, which stands for the clique of the variables that it lists. A variable lists
its elements and then its other neighbours. Indistinguishable variables are merged, and go together.
"""

from typing import NamedTuple

import numpy as np

from solvers.compiler.arrays import Int32Array, Int64Array
from solvers.compiler.decorators import kernel, step
from solvers.graph import Adjacency, arcs, degree
from solvers.kernels.forests import NONE
from solvers.kernels.randomness import TIE_RUN, RandomState, random_permutation, scramble

_UNLISTED = -2  # The predecessor of a variable that is in no bucket.
_LEAST_HUB_DEGREE = 1000  # A hub has more than AMD's 10√n neighbours, and a shorter list than this is cheap anyway.


class Buckets(NamedTuple):
    """The variables are in doubly linked lists by degree, the newest first. The lists below `lowest[0]` are empty."""

    first: Int32Array
    following: Int32Array
    preceding: Int32Array
    lowest: Int64Array


class Quotient(NamedTuple):
    """The list of v is pool[starts[v]:starts[v] + lengths[v]], and a variable's first `element_counts[v]` are elements.

    `weights[v]` is the number of vertices that a variable stands for, which `twins` links in a ring, and 0 for anything
    else. `degrees[v]` is a variable's external degree, an element's weight of variables, and NONE once it is absorbed.
    """

    pool: Int32Array
    starts: Int64Array
    lengths: Int32Array
    element_counts: Int32Array
    weights: Int32Array
    degrees: Int32Array
    twins: Int32Array
    buckets: Buckets
    order: Int32Array
    marks: Int64Array
    alike: Int32Array
    counters: Int64Array


POOL_USED, ELIMINATED, TO_ELIMINATE, CLOCK = range(4)  # The indices into `Quotient.counters`.


@kernel
def new_quotient(graph: Adjacency, first: int, random: RandomState) -> Quotient:
    """Put the hubs straight at the end of the order, as AMD does, since each neighbour would scan their lists."""
    count = len(graph.offsets) - 1
    # A vertex's numbers lie side by side, since on a large graph nearly all the time goes to waiting for memory.
    longs = np.zeros((count + 1, 6), np.int64)
    shorts = longs.view(np.int32)
    quotient = Quotient(
        np.empty(2 * len(graph.neighbours) + 2 * count, np.int32),
        longs[:count, 0],
        shorts[:count, 2],
        shorts[:count, 3],
        shorts[:count, 4],
        shorts[:count, 5],
        shorts[:count, 8],
        Buckets(np.full(count + 1, NONE, np.int32), shorts[:, 9], shorts[:, 10], np.zeros(1, np.int64)),
        np.empty(count, np.int32),
        longs[:count, 3],
        np.full(2 * count + 1, NONE, np.int32),
        np.zeros(4, np.int64),
    )
    counters, hub_degree = quotient.counters, max(10 * count**0.5, _LEAST_HUB_DEGREE)
    counters[TO_ELIMINATE] = count
    for vertex in range(count):
        quotient.twins[vertex], quotient.weights[vertex] = vertex, 1
        if degree(graph, vertex) > hub_degree and vertex != first:
            counters[TO_ELIMINATE] -= 1
            quotient.order[counters[TO_ELIMINATE]], quotient.weights[vertex] = vertex, 0
    for vertex in range(count):
        quotient.starts[vertex] = counters[POOL_USED]
        for arc in arcs(graph, vertex):
            quotient.pool[counters[POOL_USED]] = graph.neighbours[arc]
            counters[POOL_USED] += quotient.weights[vertex] * quotient.weights[graph.neighbours[arc]]
        quotient.lengths[vertex] = counters[POOL_USED] - quotient.starts[vertex]
    for run in random_permutation(random, -(-count // TIE_RUN)):
        for offset in random_permutation(random, min(TIE_RUN, count - run * TIE_RUN)):
            vertex = run * TIE_RUN + offset
            if quotient.weights[vertex]:
                enlist(quotient, vertex, quotient.lengths[vertex])
    return quotient


@step
def variables_left(quotient: Quotient) -> int:
    return quotient.counters[TO_ELIMINATE] - quotient.counters[ELIMINATED]


@step
def least_degree(quotient: Quotient) -> int:
    buckets = quotient.buckets
    while buckets.first[buckets.lowest[0]] == NONE:
        buckets.lowest[0] += 1
    return buckets.lowest[0]


@step
def enlist(quotient: Quotient, variable: int, external_degree: int) -> None:
    buckets = quotient.buckets
    quotient.degrees[variable] = external_degree
    buckets.following[variable], buckets.preceding[variable] = buckets.first[external_degree], NONE
    # The lists have a spare last entry, which takes the writes to NONE.
    buckets.preceding[buckets.first[external_degree]] = variable
    buckets.first[external_degree] = variable
    buckets.lowest[0] = min(buckets.lowest[0], external_degree)


@step
def _is_listed(quotient: Quotient, variable: int) -> bool:
    return quotient.buckets.preceding[variable] != _UNLISTED


@step
def unlist(quotient: Quotient, variable: int) -> None:
    buckets = quotient.buckets
    if _is_listed(quotient, variable):
        preceding, following = buckets.preceding[variable], buckets.following[variable]
        buckets.preceding[following], buckets.following[preceding] = preceding, following
        if preceding == NONE:
            buckets.first[quotient.degrees[variable]] = following
        buckets.preceding[variable] = _UNLISTED


@step
def entries(quotient: Quotient, owner: int) -> range:
    """Return the positions in the pool of an element's variables, or of a variable's whole list."""
    return range(quotient.starts[owner], quotient.starts[owner] + quotient.lengths[owner])


@step
def element_entries(quotient: Quotient, variable: int) -> range:
    return range(quotient.starts[variable], quotient.starts[variable] + quotient.element_counts[variable])


@step
def variable_entries(quotient: Quotient, owner: int) -> range:
    start = quotient.starts[owner]
    return range(start + quotient.element_counts[owner], start + quotient.lengths[owner])


@step
def new_mark(quotient: Quotient) -> int:
    quotient.counters[CLOCK] += 1
    return quotient.counters[CLOCK]


@step
def absorb(quotient: Quotient, element: int) -> None:
    quotient.degrees[element], quotient.lengths[element] = NONE, 0


@step
def eliminate(quotient: Quotient, pivot: int) -> None:
    """Make the pivot an element that absorbs its elements. Its variables are unlisted, for their degrees are stale."""
    counters, pool = quotient.counters, quotient.pool
    if counters[POOL_USED] + len(quotient.order) > len(pool):
        _compact(quotient)
    unlist(quotient, pivot)
    _put_in_order(quotient, pivot)
    start, mark = counters[POOL_USED], new_mark(quotient)
    _gather(quotient, pivot, mark)
    for entry in element_entries(quotient, pivot):
        _gather(quotient, pool[entry], mark)
        absorb(quotient, pool[entry])
    quotient.starts[pivot], quotient.lengths[pivot] = start, counters[POOL_USED] - start
    quotient.element_counts[pivot] = quotient.degrees[pivot] = 0

    for entry in entries(quotient, pivot):
        variable = pool[entry]
        unlist(quotient, variable)
        _prune(quotient, variable, pivot, mark)
        if quotient.lengths[variable] == 1:
            # Mass elimination: its neighbours are the pivot's.
            _put_in_order(quotient, variable)
            quotient.lengths[variable] = 0
        quotient.degrees[pivot] += quotient.weights[variable]


@step
def _put_in_order(quotient: Quotient, variable: int) -> None:
    vertex = variable
    for _ in range(quotient.weights[variable]):
        quotient.order[quotient.counters[ELIMINATED]] = vertex
        quotient.counters[ELIMINATED] += 1
        vertex = quotient.twins[vertex]
    quotient.weights[variable] = 0


@step
def _gather(quotient: Quotient, owner: int, mark: int) -> None:
    for entry in variable_entries(quotient, owner):
        variable = quotient.pool[entry]
        if quotient.weights[variable] and quotient.marks[variable] != mark:
            quotient.marks[variable] = mark
            quotient.pool[quotient.counters[POOL_USED]] = variable
            quotient.counters[POOL_USED] += 1


@step
def _prune(quotient: Quotient, variable: int, pivot: int, mark: int) -> None:
    """Drop what the new element covers, and add it. There is room: the pivot or an absorbed element was listed."""
    pool, start = quotient.pool, quotient.starts[variable]
    end = start
    for entry in element_entries(quotient, variable):
        pool[end] = pool[entry]
        end += quotient.degrees[pool[entry]] != NONE
    elements_end = end
    for entry in variable_entries(quotient, variable):
        pool[end] = pool[entry]
        end += quotient.weights[pool[entry]] > 0 and quotient.marks[pool[entry]] != mark
    pool[end], pool[elements_end] = pool[elements_end], pivot
    quotient.element_counts[variable], quotient.lengths[variable] = elements_end + 1 - start, end + 1 - start


@kernel
def _compact(quotient: Quotient) -> None:
    """Close the gaps in the pool. The live lists never take more room than the graph's did."""
    old, used = quotient.pool.copy(), 0
    for owner in range(len(quotient.starts)):
        for entry in entries(quotient, owner):
            quotient.pool[used] = old[entry]
            used += 1
        quotient.starts[owner] = used - quotient.lengths[owner]
    quotient.counters[POOL_USED] = used


@step
def merge_indistinguishable(quotient: Quotient, candidates: Int32Array) -> None:
    """Merge those of the unlisted variables that have the same list, which hashing finds."""
    count = len(quotient.order)
    first, following = quotient.alike[:count], quotient.alike[count:]
    for variable in candidates:
        if quotient.weights[variable]:
            bucket = _hash(quotient, variable) % len(candidates)
            following[variable], first[bucket] = first[bucket], variable
    for bucket in range(len(candidates)):
        while first[bucket] != NONE:
            variable = first[bucket]
            first[bucket] = other = following[variable]
            while other != NONE and quotient.weights[variable]:
                if quotient.weights[other] and _have_the_same_list(quotient, variable, other):
                    quotient.weights[variable] += quotient.weights[other]
                    quotient.weights[other] = quotient.lengths[other] = 0
                    quotient.twins[variable], quotient.twins[other] = quotient.twins[other], quotient.twins[variable]
                other = following[other]


@step
def _hash(quotient: Quotient, variable: int) -> int:
    total = 0
    for entry in entries(quotient, variable):
        total += quotient.pool[entry]
    return scramble(total)


@step
def _have_the_same_list(quotient: Quotient, variable: int, other: int) -> bool:
    if quotient.lengths[variable] != quotient.lengths[other]:
        return False
    mark = new_mark(quotient)
    for entry in entries(quotient, variable):
        quotient.marks[quotient.pool[entry]] = mark
    shared = 0
    for entry in entries(quotient, other):
        shared += quotient.marks[quotient.pool[entry]] == mark
    return shared == quotient.lengths[other]


@kernel
def finished_order(quotient: Quotient) -> Int32Array:
    """Return the whole order, or if variables are left, the part before them."""
    return quotient.order[: quotient.counters[ELIMINATED] if variables_left(quotient) else len(quotient.order)]
