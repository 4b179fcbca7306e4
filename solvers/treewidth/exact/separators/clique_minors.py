"""Looks for a contraction of one side of a separator that makes the separator a clique.

Where both sides have one, the separator is safe: filling it keeps the treewidth (Bodlaender and Koster 2006). The
search is greedy, and may miss one. For an almost-clique minimal separator it does not, unless the paths are very long.
"""

from typing import NamedTuple

import numpy as np

from solvers.compiler.arrays import BoolArray, Int32Array, Int64Array
from solvers.compiler.decorators import kernel, step
from solvers.graph import Adjacency, arcs, degree, has_edge
from solvers.kernels.randomness import scramble

FREE = -1  # The owner of a vertex that is contracted into no root.
_ATTEMPTS = 4  # Two greedy attempts come before two random ones.
_MOST_MISSING_A_ROOT = 3  # A separator that lacks more edges for each of its vertices is not worth a search.
_MOST_ARCS, _MOST_ARCS_A_ROOT = 20_000, 500  # This caps the scans for a separator, to keep splitting near-linear.
CLAIMED, _VISIT, _ARCS = range(3)  # The indices into `Routes.counts`.


class RankRange(NamedTuple):
    """A side has the vertices whose ranks are in low..high - 1 if `is_within`, and otherwise all the others."""

    ranks: Int32Array
    low: int
    high: int
    is_within: bool


class Routes(NamedTuple):
    """`owners[v]` is the index of the root that v is contracted into, or FREE. `claimed` lists the roots, and then the
    others that have an owner. A vertex has been reached by the current search if its `visits` entry is current.
    """

    owners: Int32Array
    claimed: Int32Array
    visits: Int64Array
    previous: Int32Array
    queue: Int32Array
    counts: Int64Array


@kernel
def new_routes(vertex_count: int) -> Routes:
    lists, owners = np.empty((3, vertex_count), np.int32), np.full(vertex_count, FREE, np.int32)
    return Routes(owners, lists[0], np.zeros(vertex_count, np.int64), lists[1], lists[2], np.zeros(3, np.int64))


@kernel
def root_clique(graph: Adjacency, roots: Int32Array, side: RankRange, routes: Routes) -> bool:
    """Try to contract the side so that the roots become a clique, and return whether that worked.

    The contraction stays in `routes` until the next call. The same call always finds the same one.
    """
    _release(routes, 0)
    missing = 0
    for index in range(len(roots)):
        _claim(routes, roots[index], index)
        for other in roots[:index]:
            missing += not has_edge(graph, roots[index], other)
        if missing > _MOST_MISSING_A_ROOT * len(roots):
            return False
    if missing == 0:
        return True
    routes.counts[_ARCS] = _MOST_ARCS + _MOST_ARCS_A_ROOT * len(roots)
    lacks, lacking = np.empty((len(roots), len(roots)), np.bool_), np.empty(len(roots), np.int64)
    for attempt in range(_ATTEMPTS):
        _release(routes, len(roots))
        for index in range(len(roots)):
            lacking[index] = 0
            for other in range(len(roots)):
                lacks[index, other] = index != other and not has_edge(graph, roots[index], roots[other])
                lacking[index] += lacks[index, other]
        root = _next_root(lacking, attempt)
        while root != FREE and _route(graph, side, routes, root, attempt & 1 == 1, lacks, lacking):
            root = root if lacking[root] and attempt < 2 else _next_root(lacking, attempt)
        if root == FREE:
            return True
    return False


@step
def _next_root(lacking: Int64Array, attempt: int) -> int:
    """Return the root that lacks the most edges, or in later attempts any that lacks some, or else FREE."""
    chosen, most = FREE, -1
    for root in range(len(lacking)):
        score = lacking[root] if attempt < 2 else scramble(attempt + 8 * (root + len(lacking) * lacking[root]))
        if lacking[root] and score > most:
            chosen, most = root, score
    return chosen


@step
def _route(
    graph: Adjacency, side: RankRange, routes: Routes, root: int, shares: bool, lacks: BoolArray, lacking: Int64Array
) -> bool:
    """Claim a shortest path from the root's part to a part that it lacks an edge to, which gets half if `shares`."""
    end, target = _nearest(graph, side, routes, root, lacks)
    length, vertex = 0, end
    while target != FREE and routes.owners[vertex] == FREE:
        length, vertex = length + 1, routes.previous[vertex]
    for index in range(length):
        owner = target if shares and index < length // 2 else root
        _claim(routes, end, owner)
        for arc in arcs(graph, end):
            other = routes.owners[graph.neighbours[arc]]
            if other != FREE and lacks[owner, other]:
                lacks[owner, other] = lacks[other, owner] = False
                lacking[owner] -= 1
                lacking[other] -= 1
        end = routes.previous[end]
    return target != FREE


@step
def _nearest(graph: Adjacency, side: RankRange, routes: Routes, root: int, lacks: BoolArray) -> tuple[int, int]:
    """Search breadth first, and return the path's last free vertex and the root beyond it, or FREE twice."""
    routes.counts[_VISIT] += 1
    scanned = queued = 0
    for vertex in routes.claimed[: routes.counts[CLAIMED]]:
        routes.queue[queued] = vertex
        queued += routes.owners[vertex] == root
    while scanned < queued and routes.counts[_ARCS] > 0:
        vertex = routes.queue[scanned]
        scanned += 1
        routes.counts[_ARCS] -= degree(graph, vertex)
        for arc in arcs(graph, vertex) if routes.counts[_ARCS] > 0 else range(0):
            other = graph.neighbours[arc]
            if routes.owners[other] != FREE:
                if lacks[root, routes.owners[other]]:
                    return vertex, routes.owners[other]
            elif routes.visits[other] != routes.counts[_VISIT]:
                routes.visits[other], routes.previous[other] = routes.counts[_VISIT], vertex
                if (side.low <= side.ranks[other] < side.high) == side.is_within:
                    routes.queue[queued] = other
                    queued += 1
    return FREE, FREE


@step
def _claim(routes: Routes, vertex: int, owner: int) -> None:
    routes.owners[vertex], routes.claimed[routes.counts[CLAIMED]] = owner, vertex
    routes.counts[CLAIMED] += 1


@step
def _release(routes: Routes, kept: int) -> None:
    for vertex in routes.claimed[kept : routes.counts[CLAIMED]]:
        routes.owners[vertex] = FREE
    routes.counts[CLAIMED] = kept


@kernel
def contract_claims(routes: Routes, targets: Int32Array) -> None:
    """Give each claimed vertex its root's target."""
    for vertex in routes.claimed[: routes.counts[CLAIMED]]:
        targets[vertex] = targets[routes.claimed[routes.owners[vertex]]]


@kernel
def contract_the_rest(graph: Adjacency, targets: Int32Array) -> None:
    """Give each vertex whose target is FREE the target of the nearest vertex that has one, if there is any."""
    queue, queued, scanned = np.empty(len(targets) + 1, np.int32), 0, 0
    for vertex in range(len(targets)):
        queue[queued] = vertex
        queued += targets[vertex] != FREE
    while scanned < queued:
        for arc in arcs(graph, queue[scanned]):
            if targets[graph.neighbours[arc]] == FREE:
                targets[graph.neighbours[arc]], queue[queued] = targets[queue[scanned]], graph.neighbours[arc]
                queued += 1
        scanned += 1
