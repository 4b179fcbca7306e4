"""Contraction sequences, whole and partial."""

from typing import NamedTuple

import numpy as np

from solvers.budget import Budget, expired
from solvers.compiler.arrays import Int32Array
from solvers.compiler.decorators import kernel
from solvers.graph import Graph
from solvers.twinwidth.model.trigraph import ContractionSequence, Trigraph, contract, history, new_trigraph


class Contractions(NamedTuple):
    """`sequence` is the start of a sequence, and `peaks` the largest red degree that each step makes or raises."""

    sequence: ContractionSequence
    peaks: Int32Array

    @staticmethod
    def made_in(trigraph: Trigraph) -> "Contractions":
        return Contractions(*history(trigraph))

    @property
    def width(self) -> int:
        return int(self.peaks.max(initial=0))

    def renamed(self, names: Int32Array) -> "Contractions":
        return Contractions(names[self.sequence], self.peaks)

    def then(self, *others: "Contractions") -> "Contractions":
        return Contractions(*(np.concatenate(arrays) for arrays in zip(self, *others, strict=True)))


def completed(vertex_count: int, *pieces: ContractionSequence) -> ContractionSequence:
    """Join the pieces, and then merge all the vertices that they leave. That costs nothing if they leave no edge."""
    is_left = np.ones(vertex_count, np.bool_)
    for piece in pieces:
        is_left[piece[:, 1]] = False
    left = np.flatnonzero(is_left).astype(np.int32)
    return np.concatenate((*pieces, np.column_stack((left[1:], left[:-1]))))


def with_edges(trigraph: Trigraph) -> Int32Array:
    return np.flatnonzero(trigraph.degrees > 0).astype(np.int32)


def measured(graph: Graph, start: ContractionSequence, budget: Budget) -> Contractions | None:
    """Complete the sequence and work out its peaks, or return None if time runs out."""
    trigraph = new_trigraph(graph.adjacency)
    return Contractions.made_in(trigraph) if replay(trigraph, completed(graph.vertex_count, start), budget) else None


@kernel
def replay(trigraph: Trigraph, sequence: ContractionSequence, budget: Budget) -> bool:
    """Make the contractions, and say whether there was time for all."""
    for moment in range(len(sequence)):
        if moment % 16 == 0 and expired(budget):
            return False
        contract(trigraph, sequence[moment, 0], sequence[moment, 1])
    return True
