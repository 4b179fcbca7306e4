"""The best set and the best bound so far."""

from collections.abc import Iterator

import numpy as np

from solvers.compiler.arrays import BoolArray, Int64Array
from solvers.contract import Contradiction, Progress


class Incumbent:
    def __init__(self, weights: Int64Array) -> None:
        self._weights, self.chosen = weights, np.zeros(len(weights), bool)
        self.value, self.bound = -1, int(weights.sum()) + 1

    @property
    def is_proved(self) -> bool:
        return self.value == self.bound

    def offer(self, chosen: BoolArray | None = None, bound: int | None = None) -> Iterator[Progress[Int64Array]]:
        """Yields what is news."""
        value = -1 if chosen is None else int(self._weights[chosen].sum())
        is_tighter = bound is not None and bound < self.bound
        self.bound = bound if bound is not None and is_tighter else self.bound
        if max(value, self.value) > self.bound:
            raise Contradiction(max(value, self.value), self.bound)
        if chosen is not None and value > self.value:
            self.chosen, self.value = chosen.copy(), value
            yield Progress(np.flatnonzero(chosen), value, bound if is_tighter else None)
        elif is_tighter:
            yield Progress(bound=bound)
