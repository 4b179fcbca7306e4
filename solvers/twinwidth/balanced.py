"""RedAlert's balancedScheme (Bonnet and Duron, section 6), which has a width in O(sqrt m) and takes O(n) time.

It needs only the degrees and never makes a contraction. So it is also how every solver finishes when time runs out.
"""

import math
from collections.abc import Iterator

import numpy as np

from solvers.budget import Budget
from solvers.compiler.arrays import Int32Array
from solvers.compiler.decorators import kernel, step
from solvers.contract import Parameters, Progress, solver
from solvers.graph import Graph
from solvers.instance import Instance
from solvers.twinwidth.model.sequences import Contractions, completed
from solvers.twinwidth.model.trigraph import ContractionSequence, Trigraph


@solver("twinwidth", "balanced")
def balanced(
    instance: Instance, parameters: Parameters, seed: int, budget: Budget
) -> Iterator[Progress[ContractionSequence]]:
    """Merges buckets of about sqrt(m) edges each, without looking at a single edge."""
    graph = instance.graph
    yield Progress(completed(graph.vertex_count, balanced_from_scratch(graph)))


def balanced_from_scratch(graph: Graph) -> ContractionSequence:
    return balanced_scheme(graph.degrees().astype(np.int32))


def finished(trigraph: Trigraph) -> Progress[ContractionSequence]:
    """Complete the trigraph's contractions to a whole sequence. Its width is unknown if they have left any edge."""
    made, rest = Contractions.made_in(trigraph), balanced_scheme(trigraph.degrees)
    return Progress(completed(len(trigraph.degrees), made.sequence, rest), None if len(rest) else made.width)


@kernel
def balanced_scheme(degrees: Int32Array) -> ContractionSequence:
    """Merge the vertices that have edges: first each bucket, then those of large degree, then all that is left."""
    count = arc_count = 0
    for degree in degrees:
        count, arc_count = count + (degree > 0), arc_count + degree
    capacity = max(int(math.sqrt(arc_count)), 1)
    sequence, length = np.empty((max(count - 1, 0), 2), np.int32), 0
    bucket, roots = np.empty(2 * capacity + 2, np.int32), np.empty(capacity + 4, np.int32)
    size = root_count = filled = 0
    for is_large in (False, True):
        for vertex in range(len(degrees) + 1):
            is_end = vertex == len(degrees)
            if not is_end and degrees[vertex] and (degrees[vertex] > capacity) == is_large:
                bucket[size], size, filled = vertex, size + 1, filled + degrees[vertex] * (not is_large)
            if size and (is_end or filled >= capacity):
                length = _merge_as_a_balanced_tree(bucket[:size], sequence, length)
                roots[root_count], root_count, size, filled = bucket[0], root_count + 1, 0, filled % capacity
    _merge_as_a_balanced_tree(roots[:root_count], sequence, length)
    return sequence


@step
def _merge_as_a_balanced_tree(vertices: Int32Array, sequence: ContractionSequence, length: int) -> int:
    """Merge them into the first, depth first, so that a hub sees only logarithmically many unfinished pieces."""
    for last in range(len(vertices)):
        first, size = last, 1
        while first and (first & size or last == len(vertices) - 1):
            if first & size:
                sequence[length, 0], sequence[length, 1] = vertices[first - size], vertices[first]
                first, length = first - size, length + 1
            size *= 2
    return length
