"""Seeded graph generators. Each is a parameter class that can build its graph."""

from abc import abstractmethod
from random import Random
from typing import Literal, Self

import networkx as nx
import numpy as np
from pydantic import BaseModel, ConfigDict, Field, model_validator

from harness.formats.text.size_limits import VERTICES
from harness.suites.instances.graph_classes import BUILDERS, ClassName
from solvers.compiler.arrays import Int64Array
from solvers.graph import Graph


class GeneratorSettings(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", use_attribute_docstrings=True, allow_inf_nan=False)


class GraphGenerator(GeneratorSettings):
    @abstractmethod
    def vertex_count(self) -> int: ...

    @abstractmethod
    def build(self, random: np.random.Generator) -> Graph: ...


class _Sized(GraphGenerator):
    n: int = Field(ge=1, le=VERTICES.value)
    """Vertices."""

    def vertex_count(self) -> int:
        return self.n


class Lewis(_Sized):
    """The three kinds of graph of Lewis, Thiruvady and Morgan (2019)."""

    model: Literal["random", "regular", "scale-free"] = "random"
    """Erdős-Rényi, random regular, or Barabási-Albert."""
    degree: int = Field(default=5, ge=0)
    """The expected degree, every vertex's degree, or the edges that each new vertex brings."""
    p: float | None = Field(default=None, ge=0, le=1)
    """The probability of each edge of a random graph, in place of `degree`."""

    @model_validator(mode="after")
    def _possible(self) -> Self:
        if self.p is not None and (self.model != "random" or "degree" in self.model_fields_set):
            raise ValueError("p is for the random model, in place of degree")
        if self.model == "regular" and (self.degree >= self.n or self.degree * self.n % 2):
            raise ValueError(f"there is no {self.degree}-regular graph on {self.n} vertices")
        if self.model == "scale-free" and not 1 <= self.degree < self.n:
            raise ValueError("a scale-free graph needs a degree of at least 1 and below n")
        return self

    def build(self, random: np.random.Generator) -> Graph:
        if self.model == "random":
            return _erdos_renyi(self.n, min(self.degree / max(self.n - 1, 1), 1) if self.p is None else self.p, random)
        seed = int(random.integers(2**32))
        if self.model == "regular":
            return Graph(self.n, list(nx.random_regular_graph(self.degree, self.n, seed).edges))
        return Graph(self.n, list(nx.barabasi_albert_graph(self.n, self.degree, seed).edges))


class Tree(_Sized):
    """A uniformly random labelled tree."""

    def build(self, random: np.random.Generator) -> Graph:
        return Graph(self.n, list(nx.random_labeled_tree(self.n, seed=int(random.integers(2**32))).edges))


class Grid(GraphGenerator):
    """A rectangular grid."""

    rows: int = Field(ge=1)
    columns: int = Field(ge=1)

    @model_validator(mode="after")
    def _possible(self) -> Self:
        if self.vertex_count() > VERTICES.value:
            raise ValueError(f"a grid can have at most {VERTICES.value:,} vertices")
        return self

    def vertex_count(self) -> int:
        return self.rows * self.columns

    def build(self, random: np.random.Generator) -> Graph:
        cells = np.arange(self.vertex_count()).reshape(self.rows, self.columns)
        across = np.column_stack((cells[:, :-1].ravel(), cells[:, 1:].ravel()))
        down = np.column_stack((cells[:-1].ravel(), cells[1:].ravel()))
        return Graph(self.vertex_count(), np.concatenate((across, down)))


class PartialKTree(_Sized):
    """A random k-tree, less some of its edges."""

    width: int = Field(ge=1)
    """The k of the k-tree, and so a bound on the treewidth."""
    p: float = Field(default=0.8, ge=0, le=1)
    """The probability that an edge is kept."""

    @model_validator(mode="after")
    def _possible(self) -> Self:
        if self.width >= self.n:
            raise ValueError(f"a {self.width}-tree has more than {self.width} vertices")
        return self

    def build(self, random: np.random.Generator) -> Graph:
        # Row i is a clique of width + 1 vertices. The next vertex takes the place of one member of an earlier row.
        cliques = np.empty((self.n - self.width, self.width + 1), np.int32)
        cliques[0] = np.arange(self.width + 1)
        earlier = random.integers(np.arange(1, len(cliques)))
        replaced = random.integers(self.width + 1, size=len(earlier))
        for row in range(1, len(cliques)):
            cliques[row] = cliques[earlier[row - 1]]
            cliques[row, replaced[row - 1]] = self.width + row
        added = np.column_stack((np.repeat(np.arange(self.width + 1, self.n), self.width + 1), cliques[1:].ravel()))
        edges: Int64Array = np.concatenate((np.column_stack(np.triu_indices(self.width + 1, 1)), added))
        return Graph(self.n, random.permutation(self.n)[edges[random.random(len(edges)) < self.p]])


_NETWORKS = {
    "karate": nx.karate_club_graph,
    "les-miserables": nx.les_miserables_graph,
    "florentine": nx.florentine_families_graph,
    "davis": nx.davis_southern_women_graph,
}


class SocialNetwork(GraphGenerator):
    """A real social network that networkx ships."""

    name: Literal["karate", "les-miserables", "florentine", "davis"]

    def vertex_count(self) -> int:
        return len(_NETWORKS[self.name]())

    def build(self, random: np.random.Generator) -> Graph:
        return Graph.from_networkx(_NETWORKS[self.name]())


class GraphClass(_Sized):
    """A connected graph from one of the classes on which the tuple DP's authors tried it."""

    name: ClassName

    @model_validator(mode="after")
    def _possible(self) -> Self:
        if self.n < 5 or (self.name == "cubic" and self.n % 2):
            raise ValueError("n must be at least 5, and even for a cubic graph")
        return self

    def build(self, random: np.random.Generator) -> Graph:
        return Graph(self.n, list(BUILDERS[self.name](self.n, Random(int(random.integers(2**32)))).edges))


GENERATORS: dict[str, type[GraphGenerator]] = {
    "lewis": Lewis,
    "tree": Tree,
    "grid": Grid,
    "partial-k-tree": PartialKTree,
    "network": SocialNetwork,
    "class": GraphClass,
}


def _erdos_renyi(count: int, probability: float, random: np.random.Generator) -> Graph:
    pair_count = count * (count - 1) // 2
    pairs = random.choice(pair_count, random.binomial(pair_count, probability), replace=False, shuffle=False)
    # The pairs whose larger vertex is v are numbered from v (v - 1) / 2.
    firsts = np.arange(count) * (np.arange(count) - 1) // 2
    larger = np.searchsorted(firsts, pairs, side="right") - 1
    return Graph(count, np.column_stack((pairs - firsts[larger], larger)))
