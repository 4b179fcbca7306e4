"""MHV as an integer program for HiGHS, warm-started from one descent by expansion moves.

x[v, c] gives the free vertex v colour c, and y[u, c] <= x[v, c] for each free v in N[u] makes u happy in colour c. The
program maximises the sum of y, and leaves out each y that the precolours rule out.
"""

from collections.abc import Iterator

from solvers.budget import Budget
from solvers.contract import Progress, solver
from solvers.instance import Instance
from solvers.mhv.bounds.integer_program import fits_highs, solve_integer_program
from solvers.mhv.bounds.relaxation import count_shares, grants_of
from solvers.mhv.model.precoloured import Colouring
from solvers.mhv.reduction.parts import MhvParameters, reducible
from solvers.mhv.search.incumbent import BestColouring


@solver("mhv", "mip", library="highspy")
@reducible(anytime=True)
def mip(instance: Instance, parameters: MhvParameters, seed: int, budget: Budget) -> Iterator[Progress[Colouring]]:
    """HiGHS on an integer program, warm-started: exact, and with a bound if it is stopped early."""
    best = BestColouring(instance, seed)
    yield from best.news()
    best.absorb(best.colours, budget.share(0.5))
    yield from best.news()
    wishes, colour_count = best.search.wishes, len(best.problem.palette)
    if best.gap and fits_highs(count_shares(wishes, colour_count), budget):
        yield from best.follow(solve_integer_program(grants_of(wishes, colour_count), best.colours, seed, budget))
