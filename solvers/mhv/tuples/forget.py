"""Forget nodes (algorithm 3): the vertex's label becomes final, and of tuples that are now alike the best stays."""

import numpy as np

from solvers.compiler.arrays import Int32Array
from solvers.compiler.decorators import kernel, step
from solvers.kernels.bags import copy_omitting, slot_for, without_slot
from solvers.kernels.history import History, end_generation, gather, record, start_generation
from solvers.mhv.tuples.search import Node, TupleSearch
from solvers.mhv.tuples.tuples import (
    H,
    Tuples,
    U,
    Weights,
    best_of_alike,
    colour_of,
    hash_cell,
    label_of,
    make_cell,
    new_tuples,
    take,
    weight_of,
)


@kernel
def forget(search: TupleSearch, history: History, child: Node, vertex: int) -> Node:
    slot = slot_for(child.bag, vertex)
    shortened = new_tuples(len(child.tuples.scores), len(child.bag) - 1)
    final_cells = np.empty(len(child.tuples.scores), np.int32)
    _settle(search.rules.weights, child, slot, shortened, final_cells)
    kept = best_of_alike(shortened, search.rules.weights)
    tuples = take(shortened, kept)
    for row in range(len(kept)):
        tuples.origins[row] = row

    generation = start_generation(history)
    end_generation(history, child.generation, generation, gather(child.tuples.origins, kept))
    record(history, vertex, generation, gather(final_cells, kept))
    search.forgotten_in[vertex] = generation
    return Node(without_slot(child.bag, slot), tuples, child.forgotten_count + 1, child.first_generation, generation)


@step
def _settle(weights: Weights, child: Node, slot: int, shortened: Tuples, final_cells: Int32Array) -> None:
    """All neighbours of the vertex are coloured by now, so if it is still a P_U-vertex, it is happy."""
    tuples = child.tuples
    for row in range(len(tuples.scores)):
        cell = tuples.cells[row, slot]
        label = U if label_of(cell) == U else H
        final_cells[row] = make_cell(colour_of(cell), label)
        copy_omitting(tuples.cells[row], shortened.cells[row], slot)
        shortened.scores[row] = tuples.scores[row] + weight_of(weights, label) - weight_of(weights, label_of(cell))
        shortened.happy[row] = tuples.happy[row] + (label == H)
        shortened.hashes[row] = tuples.hashes[row] ^ hash_cell(child.bag[slot], cell)
