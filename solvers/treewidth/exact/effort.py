"""How the exact solvers ration their work, which they count in steps of a few nanoseconds."""

from solvers.budget import Budget, expired
from solvers.compiler.decorators import step

SLICE = 1 << 21
"""Between two chances for the caller to do something else."""
UNLIMITED = 1 << 60


class OutOfBudget(Exception):
    """The time is up, or a search would need more memory than there is. What is known so far still holds."""


@step
def check_time(budget: Budget) -> None:
    """For kernels whose results are of no use unless they are whole."""
    if expired(budget):
        raise OutOfBudget
