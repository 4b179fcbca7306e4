"""The state that the nodes of the decomposition share, and what one node hands to its parent."""

from typing import NamedTuple

import numpy as np

from solvers.compiler.arrays import BoolArray, Int32Array, Int64Array
from solvers.compiler.decorators import kernel, step
from solvers.kernels.randomness import RandomState
from solvers.mhv.model.precoloured import Precoloured
from solvers.mhv.tuples.tuples import Tuples, Weights

NEVER = -1  # This is before every generation.


class Rules(NamedTuple):
    """These are the parameters for kernels, with each choice given by its position among the options."""

    capacity: int
    weights: Weights
    outer: int
    distance: int
    join: int
    diversity: int


class Border(NamedTuple):
    """This holds uncoloured neighbours of the bag. `counts[1]` of them are P_H-vertices whatever its colours are.

    Vertex i of the other `counts[0]` has the demand `demands[i]`, and the neighbours `slots[offsets[i]:offsets[i + 1]]`
    in the bag, and stands for `copies[i]` such vertices. `members` and `buckets` are scratch.
    """

    counts: Int64Array
    demands: Int32Array
    offsets: Int64Array
    slots: Int32Array
    copies: Int32Array
    members: Int32Array
    buckets: Int32Array


class TupleSearch(NamedTuple):
    """`forgotten_in[v]` is the generation that began when v was forgotten, or NEVER so far.

    `slots` is an index into the bag at hand; it is never cleared, so an entry counts only if the bag confirms it.
    `complete[0]` holds until a tuple is dropped or a backup list is used.
    """

    problem: Precoloured
    rules: Rules
    random: RandomState
    forgotten_in: Int64Array
    slots: Int32Array
    complete: BoolArray
    border: Border


class Node(NamedTuple):
    """A subtree's generations are numbered consecutively, from `first_generation` to `generation`."""

    bag: Int32Array
    tuples: Tuples
    forgotten_count: int
    first_generation: int
    generation: int


@kernel
def new_search(problem: Precoloured, rules: Rules, random: RandomState) -> TupleSearch:
    count = len(problem.fixed)
    demands, copies, members = np.empty(count, np.int32), np.empty(count, np.int32), np.empty(count, np.int32)
    offsets, slots = np.zeros(count + 1, np.int64), np.empty(len(problem.graph.neighbours) + 1, np.int32)
    border = Border(np.zeros(2, np.int64), demands, offsets, slots, copies, members, np.zeros(256, np.int32))
    forgotten_in, complete = np.full(count, NEVER, np.int64), np.full(1, True, np.bool_)
    return TupleSearch(problem, rules, random, forgotten_in, np.zeros(count, np.int32), complete, border)


@step
def index_vertices(search: TupleSearch, vertices: Int32Array) -> None:
    for slot in range(len(vertices)):
        search.slots[vertices[slot]] = slot


@step
def is_among(search: TupleSearch, vertices: Int32Array, vertex: int) -> bool:
    """Tell whether the vertex is one of these, which must be the ones last indexed."""
    return search.slots[vertex] < len(vertices) and vertices[search.slots[vertex]] == vertex


@step
def is_forgotten(search: TupleSearch, first_generation: int, vertex: int) -> bool:
    """Tell whether the vertex was forgotten in the subtree at hand, which began with the given generation."""
    return search.forgotten_in[vertex] >= first_generation
