"""Elimination on adjacency lists and a hash set of edges. Eliminating a hub's neighbour does not scan the hub."""

from typing import NamedTuple

import numpy as np

from solvers.budget import Budget, expired
from solvers.compiler.arrays import Int32Array, Int64Array
from solvers.compiler.decorators import kernel, step
from solvers.kernels.bags import copy_into, with_length
from solvers.kernels.edge_set import EdgeSet, contains_edge, insert_edge, new_edge_set, with_room
from solvers.kernels.heap import in_heap, least
from solvers.treewidth.elimination.agenda import (
    Agenda,
    note_lost_neighbour,
    note_new_edge,
    only_a_clique_remains,
    refresh,
    remaining,
    take_next,
    touch,
)
from solvers.treewidth.elimination.dense import suits_matrix


class Lists(NamedTuple):
    """The neighbours of v are in pool[starts[v]:ends[v]], among eliminated ones, with room up to `limits[v]`."""

    pool: Int32Array
    starts: Int64Array
    ends: Int64Array
    limits: Int64Array


@kernel
def eliminate_sparse(agenda: Agenda, edges: Int32Array, most_degree: int, budget: Budget) -> Int32Array:
    """Eliminate until a bit matrix suits the graph or the next degree is too high. Return the edges left then."""
    count = len(agenda.order)
    starts, ends, limits = np.zeros(count, np.int64), np.zeros(count, np.int64), np.zeros(count, np.int64)
    pool_used = 0
    for vertex in range(count):
        starts[vertex] = ends[vertex] = pool_used
        pool_used += agenda.degrees[vertex] if in_heap(agenda.heap, vertex) else 0
        limits[vertex] = pool_used
    lists = Lists(np.empty(pool_used, np.int32), starts, ends, limits)
    edge_set = new_edge_set(len(edges))
    for edge in range(len(edges)):
        if edge % 4096 == 0 and expired(budget):
            return edges
        _link(lists, edge_set, edges[edge, 0], edges[edge, 1])

    edges_ever = edges_left = len(edges)
    while not (only_a_clique_remains(agenda) or suits_matrix(remaining(agenda), edges_left)):
        if agenda.degrees[least(agenda.heap)] > most_degree:
            break
        vertex = take_next(agenda)
        size = _purge(agenda, lists, vertex)
        for index in range(size):
            lists, pool_used = _make_room(agenda, lists, pool_used, lists.pool[starts[vertex] + index], size)
        edge_set = with_room(edge_set, edges_ever + size * (size - 1) // 2)
        added = _eliminate(agenda, lists, edge_set, vertex, budget)
        edges_ever += added
        edges_left += added - size
        if expired(budget):
            return edges
    return _list_edges(agenda, lists, edges_left)


@step
def _eliminate(agenda: Agenda, lists: Lists, edge_set: EdgeSet, vertex: int, budget: Budget) -> int:
    """Return the number of edges added."""
    members = lists.pool[lists.starts[vertex] : lists.ends[vertex]]
    added = 0
    for index in range(len(members)):
        if index % 16 == 15 and expired(budget):
            return added
        for other in members[:index]:
            if not contains_edge(edge_set, members[index], other):
                common = _lower_common_fills(agenda, lists, edge_set, members[index], other) if agenda.by_fill else 0
                # The eliminated vertex is a common neighbour too.
                note_new_edge(agenda, members[index], other, common + 1)
                _link(lists, edge_set, members[index], other)
                added += 1
    for member in members:
        note_lost_neighbour(agenda, member, vertex)
    refresh(agenda)
    return added


@step
def _lower_common_fills(agenda: Agenda, lists: Lists, edge_set: EdgeSet, vertex: int, other: int) -> int:
    """Return the number of common neighbours that are left."""
    if agenda.degrees[vertex] > agenda.degrees[other]:
        vertex, other = other, vertex
    _purge(agenda, lists, vertex)
    common = 0
    for neighbour in lists.pool[lists.starts[vertex] : lists.ends[vertex]]:
        if contains_edge(edge_set, other, neighbour):
            agenda.fills[neighbour] -= 1
            touch(agenda, neighbour)
            common += 1
    return common


@step
def _link(lists: Lists, edge_set: EdgeSet, vertex: int, other: int) -> None:
    insert_edge(edge_set, vertex, other)
    lists.pool[lists.ends[vertex]], lists.pool[lists.ends[other]] = other, vertex
    lists.ends[vertex] += 1
    lists.ends[other] += 1


@step
def _purge(agenda: Agenda, lists: Lists, vertex: int) -> int:
    """Drop the eliminated vertices from a list, and return its length."""
    end = lists.starts[vertex]
    for index in range(lists.starts[vertex], lists.ends[vertex]):
        lists.pool[end] = lists.pool[index]
        end += in_heap(agenda.heap, lists.pool[index])
    lists.ends[vertex] = end
    return end - lists.starts[vertex]


@kernel
def _make_room(agenda: Agenda, lists: Lists, pool_used: int, vertex: int, room: int) -> tuple[Lists, int]:
    """Make room in a vertex's list. A full list is purged, and moves to a larger place unless that frees half of it."""
    if lists.ends[vertex] + room <= lists.limits[vertex]:
        return lists, pool_used
    length = _purge(agenda, lists, vertex)
    wanted = 2 * length + room
    if wanted <= lists.limits[vertex] - lists.starts[vertex]:
        return lists, pool_used
    pool = with_length(lists.pool, pool_used + wanted + length)
    copy_into(pool[lists.starts[vertex] : lists.ends[vertex]], pool[pool_used:])
    lists.starts[vertex], lists.ends[vertex] = pool_used, pool_used + length
    lists.limits[vertex] = pool_used + wanted + length
    return Lists(pool, lists.starts, lists.ends, lists.limits), lists.limits[vertex]


@kernel
def _list_edges(agenda: Agenda, lists: Lists, edge_count: int) -> Int32Array:
    edges = np.empty((edge_count, 2), np.int32)
    count = 0
    for vertex in agenda.heap.items[: remaining(agenda)]:
        for index in range(lists.starts[vertex], lists.ends[vertex]):
            if lists.pool[index] > vertex and in_heap(agenda.heap, lists.pool[index]):
                edges[count, 0], edges[count, 1] = vertex, lists.pool[index]
                count += 1
    return edges
