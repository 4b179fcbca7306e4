"""Lists of tuples, the labels in them (definition 7), and which tuples a list keeps."""

from typing import NamedTuple

import numpy as np

from solvers.compiler.arrays import Int32Array, Int64Array
from solvers.compiler.decorators import kernel, step
from solvers.kernels.bags import copy_into
from solvers.kernels.bits import slots_for
from solvers.kernels.randomness import scramble

# The labels of coloured vertices. A cell is 4 * colour + label, so the lesser of two alike cells has the label that
# holds for both. The other two labels, P_H and UK, are for uncoloured vertices and are never stored: see `border`.
U, P_U, H = range(3)
NOT_FOUND = -1  # An empty bucket.


class Weights(NamedTuple):
    """Equation 4 has a weight for each label."""

    h: int
    u: int
    p_h: int
    p_u: int


class Tuples(NamedTuple):
    """Tuple t has `cells[t, s]` for the vertex in slot s of the bag, and `happy[t]` H-vertices among the forgotten.

    `scores[t]` is its evaluation by equation 4. `hashes[t]` is the XOR of its cells' hashes. It descends from row
    `origins[t]` of the history's generation for this list.
    """

    cells: Int32Array
    scores: Int64Array
    happy: Int64Array
    hashes: Int64Array
    origins: Int32Array


@step
def make_cell(colour: int, label: int) -> int:
    return colour << 2 | label


@step
def colour_of(cell: int) -> int:
    return cell >> 2


@step
def label_of(cell: int) -> int:
    return cell & 3


@step
def commitment_of(cell: int) -> int:
    """Keep what the rest of the graph must respect: the colour, and whether the vertex is promised to be happy."""
    return cell >> 1


@step
def weight_of(weights: Weights, label: int) -> int:
    return weights.h if label == H else weights.p_u if label == P_U else weights.u


@step
def hash_cell(vertex: int, cell: int) -> int:
    return scramble(vertex << 32 | commitment_of(cell))


@kernel
def new_tuples(count: int, bag_size: int) -> Tuples:
    """Allocate tuples without setting them."""
    totals = np.empty((3, count), np.int64)
    return Tuples(np.empty((count, bag_size), np.int32), totals[0], totals[1], totals[2], np.empty(count, np.int32))


@kernel
def take(tuples: Tuples, rows: Int32Array) -> Tuples:
    taken = new_tuples(len(rows), tuples.cells.shape[1])
    _copy_rows(tuples, rows, taken)
    return taken


@step
def _copy_rows(tuples: Tuples, rows: Int32Array, taken: Tuples) -> None:
    for index in range(len(rows)):
        copy_into(tuples.cells[rows[index]], taken.cells[index])
        copy_totals(tuples, rows[index], taken, index)


@step
def copy_totals(source: Tuples, source_row: int, target: Tuples, row: int) -> None:
    """Copy all of a tuple but its cells."""
    target.scores[row], target.happy[row] = source.scores[source_row], source.happy[source_row]
    target.hashes[row], target.origins[row] = source.hashes[source_row], source.origins[source_row]


@kernel
def index_best_of_alike(tuples: Tuples, weights: Weights) -> Int32Array:
    """Build a hash table, for `find_alike`, with the row of the best tuple from each class of alike ones."""
    table = np.full(slots_for(len(tuples.scores)), NOT_FOUND, np.int32)
    for row in range(len(tuples.scores)):
        bucket = find_alike(table, tuples, tuples, row)
        if table[bucket] == NOT_FOUND or _beats(tuples, row, table[bucket], weights):
            table[bucket] = row
    return table


@kernel
def best_of_alike(tuples: Tuples, weights: Weights) -> Int32Array:
    """Return the row of the best tuple from each class of alike ones."""
    table = index_best_of_alike(tuples, weights)
    count = 0
    for bucket in range(len(table)):
        if table[bucket] != NOT_FOUND:
            table[count] = table[bucket]
            count += 1
    return table[:count]


@step
def find_alike(table: Int32Array, indexed: Tuples, others: Tuples, other: int) -> int:
    """Return the bucket that holds the row of a tuple alike to the other one, or else holds NOT_FOUND."""
    bucket = others.hashes[other] & (len(table) - 1)
    while table[bucket] != NOT_FOUND:
        row = table[bucket]
        if indexed.hashes[row] == others.hashes[other] and _alike(indexed.cells[row], others.cells[other]):
            break
        bucket = (bucket + 1) & (len(table) - 1)
    return bucket


@step
def _alike(cells: Int32Array, others: Int32Array) -> bool:
    differences = 0
    for slot in range(len(cells)):
        differences |= cells[slot] ^ others[slot]
    return commitment_of(differences) == 0


@step
def _beats(tuples: Tuples, row: int, other: int, weights: Weights) -> bool:
    """Forgotten vertices decide first. The rest of the score, P_U against U, must not outweigh a happy vertex."""
    lead = (weights.h - weights.u) * (tuples.happy[row] - tuples.happy[other])
    return lead > 0 or (lead == 0 and tuples.scores[row] > tuples.scores[other])
