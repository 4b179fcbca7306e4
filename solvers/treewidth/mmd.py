"""Multiple minimum degree (Liu 1985): eliminate an independent set of variables of least external degree, and only
then work out the degrees that changed. They are exact.
"""

import numpy as np

from solvers.budget import Budget, expired
from solvers.compiler.arrays import Int32Array
from solvers.compiler.decorators import kernel, step
from solvers.graph import Adjacency
from solvers.kernels.forests import NONE
from solvers.kernels.randomness import RandomState
from solvers.treewidth.elimination.quotient_graph import (
    CLOCK,
    Quotient,
    element_entries,
    eliminate,
    enlist,
    entries,
    finished_order,
    least_degree,
    merge_indistinguishable,
    new_mark,
    new_quotient,
    variable_entries,
    variables_left,
)
from solvers.treewidth.orders.heuristics import ordering


@ordering("mmd", "Minimum degree, eliminating many independent vertices at a time.")
@kernel
def mmd_order(graph: Adjacency, first: int, random: RandomState, budget: Budget) -> Int32Array:
    """Return the vertices in the order of their elimination, as far as the budget went."""
    quotient = new_quotient(graph, first, random)
    count = len(quotient.order)
    pivots, stale, stale_in = np.empty(count, np.int32), np.empty(count, np.int32), np.full(count, NONE, np.int32)
    # A stale variable is filed under the first pivot that has it, as are all that it is indistinguishable from.
    stale_starts = np.zeros(count + 1, np.int32)
    while variables_left(quotient):
        pivot_count = stale_count = 0
        lowest = least_degree(quotient)
        pivot = quotient.buckets.first[lowest] if first == NONE else first
        first = NONE
        while pivot != NONE:
            if expired(budget):
                return finished_order(quotient)
            eliminate(quotient, pivot)
            pivots[pivot_count] = pivot
            pivot_count += 1
            for entry in entries(quotient, pivot):
                if stale_in[quotient.pool[entry]] != pivots[0]:
                    stale_in[quotient.pool[entry]], stale[stale_count] = pivots[0], quotient.pool[entry]
                    stale_count += 1
            stale_starts[pivot_count] = stale_count
            pivot = quotient.buckets.first[lowest]
        for index in range(pivot_count):
            variables = stale[stale_starts[index] : stale_starts[index + 1]]
            if len(variables):
                merge_indistinguishable(quotient, variables)
                _update_degrees(quotient, pivots[index], variables, budget)
        if expired(budget):
            break
    return finished_order(quotient)


@step
def _update_degrees(quotient: Quotient, pivot: int, variables: Int32Array, budget: Budget) -> None:
    """Count the pivot's variables once for all these degrees, by giving them a mark later than any used here."""
    inside = quotient.counters[CLOCK] + quotient.lengths[pivot] + 1
    for entry in entries(quotient, pivot):
        quotient.marks[quotient.pool[entry]] = inside
    for variable in variables:
        if quotient.weights[variable]:
            if variable % 64 == 0 and expired(budget):
                return
            mark = new_mark(quotient)
            total = quotient.degrees[pivot] + _weigh_unmarked(quotient, variable, mark)
            for own in element_entries(quotient, variable):
                if quotient.pool[own] != pivot:
                    total += _weigh_unmarked(quotient, quotient.pool[own], mark)
            enlist(quotient, variable, total - quotient.weights[variable])
    quotient.counters[CLOCK] = inside


@step
def _weigh_unmarked(quotient: Quotient, owner: int, mark: int) -> int:
    total = 0
    for entry in variable_entries(quotient, owner):
        variable = quotient.pool[entry]
        if quotient.marks[variable] < mark:
            quotient.marks[variable] = mark
            total += quotient.weights[variable]
    return total
