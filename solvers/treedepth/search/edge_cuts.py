"""A rough separator from a small edge cut of a coarse graph.

A coarse vertex hides what it would cost to cut through it, but a coarse edge says how many edges it stands for. So this
sees the narrow places of a sparse graph, such as a river's bridges, which a coarse vertex separator misses.
"""

import numpy as np

from solvers.budget import Budget, expired
from solvers.compiler.arrays import Int32Array
from solvers.compiler.decorators import kernel
from solvers.graph import arcs
from solvers.kernels.bags import copy_into
from solvers.kernels.heap import Heap, empty_heap, heap_size, in_heap, new_heap, pop_least, set_key
from solvers.kernels.randomness import RandomState, random_below
from solvers.treedepth.orders.elimination_forest import in_sequence
from solvers.treedepth.search.multilevel import STALLED, coarsened
from solvers.treedepth.search.refinement import SEPARATOR, Level, Split, take_stock

_PATIENCE = 30  # A pass ends after this many moves without a gain. More would cross higher ridges, and take longer.


@kernel
def split_by_edges(finest: Level, split: Split, coarsest: int, random: RandomState, budget: Budget) -> int:
    """Coarsen to about `coarsest` vertices, and try cuts for as long again as that took. Return the work done."""
    count = len(finest.sizes)
    level, clusters, work = finest, [in_sequence(count)][:0], 0
    while len(level.sizes) > coarsest and not expired(budget):
        level, cluster_of, more_work = coarsened(level, count // coarsest, random)
        work += more_work
        clusters.append(cluster_of)
        if len(level.sizes) > STALLED * len(cluster_of):
            break

    size = len(level.sizes)
    sides, heap, least_cost = np.empty(size, np.int32), new_heap(size), np.inf
    work_each = 1000 + 150 * size + 20 * len(level.strengths)
    tries = 2 + work // work_each
    for attempt in range(tries):
        sides.fill(1)
        sides[random_below(random, size)] = 0
        cost, side, failures = _shift(level, sides, 0, size, split.cap, heap, random), 1, 0
        while failures < 2 and not expired(budget):
            before, cost = cost, _shift(level, sides, side, _PATIENCE, split.cap, heap, random)
            side, failures = 1 - side, 0 if cost < before else failures + 1
        if cost < least_cost or attempt == 0:
            least_cost = cost
            copy_into(sides, split.sides)
        if expired(budget):
            break

    while clusters:
        cluster_of = clusters.pop()
        for vertex in range(len(cluster_of) - 1, -1, -1):
            split.sides[vertex] = split.sides[cluster_of[vertex]]
    for vertex in range(count):
        for arc in arcs(finest.graph, vertex):
            if split.sides[vertex] == 0 and split.sides[finest.graph.neighbours[arc]] == 1:
                split.sides[vertex] = SEPARATOR
    take_stock(finest, split)
    return work + tries * work_each


@kernel
def _shift(
    level: Level, sides: Int32Array, side: int, patience: int, cap: float, heap: Heap, random: RandomState
) -> float:
    """Move to `side`, again and again, the vertex that widens the cut least. Keep the best cut and return its cost."""
    graph, count = level.graph, len(sides)
    rises, moved = np.zeros(count, np.int64), np.empty(count, np.int32)
    cut = mass = total = 0
    for vertex in range(count):
        total += level.masses[vertex]
        if sides[vertex] == side:
            mass += level.masses[vertex]
            continue
        across = 0
        for arc in arcs(graph, vertex):
            across += level.strengths[arc] * (sides[graph.neighbours[arc]] == side)
            rises[vertex] += level.strengths[arc]
        cut, rises[vertex] = cut + across, rises[vertex] - 2 * across
        if across:
            set_key(heap, vertex, rises[vertex], random_below(random, 2**31))

    best, kept, made = np.inf, 0, 0
    while True:
        heavier = max(mass, total - mass)
        cost = cut / (1 - np.sqrt(heavier / (total + 0.5))) + max(heavier - cap, 0.0) * 1e9
        if cost < best:
            best, kept = cost, made
        if not heap_size(heap) or made - kept >= patience or mass > cap:
            break
        vertex = moved[made] = pop_least(heap)
        sides[vertex], cut, mass, made = side, cut + rises[vertex], mass + level.masses[vertex], made + 1
        for arc in arcs(graph, vertex):
            other = graph.neighbours[arc]
            if sides[other] != side:
                rises[other] -= 2 * level.strengths[arc]
                tie = heap.ties[heap.slots[other]] if in_heap(heap, other) else random_below(random, 2**31)
                set_key(heap, other, rises[other], tie)
    for vertex in moved[kept:made]:
        sides[vertex] = 1 - side
    empty_heap(heap)
    return best
