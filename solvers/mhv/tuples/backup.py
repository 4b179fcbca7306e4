"""The backup list of a join without a match: each outer tuple is merged with its nearest inner one (section 5.5)."""

from typing import Literal, NamedTuple, get_args

import numpy as np

from solvers.budget import Budget
from solvers.compiler.arrays import Int32Array
from solvers.compiler.decorators import kernel, step
from solvers.kernels.bags import copy_into
from solvers.kernels.history import History, gather, recall, record
from solvers.kernels.selection import select_best
from solvers.mhv.tuples.blend import blend
from solvers.mhv.tuples.border import evaluate
from solvers.mhv.tuples.distance import distance_weights, nearest_rows
from solvers.mhv.tuples.region import MergeRegion, count_forgotten_happy, region_around, relabel
from solvers.mhv.tuples.search import Node, TupleSearch
from solvers.mhv.tuples.tuples import Tuples, best_of_alike, hash_cell, new_tuples, take

Join = Literal["copy", "merge"]
COPY, MERGE = range(len(get_args(Join)))  # Kernels take the parameter `join` as its position.


class Joining(NamedTuple):
    """This is a join node, with its children, its own number of forgotten vertices, and its generations."""

    outer: Node
    inner: Node
    forgotten_count: int
    first_generation: int
    generation: int


class Joined(NamedTuple):
    """Tuple t comes from the tuples `outer_rows[t]` and `inner_rows[t]`."""

    tuples: Tuples
    outer_rows: Int32Array
    inner_rows: Int32Array


@kernel
def merge_nearest(search: TupleSearch, history: History, joining: Joining, budget: Budget) -> Joined:
    """Copying makes two tuples of each pair, one with either bag. Blending makes one."""
    outer, inner, bag = joining.outer, joining.inner, joining.outer.bag
    weights = distance_weights(search, bag, joining.first_generation)
    nearest = nearest_rows(outer.tuples, inner.tuples, weights, budget)
    # Copying changes colours in the bag alone; blending also recolours the bag's forgotten neighbours.
    region = region_around(search, bag, joining.first_generation, 1 if search.rules.join == COPY else 2)
    outer_cells = _recall_region(search, history, region, outer)
    inner_cells = _recall_region(search, history, region, inner)

    per_pair = 2 if search.rules.join == COPY else 1
    count = per_pair * len(nearest)
    merged = Joined(new_tuples(count, len(bag)), np.empty(count, np.int32), np.empty(count, np.int32))
    merged_cells = np.empty((count, len(region.vertices)), np.int32)
    for row in range(count):
        outer_row = row // per_pair
        inner_row = nearest[outer_row]
        cells = merged_cells[row]
        _overlay(outer_cells[outer_row], inner_cells[inner_row], cells)
        happy = outer.tuples.happy[outer_row] + inner.tuples.happy[inner_row] - count_forgotten_happy(region, cells)
        copy_into(inner.tuples.cells[inner_row] if row % per_pair else outer.tuples.cells[outer_row], cells)
        if search.rules.join == MERGE:
            blend(region, cells, inner.tuples.cells[inner_row], search.random)
        relabel(region, cells)
        _complete_tuple(search, joining, merged.tuples, row, cells, happy + count_forgotten_happy(region, cells))
        merged.outer_rows[row], merged.inner_rows[row] = outer_row, inner_row

    kept = _keep_best(search, merged.tuples)
    for place in range(len(bag), len(region.demands)):
        column = np.empty(len(kept), np.int32)
        for row in range(len(kept)):
            column[row] = merged_cells[kept[row], place]
        record(history, region.vertices[place], joining.generation, column)
    return Joined(take(merged.tuples, kept), gather(merged.outer_rows, kept), gather(merged.inner_rows, kept))


@kernel
def _recall_region(search: TupleSearch, history: History, region: MergeRegion, child: Node) -> Int32Array:
    """Return each tuple's cells for the region's vertices that were forgotten below this child, and 0 elsewhere."""
    cells = np.zeros((len(child.tuples.scores), len(region.vertices)), np.int32)
    for place in range(region.bag_size, len(region.vertices)):
        vertex = region.vertices[place]
        if child.first_generation <= search.forgotten_in[vertex] <= child.generation:
            column = recall(history, vertex, child.tuples.origins)
            for row in range(len(column)):
                cells[row, place] = column[row]
    return cells


@step
def _overlay(first: Int32Array, second: Int32Array, both: Int32Array) -> None:
    for place in range(len(both)):
        both[place] = first[place] | second[place]


@step
def _complete_tuple(
    search: TupleSearch, joining: Joining, tuples: Tuples, row: int, cells: Int32Array, happy: int
) -> None:
    bag = joining.outer.bag
    copy_into(cells[: len(bag)], tuples.cells[row])
    hashed = 0
    for slot in range(len(bag)):
        hashed ^= hash_cell(bag[slot], cells[slot])
    tuples.happy[row], tuples.hashes[row] = happy, hashed
    weights = search.rules.weights
    tuples.scores[row] = evaluate(weights, tuples.cells[row], happy, joining.forgotten_count, search.border)


@kernel
def _keep_best(search: TupleSearch, tuples: Tuples) -> Int32Array:
    distinct = best_of_alike(tuples, search.rules.weights)
    scores = np.empty(len(distinct), np.int64)
    for index in range(len(distinct)):
        scores[index] = tuples.scores[distinct[index]]
    return gather(distinct, select_best(scores, search.rules.capacity, search.random))
