"""Draws separators for a connected cell in three ways, and keeps the one that promises the least depth."""

import numpy as np

from solvers.budget import Budget, expired
from solvers.compiler.arrays import Int32Array
from solvers.compiler.decorators import kernel, step
from solvers.graph import Adjacency, arcs, degree, has_edge
from solvers.kernels.flow_cuts import flow_cuts
from solvers.kernels.forests import NONE
from solvers.kernels.randomness import RandomState, random_below
from solvers.kernels.subgraphs import sort_by_component
from solvers.treedepth.orders.elimination_forest import Tree, in_sequence
from solvers.treedepth.search.corridor import narrowest_near
from solvers.treedepth.search.edge_cuts import split_by_edges
from solvers.treedepth.search.multilevel import split_by_levels
from solvers.treedepth.search.refinement import (
    SEPARATOR,
    Level,
    Split,
    new_split,
    refine,
    separator_of,
    take_stock,
    work_on,
)
from solvers.treedepth.strategies.greedy_separator import Sweeping, greedy_separator

_LEVELS, _SWEEP, _FLOW = range(3)  # The three ways to draw a separator.
_LEAST_FOR_TWO = 1000  # From this size on, a cell tries both coarsening and a sweep, even beyond its allowance.
_MOST_PUSHES = 10  # A few pushes vary a separator without losing its shape.
_FAR_BEHIND = 1.3  # Sweeps whose best cost is this many times the best of all get an eighth of their usual work.
_SPARSE = 5  # Below this mean degree, edge cuts are tried too, since they suit sparse graphs.
_CORRIDOR_SCANS = 15  # A corridor is so narrow that its flow costs about this many scans of the cell.


@kernel
def fresh_separator(cell: Adjacency, allowance: int, random: RandomState, budget: Budget) -> tuple[Int32Array, int]:
    """Return the best of as many separators as the allowance pays for, and the work done.

    Coarsening sees the shape of a mesh, a sweep finds the slanting cuts that it hides and does well where there is no
    shape, and flows find small cuts exactly. They share the work as 2 : 1 : 1, unless the sweep is far behind.
    A coarse cut is narrowed by a flow.
    """
    level = _with_masses(cell, random)
    count, total, least_share = len(level.sizes), level.masses.sum(), (20 + random_below(random, 28)) / 100
    split, work = new_split(count, total * (1 - least_share)), np.zeros(3, np.int64)
    best, best_cost, method = in_sequence(count)[-1:], np.inf, _LEVELS if random_below(random, 4) else _SWEEP
    costs = np.full(3, np.inf)
    while not expired(budget):
        before = work_on(split)
        if method == _LEVELS:
            coarsest = 60 + random_below(random, 200)
            if len(cell.neighbours) < _SPARSE * count and count > coarsest and random_below(random, 2):
                work[method] += split_by_edges(level, split, coarsest, random, budget)
                refine(level, split, random, budget)
            else:
                work[method] += split_by_levels(level, split, coarsest, random, budget)
            separator, flow_work = _narrowed(level, split, random, budget)
            work[method] += flow_work
        elif method == _SWEEP:
            separator = greedy_separator(cell, Sweeping(least_share, 3, 12), random, budget)
            separator = _refined(level, split, separator, random, budget)
            work[method] += 300 * count + 30 * len(cell.neighbours)
        else:
            separator, flow_work = _flow_separator(cell, least_share, 2 * len(best), random, budget)
            work[method] += flow_work
        work[method] += 1500 + 20 * count + 3 * len(cell.neighbours) + work_on(split) - before
        cost = _estimate(level, separator, total)
        if cost < best_cost:
            best, best_cost = separator, cost
        costs[method] = min(costs[method], cost)
        sweep_ratio = 16 if costs[_SWEEP] > _FAR_BEHIND * best_cost and work[_SWEEP] else 2
        method = _LEVELS if work[_LEVELS] <= sweep_ratio * work[_SWEEP] else _SWEEP
        if work.sum() >= allowance and (work[method] or count < _LEAST_FOR_TWO):
            break
        if 2 * work[_FLOW] < work[_LEVELS] and 10 * len(best) * count < allowance:
            method = _FLOW
    return best, work.sum()


@kernel
def shifted_separator(cell: Adjacency, tree: Tree, random: RandomState, budget: Budget) -> tuple[Int32Array, int]:
    """Return the neighbours of a subtree on a deepest branch, pushed about and perhaps refined, and the work done."""
    level = _with_masses(cell, random)
    count = len(level.sizes)
    split = new_split(count, level.masses.sum() * (50 + random_below(random, 45)) / 100)
    top = _deep_subtree(level, tree, split.cap, random)
    for position in range(count - 1, -1, -1):
        vertex = tree.order[position]
        split.sides[vertex] = 0 if vertex == top else 1 if position == count - 1 else split.sides[tree.parents[vertex]]
    for vertex in range(count):
        if split.sides[vertex] == 0:
            _push(cell, split, vertex, 0)
    take_stock(level, split)
    separator = separator_of(split)
    for _ in range(random_below(random, _MOST_PUSHES) >> random_below(random, 3) if len(separator) else 0):
        _push(cell, split, separator[random_below(random, len(separator))], int(random_below(random, 10) < 7))
    take_stock(level, split)
    if random_below(random, 2):
        refine(level, split, random, budget)
    separator, work = separator_of(split), 0
    if random_below(random, 3) == 0:
        separator, work = _narrowed(level, split, random, budget)
    return (separator if len(separator) else tree.order[-1:]), 1500 + 40 * count + work_on(split) + work


