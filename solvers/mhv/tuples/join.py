"""Join nodes (algorithm 4): alike tuples of the two children are combined, and failing that, the nearest ones."""

from typing import Literal, get_args

import numpy as np

from solvers.budget import Budget
from solvers.compiler.decorators import kernel, step
from solvers.kernels.history import History, end_generation, gather, start_generation
from solvers.kernels.randomness import random_below
from solvers.mhv.tuples.backup import Joined, Joining, merge_nearest
from solvers.mhv.tuples.border import evaluate, find_border
from solvers.mhv.tuples.search import Border, Node, TupleSearch, index_vertices
from solvers.mhv.tuples.tuples import NOT_FOUND, Weights, find_alike, index_best_of_alike, new_tuples

Outer = Literal["shorter", "longer", "random"]
SHORTER, LONGER, RANDOM = range(len(get_args(Outer)))  # Kernels take the parameter `outer` as its position.


@kernel
def join(search: TupleSearch, history: History, first: Node, second: Node, budget: Budget) -> Node:
    outer, inner = (first, second) if first_is_outer(search, first, second) else (second, first)
    index_vertices(search, first.bag)
    find_border(search, first.bag, first.first_generation, first.bag)
    forgotten_count = first.forgotten_count + second.forgotten_count
    generation = start_generation(history)
    joining = Joining(outer, inner, forgotten_count, first.first_generation, generation)

    joined = _merge_matches(search.rules.weights, search.border, joining)
    if len(joined.outer_rows) == 0:
        search.complete[0] = False
        joined = merge_nearest(search, history, joining, budget)

    end_generation(history, outer.generation, generation, gather(outer.tuples.origins, joined.outer_rows))
    end_generation(history, inner.generation, generation, gather(inner.tuples.origins, joined.inner_rows))
    for row in range(len(joined.outer_rows)):
        joined.tuples.origins[row] = row
    return Node(first.bag, joined.tuples, forgotten_count, first.first_generation, generation)


@step
def first_is_outer(search: TupleSearch, first: Node, second: Node) -> bool:
    if search.rules.outer == RANDOM:
        return random_below(search.random, 2) == 0
    excess = len(first.tuples.scores) - len(second.tuples.scores)
    return excess <= 0 if search.rules.outer == SHORTER else excess >= 0


@kernel
def _merge_matches(weights: Weights, border: Border, joining: Joining) -> Joined:
    outer, inner = joining.outer.tuples, joining.inner.tuples
    table = index_best_of_alike(inner, weights)
    outer_rows, inner_rows = np.empty(len(outer.scores), np.int32), np.empty(len(outer.scores), np.int32)
    count = 0
    for row in range(len(outer.scores)):
        outer_rows[count], inner_rows[count] = row, table[find_alike(table, inner, outer, row)]
        count += inner_rows[count] != NOT_FOUND
    joined = Joined(new_tuples(count, len(joining.outer.bag)), outer_rows[:count], inner_rows[:count])
    _combine_pairs(weights, border, joining, joined)
    return joined


@step
def _combine_pairs(weights: Weights, border: Border, joining: Joining, joined: Joined) -> None:
    outer, inner, tuples = joining.outer.tuples, joining.inner.tuples, joined.tuples
    for row in range(len(joined.outer_rows)):
        outer_row, inner_row, cells = joined.outer_rows[row], joined.inner_rows[row], tuples.cells[row]
        for slot in range(len(cells)):
            cells[slot] = min(outer.cells[outer_row, slot], inner.cells[inner_row, slot])
        tuples.happy[row] = outer.happy[outer_row] + inner.happy[inner_row]
        tuples.hashes[row] = outer.hashes[outer_row]
        tuples.scores[row] = evaluate(weights, cells, tuples.happy[row], joining.forgotten_count, border)
