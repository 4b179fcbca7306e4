"""The state that the nodes of the decomposition share, and what one node hands to its parent."""

from typing import NamedTuple

from solvers.arrays import BoolArray, Int32Array, Int64Array
from solvers.compiling import step
from solvers.kernels.randomness import RandomState
from solvers.mhv.precoloured import Precoloured
from solvers.mhv.tuple_dp.tuples import Tuples, Weights

NEVER = -1


class Rules(NamedTuple):
    """The parameters, with each choice given by its position among the options."""

    capacity: int
    weights: Weights
    outer: int
    distance: int
    join: int


class Search(NamedTuple):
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


class Node(NamedTuple):
    """A subtree's generations are numbered consecutively, from `first_generation` to `generation`."""

    bag: Int32Array
    tuples: Tuples
    forgotten_count: int
    first_generation: int
    generation: int


@step
def index_vertices(search: Search, vertices: Int32Array) -> None:
    for slot in range(len(vertices)):
        search.slots[vertices[slot]] = slot


@step
def is_among(search: Search, vertices: Int32Array, vertex: int) -> bool:
    """Whether the vertex is one of these, which must be the ones last indexed."""
    return search.slots[vertex] < len(vertices) and vertices[search.slots[vertex]] == vertex


@step
def is_forgotten(search: Search, first_generation: int, vertex: int) -> bool:
    """Whether the vertex was forgotten in the subtree at hand, which began with the given generation."""
    return search.forgotten_in[vertex] >= first_generation
