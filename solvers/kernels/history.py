"""The back pointers of a dynamic program that keeps W partial solutions, or tuples, at each node. They record what each
tuple decided for the vertices that have left its bag.

Each leaf, forget and join node starts a generation, whose rows are that node's tuples. A forgotten vertex has a column
with its cell in every row of one generation. A generation that has ended points to a later one, and says for each row
there which of its own rows that descends from. Look-ups shorten these pointers as union-find does, so reading an old
column takes O(W log n) amortised, and the whole history takes O(W n) memory.
"""

from typing import NamedTuple

import numpy as np

from solvers.compiler.arrays import Int32Array, Int64Array
from solvers.compiler.decorators import kernel

_CURRENT = -1  # The successor of a generation that has not ended.


class History(NamedTuple):
    """Row r of generation `successors[g]` descends from row `ancestors[g][r]` of generation g."""

    successors: list[int]
    ancestors: list[Int32Array]
    generation_of: Int64Array
    columns: list[Int32Array]


@kernel
def new_history(vertex_count: int) -> History:
    empty = np.empty(0, np.int32)
    return History([_CURRENT], [empty], np.zeros(vertex_count, np.int64), [empty for _ in range(vertex_count)])


@kernel
def start_generation(history: History) -> int:
    history.successors.append(_CURRENT)
    history.ancestors.append(history.ancestors[0])
    return len(history.successors) - 1


@kernel
def end_generation(history: History, generation: int, successor: int, ancestors: Int32Array) -> None:
    history.successors[generation] = successor
    history.ancestors[generation] = ancestors


@kernel
def record(history: History, vertex: int, generation: int, column: Int32Array) -> None:
    history.generation_of[vertex] = generation
    history.columns[vertex] = column


@kernel
def recall(history: History, vertex: int, origins: Int32Array) -> Int32Array:
    """Return the forgotten vertex's cell in each of the rows `origins` of its subtree's current generation."""
    generation = history.generation_of[vertex]
    rows = origins
    if history.successors[generation] != _CURRENT:
        _skip_to_current(history, generation)
        rows = gather(history.ancestors[generation], origins)
    return gather(history.columns[vertex], rows)


@kernel
def _skip_to_current(history: History, generation: int) -> None:
    path = [generation]
    while history.successors[history.successors[path[-1]]] != _CURRENT:
        path.append(history.successors[path[-1]])
    for index in range(len(path) - 2, -1, -1):
        earlier, later = path[index], path[index + 1]
        ancestors = gather(history.ancestors[earlier], history.ancestors[later])
        end_generation(history, earlier, history.successors[later], ancestors)


@kernel
def gather(values: Int32Array, positions: Int32Array) -> Int32Array:
    gathered = np.empty(len(positions), np.int32)
    for index in range(len(positions)):
        gathered[index] = values[positions[index]]
    return gathered