@kernel
def _narrowed(level: Level, split: Split, random: RandomState, budget: Budget) -> tuple[Int32Array, int]:
    """Narrow the separator by a flow, if a cheap corridor is wide enough to matter. Return it and the work done."""
    separator, count = separator_of(split), len(level.sizes)
    reach = min(count // (4 + random_below(random, 12)), _CORRIDOR_SCANS * count // max(len(separator), 1))
    if reach < 2 * len(separator):
        return separator, 0
    narrowest, work = narrowest_near(level.graph, split, reach, budget)
    if len(narrowest) >= len(separator):
        return separator, work
    return _refined(level, split, narrowest, random, budget), work + 30 * count


@kernel
def _deep_subtree(level: Level, tree: Tree, most_mass: float, random: RandomState) -> int:
    """Return the highest vertex on a deepest branch that has a sibling and a light enough subtree, or else the leaf."""
    masses, count = level.masses.copy(), len(tree.order)
    deepest, children = np.full(count, NONE, np.int32), np.zeros(count, np.int32)
    for vertex in tree.order[:-1]:
        parent = tree.parents[vertex]
        if tree.heights[vertex] + 1 == tree.heights[parent] and (deepest[parent] == NONE or random_below(random, 2)):
            deepest[parent] = vertex
        masses[parent] += masses[vertex]
        children[parent] += 1
    top, has_sibling = tree.order[-1], False
    while deepest[top] != NONE and (masses[top] > most_mass or not has_sibling):
        top, has_sibling = deepest[top], children[top] > 1
    return top


@step
def _push(cell: Adjacency, split: Split, vertex: int, side: int) -> None:
    split.sides[vertex] = side
    for arc in arcs(cell, vertex):
        if split.sides[cell.neighbours[arc]] == 1 - side:
            split.sides[cell.neighbours[arc]] = SEPARATOR


@kernel
def _with_masses(cell: Adjacency, random: RandomState) -> Level:
    """Weigh the vertices at random by count, by edges, or by cycles, where dangling trees weigh almost nothing."""
    count, kind = len(cell.offsets) - 1, random_below(random, 3)
    masses = np.empty(count, np.int64)
    for vertex in range(count):
        masses[vertex] = (1, degree(cell, vertex), 1 + 4 * max(degree(cell, vertex) - 2, 0))[kind]
    return Level(cell, np.full(len(cell.neighbours), 1, np.int32), np.full(count, 1, np.int32), masses)


@kernel
def _refined(level: Level, split: Split, separator: Int32Array, random: RandomState, budget: Budget) -> Int32Array:
    """Refine a separator. Its largest component is one side, and each other joins the side that is smaller so far."""
    vertices = in_sequence(len(level.sizes))
    starts, largest = sort_by_component(level.graph, separator, vertices), 0
    for part in range(len(starts) - 1):
        largest = part if starts[part + 1] - starts[part] > starts[largest + 1] - starts[largest] else largest
    lead = starts[largest + 1] - starts[largest]
    split.sides.fill(SEPARATOR)
    for part in range(len(starts) - 1):
        side = int(part != largest and lead > 0)
        lead += (part != largest) * (1 - 2 * side) * (starts[part + 1] - starts[part])
        for vertex in vertices[starts[part] : starts[part + 1]]:
            split.sides[vertex] = side
    take_stock(level, split)
    refine(level, split, random, budget)
    return separator_of(split)


@kernel
def _flow_separator(
    cell: Adjacency, least_share: float, most_size: int, random: RandomState, budget: Budget
) -> tuple[Int32Array, int]:
    """Return FlowCutter's best cut between two random vertices, which is empty if there is none, and the work done."""
    count, none = len(cell.offsets) - 1, np.empty(0, np.int32)
    source, target = random_below(random, count), random_below(random, count)
    if source == target or has_edge(cell, source, target):
        return none, 0
    least_side = max(int(count * least_share), 1)
    cuts = flow_cuts(cell, source, target, least_side, most_size, budget)
    offsets, sides, best = cuts.vertices.offsets, cuts.smaller_sides, len(cuts.smaller_sides) - 1
    for index in range(best):
        size, best_size = offsets[index + 1] - offsets[index], offsets[best + 1] - offsets[best]
        if sides[index] >= least_side and size * sides[best] < best_size * sides[index]:
            best = index
    is_balanced = best >= 0 and 2 * sides[best] >= least_side
    return cuts.vertices.vertices[offsets[best] : offsets[best + 1]] if is_balanced else none, cuts.work


@kernel
def _estimate(level: Level, separator: Int32Array, total: int) -> float:
    """Estimate the depth as if each level kept the same share of the mass, and separators shrank by its square root."""
    vertices = in_sequence(len(level.sizes))
    starts, heaviest = sort_by_component(level.graph, separator, vertices), 0
    for part in range(len(starts) - 1):
        mass = 0
        for vertex in vertices[starts[part] : starts[part + 1]]:
            mass += level.masses[vertex]
        heaviest = max(heaviest, mass)
    return len(separator) / (1 - np.sqrt(heaviest / total)) if len(separator) else np.inf
