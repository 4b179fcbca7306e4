"""The best value and the best bound so far, for solvers that draw on several methods."""

from collections.abc import Iterator
from dataclasses import dataclass

from solvers.contract import Contradiction, Progress, Solution


@dataclass
class Incumbent:
    maximise: bool
    value: int
    bound: int

    @property
    def is_proved(self) -> bool:
        return self.value == self.bound

    def offer(
        self, solution: Solution | None = None, value: int | None = None, bound: int | None = None
    ) -> Iterator[Progress[Solution]]:
        """Keep and yield a better solution or bound. Raise Contradiction if the value is then beyond the bound."""
        better, tighter = (max, min) if self.maximise else (min, max)
        before = self.value, self.bound
        self.value = self.value if value is None else better(self.value, value)
        self.bound = self.bound if bound is None else tighter(self.bound, bound)
        if better(self.value, self.bound) != self.bound:
            raise Contradiction(self.value, self.bound)
        if self.value != before[0]:
            yield Progress(solution, self.value, self.bound)
        elif self.bound != before[1]:
            yield Progress(bound=self.bound)
