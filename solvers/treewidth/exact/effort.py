"""How the exact solvers ration their work, which they count in steps of a few nanoseconds."""

from solvers.budget import Budget, expired
from solvers.compiler.decorators import step

SLICE = 1 << 21  # After this much work, some milliseconds, the caller gets a chance to do something else.
UNLIMITED = 1 << 60  # This is more work than any run does, and adding to it cannot overflow.


class OutOfBudget(Exception):
    """The time is up, or a search would need more memory than there is. What is known so far still holds."""


@step
def check_time(budget: Budget) -> None:
    """Raise OutOfBudget if time is up. This is for kernels whose partial results are of no use."""
    if expired(budget):
        raise OutOfBudget
