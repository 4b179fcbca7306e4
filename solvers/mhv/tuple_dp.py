"""The heuristic dynamic program of Carpentier, Jooken and Goedgebeur, "A heuristic algorithm for the Maximum Happy
Vertices problem using tree decompositions", section 5. It keeps the W most promising tuples at each node of a nice
tree decomposition, and is exact if it never had to drop one.

A node costs O(W (w + k + Δ²)), and a join without a matching pair of tuples O(W² w) more. Memory is O(W n).

Where it departs from the paper's pseudocode:

- Two tuples are alike when their bags have the same colours and the same H-vertices, at forget nodes as at joins, so
  U and P_U do not tell tuples apart. Equation 5 and the proof of optimality both depend on that. For the same reason
  a join finds its matches by hashing, not by a distance of 0, which zero weights give to tuples that differ.
- A precoloured vertex takes only its own colour, and counts as one of its own precoloured neighbours.
- The W best of a node's candidates are selected at once, with ties at random, and only those are built.
- A tuple holds its bag alone. The labels of the border follow from the bag, and `history` holds the rest.
- Of the tuples nearest to one without a match, the one with the highest evaluation is merged with it.
"""

from collections.abc import Iterator
from typing import Annotated, NamedTuple, get_args

import numpy as np
from pydantic import Field

from solvers.budget import Budget, expired
from solvers.compiler.arrays import INT32_MAX, BoolArray, Int32Array
from solvers.compiler.decorators import kernel
from solvers.contract import Progress, Searched, solver
from solvers.instance import Instance
from solvers.kernels.history import History, new_history, recall, start_generation
from solvers.kernels.nice_decompositions import FORGET, INTRODUCE, LEAF, NiceDecomposition, make_nice
from solvers.kernels.randomness import RandomState, random_state
from solvers.mhv.model.precoloured import Colouring, Precoloured, precoloured
from solvers.mhv.reduction.parts import DpParameters, reducible
from solvers.mhv.tuples.backup import Join
from solvers.mhv.tuples.distance import Distance
from solvers.mhv.tuples.forget import forget
from solvers.mhv.tuples.introduce import introduce
from solvers.mhv.tuples.join import Outer, join
from solvers.mhv.tuples.search import Node, Rules, new_search
from solvers.mhv.tuples.tuples import H, Weights, colour_of, label_of, new_tuples
from solvers.runtime.dp_parameters import Capacity, decomposition_for

# Bounded, so that a score fits in 64 bits on any graph.
Weight = Annotated[int, Field(ge=-(10**6), le=10**6)]
HappyWeight = Annotated[Weight, Searched(-5, 20)]
UnhappyWeight = Annotated[Weight, Searched(-10, 10)]


class TupleDpParameters(DpParameters):
    """The defaults are the paper's table 3, and the searched ranges and orders its equations 7 and 8."""

    always_named = ("W",)
    searched_in_order = (
        ("weight_ph", "weight_h"),
        ("weight_pu", "weight_h"),
        ("weight_u", "weight_ph"),
        ("weight_u", "weight_pu"),
    )

    W: Capacity = 67
    """The most tuples that a node keeps."""
    weight_h: HappyWeight = 15
    """The weight of a happy vertex."""
    weight_u: UnhappyWeight = -9
    """The weight of an unhappy vertex."""
    weight_ph: HappyWeight = 4
    """The weight of an uncoloured vertex that can still become happy."""
    weight_pu: UnhappyWeight = -8
    """The weight of a vertex in the bag that is assumed unhappy, but is not yet."""
    outer: Outer = "shorter"
    """Which list a join walks in its outer loop."""
    distance: Distance = "count-outside"
    """Which neighbours of a vertex give it weight in the distance between tuples."""
    join: Join = "copy"
    """How tuples that do not match are merged: copy either bag, or merge what they agree on."""
    diversity: int = Field(default=0, ge=0, le=10**9)
    """Not in the paper: a head start for each tuple's best extension, so that one lineage does not fill the list."""

    def rules(self) -> Rules:
        return Rules(
            min(self.W, INT32_MAX),
            Weights(self.weight_h, self.weight_u, self.weight_ph, self.weight_pu),
            get_args(Outer).index(self.outer),
            get_args(Distance).index(self.distance),
            get_args(Join).index(self.join),
            self.diversity,
        )


class RootTuple(NamedTuple):
    """The root's tuple has colours, the vertices that it labels H, their count, and its evaluation.

    `happy` is -1 if the budget ran out. `complete` says that no tuple was dropped and no backup was used.
    """

    colours: Int32Array
    labelled_happy: BoolArray
    happy: int
    score: int
    complete: bool


@solver("mhv", "tuple-dp")
@reducible(anytime=False)
def tuple_dp(
    instance: Instance, parameters: TupleDpParameters, seed: int, budget: Budget
) -> Iterator[Progress[Colouring]]:
    """The W most promising partial colourings at each node of a decomposition: exact if W is large enough."""
    problem = precoloured(instance)
    nice = make_nice(instance.graph, decomposition_for(instance, parameters, budget), budget)
    if nice is None:
        return
    result = walk(problem, nice, parameters.rules(), random_state(seed), budget)
    if result.happy >= 0:
        proved = result.complete and parameters.weight_h > parameters.weight_u
        metrics = {"nice_nodes": len(nice.kinds), "kept_all_tuples": int(result.complete)}
        yield Progress(problem.palette[result.colours], result.happy, result.happy if proved else None, metrics=metrics)


@kernel
def walk(problem: Precoloured, nice: NiceDecomposition, rules: Rules, random: RandomState, budget: Budget) -> RootTuple:
    count = len(problem.fixed)
    search, history = new_search(problem, rules, random), new_history(count)
    colours, labelled_happy = np.empty(count, np.int32), np.empty(count, np.bool_)

    stack = [_leaf(history)]
    node = 1
    while node < len(nice.kinds):
        kind, done = nice.kinds[node], 1
        if kind == LEAF:
            stack.append(_leaf(history))
        elif kind == INTRODUCE:
            end = node
            while nice.kinds[end] == INTRODUCE:
                end += 1
            child = stack[-1]
            stack[-1] = introduce(search, child, nice.vertices[node:end], budget)
            done = len(stack[-1].bag) - len(child.bag)
        elif kind == FORGET:
            stack[-1] = forget(search, history, stack[-1], nice.vertices[node])
        else:
            second = stack.pop()
            stack[-1] = join(search, history, stack[-1], second, budget)
        node += done
        if expired(budget):
            return RootTuple(colours, labelled_happy, -1, 0, False)

    # The root's bag is empty, so its tuples were all alike and one is left.
    root = stack[0].tuples
    for vertex in range(count):
        cell = recall(history, vertex, root.origins)[0]
        colours[vertex], labelled_happy[vertex] = colour_of(cell), label_of(cell) == H
    return RootTuple(colours, labelled_happy, root.happy[0], root.scores[0], search.complete[0])


@kernel
def _leaf(history: History) -> Node:
    """Make a leaf's one tuple, in which every vertex is a UK-vertex (section 5.2)."""
    tuples = new_tuples(1, 0)
    tuples.scores[0] = tuples.happy[0] = tuples.hashes[0] = tuples.origins[0] = 0
    generation = start_generation(history)
    return Node(np.empty(0, np.int32), tuples, 0, generation, generation)
