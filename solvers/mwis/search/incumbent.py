"""The best set and the best bound so far."""

from collections.abc import Iterator

import numpy as np

from solvers.compiler.arrays import BoolArray, Int64Array
from solvers.contract import Progress
from solvers.runtime.incumbent import Incumbent


class BestSet(Incumbent):
    def __init__(self, weights: Int64Array) -> None:
        super().__init__(True, -1, int(weights.sum()))
        self._weights, self.chosen = weights, np.zeros(len(weights), bool)

    def take(self, chosen: BoolArray | None = None, bound: int | None = None) -> Iterator[Progress[Int64Array]]:
        if chosen is not None and (value := int(self._weights[chosen].sum())) > self.value:
            self.chosen = chosen.copy()
            return self.offer(np.flatnonzero(chosen), value, bound)
        return self.offer(bound=bound)
