"""Introduce nodes (algorithm 2): every way to colour and label the new vertex is scored, and the best are built.

Most nodes are introduce nodes, in long chains. A chain is worked through in two buffers, with each new vertex in the
next free slot, and the bag is put in order once at its end.
"""

from typing import NamedTuple

import numpy as np

from solvers.budget import Budget, expired
from solvers.compiler.arrays import Int32Array, Int64Array
from solvers.compiler.decorators import kernel, step
from solvers.graph import arcs
from solvers.kernels.bags import copy_into, slot_for
from solvers.kernels.selection import select_into
from solvers.mhv.model.precoloured import MIXED, NO_COLOUR, allows, colours_for, combine
from solvers.mhv.tuples.border import border_weight, colours_around, find_border
from solvers.mhv.tuples.search import Node, TupleSearch, index_vertices, is_among
from solvers.mhv.tuples.tuples import (
    P_U,
    H,
    Tuples,
    U,
    colour_of,
    copy_totals,
    hash_cell,
    label_of,
    make_cell,
    new_tuples,
    weight_of,
)

# A chain gets room for at least this many tuples, if W allows, so that it is seldom broken off for lack of room.
_LEAST_ROOM = 256


class Candidates(NamedTuple):
    """Candidate c extends the tuple `parents[c]` by `cells[c]`. It competes by `priorities[c]`."""

    parents: Int32Array
    cells: Int32Array
    scores: Int64Array
    priorities: Int64Array
    scratch: Int64Array
    chosen: Int32Array


class Chain(NamedTuple):
    """`bag` has the child's bag and then the vertices to come. `neighbour_slots` and `bonuses` are scratch."""

    bag: Int32Array
    first_generation: int
    candidates: Candidates
    neighbour_slots: Int32Array
    bonuses: Int64Array


@kernel
def introduce(search: TupleSearch, child: Node, vertices: Int32Array, budget: Budget) -> Node:
    """Introduce the first vertex, and as many of the others as the buffers have room for."""
    size, count, options = len(child.bag), len(child.tuples.scores), 2 * len(search.problem.palette)
    rows = min(search.rules.capacity, max(_most_extensions(search, vertices, 0, count), _LEAST_ROOM))
    room = max(count, min(rows, _LEAST_ROOM)) * options
    bag = np.empty(size + len(vertices), np.int32)
    copy_into(child.bag, bag)
    copy_into(vertices, bag[size:])
    narrow, wide = np.empty((3, room), np.int32), np.empty((3, room), np.int64)
    candidates = Candidates(narrow[0], narrow[1], wide[0], wide[1], wide[2], narrow[2])
    chain = Chain(bag, child.first_generation, candidates, np.empty(len(bag), np.int32), np.empty(options, np.int64))
    first, second = new_tuples(rows, len(bag)), new_tuples(rows if len(vertices) > 1 else 0, len(bag))

    end, count = _follow_chain(search, chain, child.tuples, first, second, budget)
    ordered, tuples = np.empty(end, np.int32), new_tuples(count, end)
    _put_in_order(search, chain, size, first if (end - size) % 2 else second, ordered, tuples)
    return Node(ordered, tuples, child.forgotten_count, child.first_generation, child.generation)


@step
def _most_extensions(search: TupleSearch, vertices: Int32Array, index: int, count: int) -> int:
    return count * 2 * len(colours_for(search.problem, vertices[index]))


@step
def _follow_chain(
    search: TupleSearch, chain: Chain, source: Tuples, target: Tuples, spare: Tuples, budget: Budget
) -> tuple[int, int]:
    """Return the size of the bag that it got to, and the number of tuples there."""
    size, count = source.cells.shape[1], len(source.scores)
    index_vertices(search, chain.bag[:size])
    while True:
        count = _introduce_next(search, chain, size, source, count, target)
        search.slots[chain.bag[size]] = size
        size += 1
        if size == len(chain.bag) or expired(budget):
            return size, count
        most = _most_extensions(search, chain.bag, size, count)
        if most > len(chain.candidates.scores) or min(most, search.rules.capacity) > len(spare.scores):
            return size, count
        source, target, spare = target, spare, target


@step
def _introduce_next(search: TupleSearch, chain: Chain, size: int, source: Tuples, count: int, target: Tuples) -> int:
    """Extend `count` tuples by the vertex in slot `size`, and returns the number of new tuples."""
    graph, bag, candidates = search.problem.graph, chain.bag[:size], chain.candidates
    found = 0
    for arc in arcs(graph, chain.bag[size]):
        chain.neighbour_slots[found] = search.slots[graph.neighbours[arc]]
        found += is_among(search, bag, graph.neighbours[arc])
    neighbours = chain.neighbour_slots[:found]
    find_border(search, bag, chain.first_generation, chain.bag[size : size + 1])

    listed = 0
    for backup in range(2):
        if listed == 0:
            search.complete[0] &= not backup
            for row in range(count):
                listed = _list_extensions(search, chain, chain.bag[size], neighbours, source, row, backup, listed)
    search.complete[0] &= listed <= search.rules.capacity
    chosen = candidates.chosen[: min(listed, search.rules.capacity)]
    select_into(candidates.priorities[:listed], chosen, search.random, candidates.scratch)
    for row in range(len(chosen)):
        _build(chain, size, neighbours, source, chosen[row], target, row)
    return len(chosen)


