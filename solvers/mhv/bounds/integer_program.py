"""Solves the program of `relaxation` with HiGHS, with each x either 0 or 1."""

from collections.abc import Iterator

import numpy as np

from solvers.budget import Budget
from solvers.compiler.arrays import Int32Array
from solvers.contract import Progress
from solvers.libraries.highs import BinaryProgram
from solvers.mhv.bounds.relaxation import Grants, fits_budget


def fits_highs(size: int, budget: Budget) -> bool:
    """HiGHS takes about ten times the relaxation's time and memory merely to load a program with this many shares."""
    return fits_budget(10 * size, budget)


def solve_integer_program(
    grants: Grants, start: Int32Array, seed: int, budget: Budget
) -> Iterator[Progress[Int32Array]]:
    """Yield colourings without their values, and bounds on the happy vertices that these grants can make."""
    if len(grants.choices) == 0:
        yield Progress(bound=grants.certain)
        return
    choices, columns = np.unique(grants.choices, return_inverse=True)
    vertices, colours = np.divmod(choices, grants.colour_count)
    # A column for each choice and then for each grant. A grant needs all its choices, and a vertex makes one.
    sizes = np.diff(grants.offsets)
    program = BinaryProgram(np.repeat([0, 1], [len(choices), len(sizes)]))
    pairs = np.column_stack((np.repeat(len(choices) + np.arange(len(sizes)), sizes), columns)).ravel()
    program.add_rows(np.arange(0, len(pairs), 2), pairs, np.tile([1, -1], len(columns)), 0)
    program.add_rows(np.unique(vertices, return_index=True)[1], np.arange(len(choices)), np.ones(len(choices)), 1)

    chosen = start[vertices] == colours
    granted = np.minimum.reduceat(chosen[columns], grants.offsets[:-1])
    for values, bound in program.solve(np.concatenate((chosen, granted)), seed, budget):
        colouring = None
        if values is not None:
            taken = values[: len(choices)]
            colouring = start.copy()
            colouring[vertices[taken]] = colours[taken]
        yield Progress(colouring, bound=None if bound is None else grants.certain + bound)
