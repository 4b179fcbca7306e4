"""For solvers that plan their work by the time that is left, or for repeatable runs, by a number of steps."""

import math

from solvers.budget import Budget, now
from solvers.contract import Parameters, Steps

# The speed is that of about the last five pieces of work, since it differs from one method to the next.
_MEMORY = 0.8
# Until it is measured, a step is taken to last 4 ns. The guess weighs as much as 10 ms of work.
_GUESSED_STEPS, _GUESSED_SECONDS = 2.5e6, 0.01


class PacedParameters(Parameters):
    steps: Steps = None


class Pace:
    """Says how many steps are left. Without a given number, that follows from the clock and the recent speed."""

    def __init__(self, budget: Budget, steps: int | None) -> None:
        self.budget, self._steps, self.spent = budget, steps, 0
        self._started = self._last_spent_at = now()
        self._recent_steps, self._recent_seconds = _GUESSED_STEPS, _GUESSED_SECONDS

    def spend(self, steps: int) -> None:
        self.spent += steps
        self._recent_steps = _MEMORY * self._recent_steps + steps
        self._recent_seconds = _MEMORY * self._recent_seconds + now() - self._last_spent_at
        self._last_spent_at = now()

    def rest(self) -> None:
        """Call this after work that counts no steps, so that its time does not pass for a slow machine."""
        self._last_spent_at = now()

    def steps_left(self, share: float = 1) -> float:
        """Return the steps until that share of the whole is used, which are infinite if there is no limit."""
        if self.budget.spent():
            return 0
        if self._steps is not None:
            return max(share * self._steps - self.spent, 0)
        return self.budget_for(share).seconds_left() * max(self._recent_steps, 1) / self._recent_seconds

    def allowance(self, share: float) -> tuple[float, float]:
        """Return that share of what is left, in steps and in seconds, of which one at least is infinite."""
        if self._steps is None:
            return math.inf, share * self.budget.seconds_left()
        return share * self.steps_left(), math.inf

    def budget_for(self, share: float) -> Budget:
        """Return a budget that ends at that share of the time limit, or the whole budget if steps are given."""
        if self._steps is not None or math.isinf(self.budget.deadline):
            return self.budget
        return self.budget._replace(deadline=self._started + share * (self.budget.deadline - self._started))

    def most_steps(self, share: float = 1) -> int:
        """Return a cap on the steps of a kernel that also watches `budget_for(share)`."""
        return 2**62 if self._steps is None else int(self.steps_left(share))