@step
def _list_extensions(
    search: TupleSearch,
    chain: Chain,
    vertex: int,
    neighbours: Int32Array,
    tuples: Tuples,
    row: int,
    backup: int,
    first: int,
) -> int:
    """List a tuple's valid extensions or, for the backup list, those that break a promise. Return where they end."""
    weights, candidates, cells = search.rules.weights, chain.candidates, tuples.cells[row]
    colours = colours_for(search.problem, vertex)
    seen, promised = search.problem.demands[vertex], NO_COLOUR
    for slot in neighbours:
        seen = combine(seen, colour_of(cells[slot]))
        if label_of(cells[slot]) == H and not backup:
            promised = combine(promised, colour_of(cells[slot]))
    for colour in colours:
        chain.bonuses[colour] = 0
    score = tuples.scores[row] + _rate_neighbours(search, cells, neighbours, chain.bonuses)
    if len(neighbours) and search.problem.demands[vertex] != MIXED:
        score -= border_weight(weights, seen)

    end = best = first
    for colour in colours:
        if allows(promised, colour):
            for label in range(P_U, H + 1) if allows(seen, colour) else range(U, U + 1):
                candidates.parents[end], candidates.cells[end] = row, make_cell(colour, label)
                candidates.scores[end] = score + chain.bonuses[colour] + weight_of(weights, label)
                candidates.priorities[end] = candidates.scores[end]
                best = end if candidates.scores[end] > candidates.scores[best] else best
                end += 1
    if end > first:
        candidates.priorities[best] += search.rules.diversity
    return end


@step
def _rate_neighbours(search: TupleSearch, cells: Int32Array, neighbours: Int32Array, bonuses: Int64Array) -> int:
    """Return the change in the neighbours' weights if the new vertex's colour suits none of them. Add to `bonuses` what
    each colour gains over that.
    """
    weights, border = search.rules.weights, search.border
    change = weights.p_h * border.counts[1]
    for slot in neighbours:
        at_stake = weight_of(weights, label_of(cells[slot])) - weights.u
        change -= at_stake
        bonuses[colour_of(cells[slot])] += at_stake
    for member in range(border.counts[0]):
        seen, copies = colours_around(border, member, cells), border.copies[member]
        if border.offsets[member] < border.offsets[member + 1]:
            change -= copies * border_weight(weights, seen)
        change += copies * weights.u
        if seen != MIXED:
            bonuses[seen] += copies * (weights.p_h - weights.u)
    return change


@step
def _build(
    chain: Chain, size: int, neighbours: Int32Array, source: Tuples, candidate: int, target: Tuples, row: int
) -> None:
    parent, cell = chain.candidates.parents[candidate], chain.candidates.cells[candidate]
    cells = target.cells[row]
    copy_into(source.cells[parent, :size], cells)
    copy_totals(source, parent, target, row)
    cells[size], target.scores[row] = cell, chain.candidates.scores[candidate]
    target.hashes[row] ^= hash_cell(chain.bag[size], cell)
    for slot in neighbours:
        if colour_of(cells[slot]) != colour_of(cell):
            unhappy = make_cell(colour_of(cells[slot]), U)
            if label_of(cells[slot]) == H:
                target.hashes[row] ^= hash_cell(chain.bag[slot], cells[slot]) ^ hash_cell(chain.bag[slot], unhappy)
            cells[slot] = unhappy


@step
def _put_in_order(
    search: TupleSearch, chain: Chain, in_order: int, source: Tuples, bag: Int32Array, target: Tuples
) -> None:
    """Sort the new vertices into the bag by insertion, which costs less than introducing them did."""
    copy_into(chain.bag[: len(bag)], bag)
    for slot in range(in_order, len(bag)):
        vertex, place = bag[slot], slot_for(bag[:slot], bag[slot])
        earlier, later = bag[place:slot], bag[place + 1 : slot + 1]
        for index in range(len(earlier) - 1, -1, -1):
            later[index] = earlier[index]
        bag[place] = vertex
    old_slots = chain.neighbour_slots
    for slot in range(len(bag)):
        old_slots[slot] = search.slots[bag[slot]]
    for row in range(len(target.scores)):
        copy_totals(source, row, target, row)
        for slot in range(len(bag)):
            target.cells[row, slot] = source.cells[row, old_slots[slot]]
