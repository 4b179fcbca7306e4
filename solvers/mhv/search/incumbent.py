"""The best colouring and the best bound so far."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike

from solvers.budget import Budget
from solvers.compiler.arrays import Int32Array
from solvers.contract import Progress
from solvers.instance import FREE, Instance
from solvers.kernels.randomness import random_state
from solvers.mhv.greedy import best_single_colour
from solvers.mhv.model.precoloured import MIXED, Colouring, precoloured
from solvers.mhv.search.local_search import descend, fuse, new_local_search
from solvers.runtime.incumbent import Incumbent


class BestColouring:
    """The search starts from the best single colour, and from the bound that doomed vertices are not happy."""

    def __init__(self, instance: Instance, seed: int) -> None:
        self.problem = precoloured(instance)
        self.search = new_local_search(self.problem, random_state(seed))
        self.colours, self.happy = best_single_colour(self.problem)
        self.bound = int(np.count_nonzero(self.problem.demands != MIXED))
        self.told = Incumbent(True, -1, self.bound)

    @property
    def gap(self) -> int:
        return self.bound - self.happy

    def absorb(self, colours: ArrayLike, budget: Budget | None = None) -> None:
        """Keep what is good in another colouring of the free vertices, after a descent from it if given a budget."""
        self.search.colours[:] = np.where(self.problem.fixed == FREE, colours, self.problem.fixed)
        if budget is not None:
            descend(self.search, False, budget)
        self.happy += fuse(self.search, self.colours)

    def tighten(self, bound: float, target: int = 0) -> None:
        """The bound need hold only for colourings with at least `target` happy vertices."""
        self.bound = min(self.bound, max(int(bound), target - 1))

    def follow(self, steps: Iterator[Progress[Int32Array]], target: int = 0) -> Iterator[Progress[Colouring]]:
        """Take in another method's colourings, as positions in the palette, and its bounds, as `tighten` does."""
        for found in steps:
            if found.solution is not None:
                self.absorb(found.solution)
            if found.bound is not None:
                self.tighten(found.bound, target)
            yield from self.news()
            if self.gap == 0:
                return

    def renumbered(self, found: Progress[Colouring]) -> Progress[Int32Array]:
        """Replace the colours in a solver's progress by their positions in the palette."""
        positions = None if found.solution is None else np.searchsorted(self.problem.palette, found.solution)
        return Progress(None if positions is None else positions.astype(np.int32), found.value, found.bound)

    def news(self) -> Iterator[Progress[Colouring]]:
        colouring = self.problem.palette[self.colours] if self.happy > self.told.value else None
        return self.told.offer(colouring, self.happy, self.bound)
