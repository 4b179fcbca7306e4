"""Introduce nodes (algorithm 2): every way to colour and label the new vertex is scored, and the best are built."""

from typing import NamedTuple

import numpy as np

from solvers.arrays import Int32Array, Int64Array
from solvers.compiling import kernel, step
from solvers.graph import arcs
from solvers.kernels.bags import copy_inserting, slot_for, with_vertex
from solvers.mhv.precoloured import NO_COLOUR, allows, colours_for, combine
from solvers.mhv.tuple_dp.border import Border, border_around, border_weight, colours_around
from solvers.mhv.tuple_dp.search import Node, Search, index_vertices, is_among
from solvers.mhv.tuple_dp.tuples import (
    P_U,
    H,
    Tuples,
    U,
    Weights,
    colour_of,
    hash_cell,
    label_of,
    make_cell,
    new_tuples,
    select_best,
    weight_of,
)


class Newcomer(NamedTuple):
    """The introduced vertex, the slots of its neighbours in the child's bag, and its uncoloured neighbours."""

    vertex: int
    neighbour_slots: Int32Array
    border: Border


class Candidates(NamedTuple):
    """Candidate c extends the child's tuple `parents[c]` by `cells[c]`."""

    parents: Int32Array
    cells: Int32Array
    scores: Int64Array


@kernel
def introduce(search: Search, child: Node, vertex: int) -> Node:
    newcomer = _meet(search, child, vertex)
    room = len(child.tuples.scores) * 2 * len(colours_for(search.problem, vertex))
    candidates = Candidates(np.empty(room, np.int32), np.empty(room, np.int32), np.empty(room, np.int64))
    bonuses = np.empty(len(search.problem.palette), np.int64)

    count = _list_candidates(search, child.tuples, newcomer, False, bonuses, candidates)
    if count == 0:
        search.complete[0] = False
        count = _list_candidates(search, child.tuples, newcomer, True, bonuses, candidates)
    if count > search.rules.capacity:
        search.complete[0] = False

    chosen = select_best(candidates.scores[:count], search.rules.capacity, search.random)
    slot = slot_for(child.bag, vertex)
    tuples = new_tuples(len(chosen), len(child.bag) + 1)
    _build(child, newcomer, slot, candidates, chosen, tuples)
    bag = with_vertex(child.bag, slot, vertex)
    return Node(bag, tuples, child.forgotten_count, child.first_generation, child.generation)


@kernel
def _meet(search: Search, child: Node, vertex: int) -> Newcomer:
    graph = search.problem.graph
    index_vertices(search, child.bag)
    slots = np.empty(len(child.bag), np.int32)
    count = 0
    for arc in arcs(graph, vertex):
        if is_among(search, child.bag, graph.neighbours[arc]):
            slots[count] = search.slots[graph.neighbours[arc]]
            count += 1
    border = border_around(search, child.bag, child.first_generation, np.full(1, vertex, np.int32))
    return Newcomer(vertex, slots[:count], border)


@step
def _list_candidates(
    search: Search, tuples: Tuples, newcomer: Newcomer, backup: bool, bonuses: Int64Array, candidates: Candidates
) -> int:
    """The valid extensions of all tuples or, for the backup list, those that break a promise. Returns their number."""
    weights = search.rules.weights
    colours = colours_for(search.problem, newcomer.vertex)
    count = 0
    for row in range(len(tuples.scores)):
        cells = tuples.cells[row]
        seen, promised = search.problem.demands[newcomer.vertex], NO_COLOUR
        for slot in newcomer.neighbour_slots:
            seen = combine(seen, colour_of(cells[slot]))
            if label_of(cells[slot]) == H and not backup:
                promised = combine(promised, colour_of(cells[slot]))

        for colour in colours:
            bonuses[colour] = 0
        score = tuples.scores[row] + _rate_neighbours(weights, cells, newcomer, bonuses)
        if len(newcomer.neighbour_slots):
            score -= border_weight(weights, seen)

        for colour in colours:
            if allows(promised, colour):
                for label in range(P_U, H + 1) if allows(seen, colour) else range(U, U + 1):
                    candidates.parents[count], candidates.cells[count] = row, make_cell(colour, label)
                    candidates.scores[count] = score + bonuses[colour] + weight_of(weights, label)
                    count += 1
    return count


@step
def _rate_neighbours(weights: Weights, cells: Int32Array, newcomer: Newcomer, bonuses: Int64Array) -> int:
    """The change in the neighbours' weights if the newcomer's colour suits none. Each colour's gain on that is added
    to `bonuses`.
    """
    change = 0
    for slot in newcomer.neighbour_slots:
        at_stake = weight_of(weights, label_of(cells[slot])) - weights.u
        change -= at_stake
        bonuses[colour_of(cells[slot])] += at_stake

    border = newcomer.border
    for member in range(len(border.demands)):
        seen = colours_around(border, member, cells)
        if border.offsets[member] < border.offsets[member + 1]:
            change -= border_weight(weights, seen)
        change += weights.p_h if seen == NO_COLOUR else weights.u
        if seen >= 0:
            bonuses[seen] += weights.p_h - weights.u
    return change


@step
def _build(
    child: Node, newcomer: Newcomer, slot: int, candidates: Candidates, chosen: Int32Array, tuples: Tuples
) -> None:
    for row in range(len(chosen)):
        parent, cell = candidates.parents[chosen[row]], candidates.cells[chosen[row]]
        before, after = child.tuples.cells[parent], tuples.cells[row]
        copy_inserting(before, after, slot, cell)
        hashed = child.tuples.hashes[parent] ^ hash_cell(newcomer.vertex, cell)
        for other in newcomer.neighbour_slots:
            if colour_of(before[other]) != colour_of(cell):
                unhappy = make_cell(colour_of(before[other]), U)
                after[other + (other >= slot)] = unhappy
                if label_of(before[other]) == H:
                    hashed ^= hash_cell(child.bag[other], before[other]) ^ hash_cell(child.bag[other], unhappy)
        tuples.scores[row], tuples.hashes[row] = candidates.scores[chosen[row]], hashed
        tuples.happy[row], tuples.origins[row] = child.tuples.happy[parent], child.tuples.origins[parent]
