"""A vertex separator by the multilevel scheme (Karypis and Kumar 1998): coarsen, grow a side, refine on the way up."""

import numpy as np

from solvers.budget import Budget, expired
from solvers.compiler.arrays import Int32Array, Int64Array
from solvers.compiler.decorators import kernel, step
from solvers.graph import Adjacency, arcs
from solvers.kernels.bags import copy_into
from solvers.kernels.forests import NONE
from solvers.kernels.randomness import RandomState, random_below, random_permutation
from solvers.treedepth.search.refinement import SEPARATOR, Level, Split, cost_of, refine, take_stock

STALLED = 0.9  # Coarsening ends at a level that keeps more than this share, since further ones would gain little.
_BLOCK = 1024  # Vertices are shuffled only within such blocks, which keeps the memory that is read close together.


@kernel
def split_by_levels(finest: Level, split: Split, coarsest: int, random: RandomState, budget: Budget) -> int:
    """Coarsen to about `coarsest` vertices, split, and return the work of coarsening. A spent budget gives no cut."""
    levels, clusters, work = [finest], [finest.sizes], 0
    while len(levels[-1].sizes) > coarsest and not expired(budget):
        coarser, cluster_of, more_work = coarsened(levels[-1], len(finest.sizes) // coarsest, random)
        work += more_work
        if len(coarser.sizes) > STALLED * len(cluster_of):
            break
        levels.append(coarser)
        clusters.append(cluster_of)

    level = levels.pop()
    sides = split.sides[: len(level.sizes)]
    best, best_cost = sides.copy(), np.inf
    for _ in range(1 + min(len(levels), 5)):
        sides.fill(1)
        sides[random_below(random, len(sides))] = SEPARATOR
        take_stock(level, split)
        refine(level, split, random, budget)
        if cost_of(split) < best_cost:
            best, best_cost = sides.copy(), cost_of(split)
    copy_into(best, sides)
    take_stock(level, split)
    while levels:
        level, cluster_of = levels.pop(), clusters.pop()
        # No vertex has a lower number than its cluster, so this overwrites nothing that it still needs.
        for vertex in range(len(cluster_of) - 1, -1, -1):
            split.sides[vertex] = split.sides[cluster_of[vertex]]
        take_stock(level, split)
        refine(level, split, random, budget)
    return work


@kernel
def coarsened(level: Level, final_size: int, random: RandomState) -> tuple[Level, Int32Array, int]:
    """Return the next level towards clusters of about `final_size`, each vertex's cluster, and the work done."""
    coarser, cluster_of = _contract(level, _match(level, 2 + 3 * final_size, random))
    return coarser, cluster_of, 1000 + 40 * len(level.sizes) + 10 * len(level.strengths)


@kernel
def _match(level: Level, most_size: int, random: RandomState) -> Int32Array:
    """Match vertices along strong edges to small neighbours. Two vertices that find the same best neighbour taken are
    matched with each other, as the leaves of a hub must be.
    """
    graph, sizes, count = level.graph, level.sizes, len(level.sizes)
    mates, waiting_at = np.full(count, NONE, np.int32), np.full(count, NONE, np.int32)
    shuffled, salt = random_permutation(random, min(count, _BLOCK)), random_below(random, 2**31)
    for block in range(0, count, _BLOCK):
        for offset in shuffled:
            vertex = block + offset
            if vertex >= count or mates[vertex] != NONE:
                continue
            free, free_rating, taken, taken_rating = NONE, 0.0, NONE, 0.0
            for arc in arcs(graph, vertex):
                other = graph.neighbours[arc]
                # A cheap hash of the arc adds up to a quarter, which breaks ties.
                rating = level.strengths[arc] * (1024 + ((arc + salt) * 0x9E3779B1 >> 24 & 255)) / sizes[other]
                if mates[other] == NONE and sizes[vertex] + sizes[other] <= most_size:
                    if rating > free_rating:
                        free, free_rating = other, rating
                elif rating > taken_rating:
                    taken, taken_rating = other, rating
            if free == NONE and taken != NONE:
                free, waiting_at[taken] = waiting_at[taken], vertex
                if free != NONE and (mates[free] != NONE or sizes[vertex] + sizes[free] > most_size):
                    free = NONE
            if free != NONE:
                mates[vertex], mates[free] = free, vertex
    return mates


@kernel
def _contract(level: Level, mates: Int32Array) -> tuple[Level, Int32Array]:
    cluster_of, count = np.empty(len(mates), np.int32), 0
    for vertex in range(len(mates)):
        is_first = mates[vertex] == NONE or mates[vertex] > vertex
        cluster_of[vertex] = count if is_first else cluster_of[mates[vertex]]
        count += is_first
    graph = Adjacency(np.zeros(count + 1, np.int64), np.empty(len(level.strengths), np.int32))
    coarser = Level(graph, np.empty_like(level.strengths), np.zeros(count, np.int32), np.zeros(count, np.int64))
    places, end = np.full(count, NONE, np.int64), 0
    for vertex in range(len(mates)):
        if mates[vertex] == NONE or mates[vertex] > vertex:
            end = _merge(level, vertex, coarser, cluster_of, places, end)
            if mates[vertex] != NONE:
                end = _merge(level, mates[vertex], coarser, cluster_of, places, end)
            graph.offsets[cluster_of[vertex] + 1] = end
    graph = Adjacency(graph.offsets, graph.neighbours[:end])
    return Level(graph, coarser.strengths[:end], coarser.sizes, coarser.masses), cluster_of


@step
def _merge(level: Level, vertex: int, coarser: Level, cluster_of: Int32Array, places: Int64Array, end: int) -> int:
    """Add a vertex to its cluster, whose arcs end at `end`. `places[c]` is the latest arc that leads to cluster c."""
    cluster = cluster_of[vertex]
    coarser.sizes[cluster] += level.sizes[vertex]
    coarser.masses[cluster] += level.masses[vertex]
    for arc in arcs(level.graph, vertex):
        other = cluster_of[level.graph.neighbours[arc]]
        if places[other] >= coarser.graph.offsets[cluster]:
            coarser.strengths[places[other]] += level.strengths[arc]
        elif other != cluster:
            places[other], coarser.graph.neighbours[end], coarser.strengths[end] = end, other, level.strengths[arc]
            end += 1
    return end
