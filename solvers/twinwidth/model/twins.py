"""Contracts twins until none are left, in expected linear time. That is safe, and leaves no edge of a cograph."""

from typing import NamedTuple

import numpy as np

from solvers.budget import Budget, expired
from solvers.compiler.arrays import BoolArray, Int32Array, Int64Array
from solvers.compiler.decorators import kernel, step
from solvers.kernels.bits import slots_for
from solvers.kernels.randomness import scramble
from solvers.twinwidth.model.trigraph import (
    UNMARKED,
    Trigraph,
    arcs_of,
    contract,
    head_of,
    mark_neighbours,
    unmark_neighbours,
)

_NONE = -1  # This ends a chain, and stands for no twin.


class _Table(NamedTuple):
    """Entry 2v stands for the neighbours of v, and 2v + 1 for those and v itself. Chains hold them by their hashes,
    unless the vertex is waiting to be compared.
    """

    sums: Int64Array
    first: Int32Array
    following: Int32Array
    is_waiting: BoolArray


@kernel
def contract_twins(trigraph: Trigraph, budget: Budget) -> None:
    """The trigraph must have no red edges, and gets none."""
    count = len(trigraph.degrees)
    if expired(budget):
        return
    first, following = np.full(slots_for(count), _NONE, np.int32), np.empty(2 * count, np.int32)
    table = _Table(np.zeros(count, np.int64), first, following, np.full(count, True, np.bool_))
    queue = np.empty(count, np.int32)
    for vertex in range(count):
        if vertex % 1024 == 0 and expired(budget):
            return
        queue[vertex] = vertex
        for arc in arcs_of(trigraph, vertex):
            table.sums[vertex] += scramble(head_of(trigraph, arc))

    taken, queued = 0, count
    while taken < queued and not (taken % 16 == 0 and expired(budget)):
        vertex, taken = queue[taken % count], taken + 1
        twin = _find_twin(table, trigraph, vertex) if trigraph.degrees[vertex] else _NONE
        if twin == _NONE:
            _insert(table, vertex, trigraph.degrees[vertex] > 0)
            continue
        for arc in arcs_of(trigraph, vertex):
            head = head_of(trigraph, arc)
            if not table.is_waiting[head]:
                _remove(table, head)
                queue[queued % count], queued = head, queued + 1
            table.sums[head] -= scramble(vertex)
        contract(trigraph, twin, vertex)


@step
def _hash(table: _Table, entry: int) -> int:
    return table.sums[entry >> 1] + (entry & 1) * scramble(entry >> 1)


@step
def _find_twin(table: _Table, trigraph: Trigraph, vertex: int) -> int:
    for own in range(2 * vertex, 2 * vertex + 2):
        entry = table.first[_hash(table, own) & (len(table.first) - 1)]
        while entry != _NONE:
            if _hash(table, entry) == _hash(table, own) and _are_twins(trigraph, vertex, entry >> 1):
                return entry >> 1
            entry = table.following[entry]
    return _NONE


@step
def _are_twins(trigraph: Trigraph, vertex: int, other: int) -> bool:
    mark_neighbours(trigraph, vertex)
    shared = 0
    for arc in arcs_of(trigraph, other):
        shared += head_of(trigraph, arc) == vertex or trigraph.marks[head_of(trigraph, arc)] != UNMARKED
    unmark_neighbours(trigraph, vertex)
    return shared == trigraph.degrees[vertex] and shared == trigraph.degrees[other]


@step
def _insert(table: _Table, vertex: int, has_edges: bool) -> None:
    """Vertices without edges stay out: they would all share one chain."""
    table.is_waiting[vertex] = not has_edges
    for entry in range(2 * vertex, 2 * vertex + 2 * has_edges):
        chain = _hash(table, entry) & (len(table.first) - 1)
        table.following[entry], table.first[chain] = table.first[chain], entry


@step
def _remove(table: _Table, vertex: int) -> None:
    table.is_waiting[vertex] = True
    for entry in range(2 * vertex, 2 * vertex + 2):
        chain = _hash(table, entry) & (len(table.first) - 1)
        before = table.first[chain]
        if before == entry:
            table.first[chain] = table.following[entry]
        else:
            while table.following[before] != entry:
                before = table.following[before]
            table.following[before] = table.following[entry]
