"""RedAlert's balancedScheme (Bonnet and Duron, section 6), which has a width in O(sqrt m) and takes O(n) time.

It needs only the degrees and never makes a contraction. So it is also how every solver finishes when time runs out.
"""

import math
from collections.abc import Iterator

import numpy as np

from solvers.arrays import Int32Array, Int64Array
from solvers.budget import Budget
from solvers.compiling import kernel, step
from solvers.contract import Parameters, Progress, solver
from solvers.instance import Instance
from solvers.twinwidth.sequences import Contractions, completed
from solvers.twinwidth.trigraph import ContractionSequence, Trigraph


@solver("twinwidth", "balanced")
def balanced(
    instance: Instance, parameters: Parameters, seed: int, budget: Budget
) -> Iterator[Progress[ContractionSequence]]:
    """Merges buckets of about sqrt(m) edges each, without looking at a single edge."""
    graph = instance.graph
    yield Progress(completed(graph.vertex_count, balanced_scheme(graph.degrees())))


def finished(trigraph: Trigraph) -> Progress[ContractionSequence]:
    """The trigraph's contractions as a whole sequence. Its width is unknown if they have left any edge."""
    made, rest = Contractions.made_in(trigraph), balanced_scheme(trigraph.degrees)
    return Progress(completed(len(trigraph.degrees), made.sequence, rest), None if len(rest) else made.width)


def balanced_scheme(degrees: Int32Array | Int64Array) -> ContractionSequence:
    """Merges the vertices that have edges: each bucket, then those of large degree, then what that leaves."""
    capacity = max(math.isqrt(int(degrees.sum())), 1)
    small, large = np.flatnonzero((degrees > 0) & (degrees <= capacity)), np.flatnonzero(degrees > capacity)
    buckets = (np.cumsum(degrees[small]) - 1) // capacity
    starts = np.flatnonzero(np.diff(buckets, prepend=-1))
    bounds = np.unique([*starts, len(small), len(small) + len(large)]).astype(np.int64)
    return _merge_buckets(np.concatenate((small, large)), bounds)


@kernel
def _merge_buckets(vertices: Int64Array, bounds: Int64Array) -> ContractionSequence:
    sequence, length = np.empty((max(len(vertices) - 1, 0), 2), np.int32), 0
    for bucket in range(len(bounds) - 1):
        length = _merge_as_a_balanced_tree(vertices[bounds[bucket] : bounds[bucket + 1]], sequence, length)
        vertices[bucket] = vertices[bounds[bucket]]
    _merge_as_a_balanced_tree(vertices[: len(bounds) - 1], sequence, length)
    return sequence


@step
def _merge_as_a_balanced_tree(vertices: Int64Array, sequence: ContractionSequence, length: int) -> int:
    """Into the first vertex. Depth first, so that a hub sees only logarithmically many unfinished pieces."""
    for last in range(len(vertices)):
        first, size = last, 1
        while first and (first & size or last == len(vertices) - 1):
            if first & size:
                sequence[length, 0], sequence[length, 1] = vertices[first - size], vertices[first]
                first, length = first - size, length + 1
            size *= 2
    return length
