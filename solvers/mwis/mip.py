"""MWIS as an integer program for HiGHS: a binary variable for each vertex, and at most one in each of some cliques.

The cliques cover the edges. That is smaller and tighter than the paper's row for each edge.
"""

from collections.abc import Callable, Iterator

import numpy as np

from solvers.budget import Budget
from solvers.compiler.arrays import BoolArray, Int64Array
from solvers.contract import Parameters, Progress, solver
from solvers.instance import Instance
from solvers.kernels.randomness import random_state
from solvers.libraries.highs import BinaryProgram
from solvers.mwis.bounds.cliques import covering_cliques
from solvers.mwis.greedy import greedy_set
from solvers.mwis.search.incumbent import BestSet

_BYTES_PER_ELEMENT, _SECONDS_PER_ELEMENT = 1000, 2e-6  # Rough costs to HiGHS of loading a vertex or an edge.


@solver("mwis", "mip", library="highspy")
def mip(instance: Instance, parameters: Parameters, seed: int, budget: Budget) -> Iterator[Progress[Int64Array]]:
    """HiGHS on an integer program, started from the greedy set: exact, and with a bound if it is stopped early."""
    best = BestSet(instance.weights)
    yield from best.take(greedy_set(instance.graph.adjacency, instance.weights, random_state(seed), budget))
    if not best.is_proved and fits_highs(instance, budget):
        for chosen, bound in solve_program(instance, best.chosen, seed, budget):
            yield from best.take(chosen, bound)


def fits_highs(instance: Instance, budget: Budget) -> bool:
    """Tell whether HiGHS could at least load the program within the budget."""
    size = instance.graph.vertex_count + instance.graph.edge_count
    return size * _BYTES_PER_ELEMENT < budget.memory_bytes and size * _SECONDS_PER_ELEMENT < budget.seconds_left()


def solve_program(
    instance: Instance, start: BoolArray, seed: int, budget: Budget, gives_up: Callable[[], bool] = bool
) -> Iterator[tuple[BoolArray | None, int | None]]:
    cliques, program = covering_cliques(instance.graph.adjacency, budget.share(0.25)), BinaryProgram(instance.weights)
    program.add_rows(cliques.offsets[:-1], cliques.vertices, np.ones(len(cliques.vertices)), 1)
    return program.solve(start, seed, budget, gives_up)
