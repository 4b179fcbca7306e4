"""Seeded precolours and weights, for the problems whose instances are more than a graph."""

import math
from abc import abstractmethod

import numpy as np
from pydantic import Field

from harness.suites.instances.generators import GeneratorSettings
from solvers.graph import Graph
from solvers.instance import FREE, Instance


class VertexData(GeneratorSettings):
    def named_settings(self) -> dict[str, object]:
        """Return the settings that an instance's name shows."""
        return self.model_dump(exclude_defaults=True)

    def impossibility(self, vertex_count: int) -> str | None:
        return None

    @abstractmethod
    def apply(self, graph: Graph, random: np.random.Generator) -> Instance: ...


class Precolouring(VertexData):
    """Lewis's scheme: ⌊qn⌋ random vertices are precoloured, the first k with one colour each and the rest at random."""

    k: int = Field(default=3, ge=1)
    """Colours."""
    q: float = Field(default=0.1, gt=0, le=1)
    """The share of the vertices that are precoloured."""
    at_least_k: bool = False
    """Precolour k vertices where ⌊qn⌋ is fewer. Otherwise there is no such instance."""

    def named_settings(self) -> dict[str, object]:
        return self.model_dump(include={"k", "q"})

    def impossibility(self, vertex_count: int) -> str | None:
        if (count := self.coloured_count(vertex_count)) < self.k:
            return f"q={self.q} precolours {count} of {vertex_count} vertices, fewer than k={self.k}"
        return None

    def coloured_count(self, vertex_count: int) -> int:
        # Rounded first, since 0.29 * 100 is just below 29.
        count = math.floor(round(self.q * vertex_count, 6))
        return max(count, min(self.k, vertex_count)) if self.at_least_k else count

    def apply(self, graph: Graph, random: np.random.Generator) -> Instance:
        chosen = random.permutation(graph.vertex_count)[: self.coloured_count(graph.vertex_count)]
        precolours = np.full(graph.vertex_count, FREE)
        colours = np.concatenate((np.arange(self.k), random.integers(self.k, size=len(chosen))))
        precolours[chosen] = colours[: len(chosen)] + 1
        return Instance(graph, precolours)


class Weighting(VertexData):
    """Each weight is drawn evenly from 1 to max_weight."""

    max_weight: int = Field(default=1, ge=1, le=10**8)
    """The largest weight."""

    def apply(self, graph: Graph, random: np.random.Generator) -> Instance:
        return Instance(graph, weights=random.integers(self.max_weight, size=graph.vertex_count) + 1)


VERTEX_DATA: dict[str, type[VertexData]] = {"precolours": Precolouring, "weights": Weighting}
