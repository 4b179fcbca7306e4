"""Approximate minimum degree (Amestoy, Davis and Duff 1996), with aggressive absorption.

It bounds a degree by adding up what each element has outside the newest one, and so never forms their union.
"""

import numpy as np

from solvers.budget import Budget, expired
from solvers.compiler.arrays import Int32Array
from solvers.compiler.decorators import kernel, step
from solvers.graph import Adjacency
from solvers.kernels.forests import NONE
from solvers.kernels.randomness import RandomState
from solvers.treewidth.elimination.quotient_graph import (
    Quotient,
    absorb,
    element_entries,
    eliminate,
    enlist,
    finished_order,
    least_degree,
    merge_indistinguishable,
    new_mark,
    new_quotient,
    variable_entries,
    variables_left,
)
from solvers.treewidth.orders.heuristics import ordering


@ordering("amd", "Minimum degree by upper bounds on the degrees, which is far faster.")
@kernel
def amd_order(graph: Adjacency, first: int, random: RandomState, budget: Budget) -> Int32Array:
    """Return the vertices in the order of their elimination, as far as the budget went."""
    quotient = new_quotient(graph, first, random)
    outside = np.empty(len(quotient.order), np.int32)
    while variables_left(quotient) and not expired(budget):
        pivot = quotient.buckets.first[least_degree(quotient)] if first == NONE else first
        first = NONE
        eliminate(quotient, pivot)
        members = quotient.pool[quotient.starts[pivot] : quotient.starts[pivot] + quotient.lengths[pivot]]
        _weigh_elements_outside(quotient, members, outside)
        for variable in members:
            if quotient.weights[variable]:
                _bound_degree_outside(quotient, variable, pivot, outside)
        merge_indistinguishable(quotient, members)
        for variable in members:
            if quotient.weights[variable]:
                closed_degree = min(quotient.degrees[variable] + quotient.degrees[pivot], variables_left(quotient))
                enlist(quotient, variable, closed_degree - quotient.weights[variable])
    return finished_order(quotient)


@step
def _weigh_elements_outside(quotient: Quotient, members: Int32Array, outside: Int32Array) -> None:
    """Set `outside[e]`, for each element e next to a member, to the weight of its variables that are not members."""
    mark = new_mark(quotient)
    for variable in members:
        if quotient.weights[variable]:
            for entry in element_entries(quotient, variable):
                element = quotient.pool[entry]
                if quotient.marks[element] != mark:
                    quotient.marks[element], outside[element] = mark, quotient.degrees[element]
                outside[element] -= quotient.weights[variable]


@step
def _bound_degree_outside(quotient: Quotient, variable: int, pivot: int, outside: Int32Array) -> None:
    """Bound the variable's degree, leaving out the pivot's element, which the caller adds."""
    total = 0
    for entry in element_entries(quotient, variable):
        element = quotient.pool[entry]
        total += outside[element]
        if outside[element] == 0 and element != pivot:
            absorb(quotient, element)
    for entry in variable_entries(quotient, variable):
        total += quotient.weights[quotient.pool[entry]]
    quotient.degrees[variable] = min(quotient.degrees[variable], total)
