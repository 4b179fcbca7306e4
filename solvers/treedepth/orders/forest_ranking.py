"""The treedepth of a forest in linear time, by ranking its vertices from the leaves up (Schäffer 1989).

Between any two vertices of one rank lies one of a higher rank. The order by rank then has the least depth.
"""

import numpy as np

from solvers.compiler.arrays import Int32Array
from solvers.compiler.decorators import kernel
from solvers.graph import Adjacency
from solvers.kernels.bits import bit_length
from solvers.kernels.forests import NONE, depth_first_forest


@kernel
def ranked_order(graph: Adjacency) -> tuple[Int32Array, int]:
    """Return the best order for a depth-first forest of the graph, and the treedepth of that forest."""
    upwards, parents = depth_first_forest(graph, 0)
    count = len(upwards)
    # As bits: the ranks that can be seen below a vertex past lower ones only, and those seen there twice.
    seen, twice = np.zeros(count, np.int64), np.zeros(count, np.int64)
    ranks, starts, depth = np.empty(count, np.int32), np.zeros(64, np.int64), 0
    for vertex in upwards:
        # The carry lands on the lowest free rank above all that are seen twice, and hides those below it.
        visible = (seen[vertex] | (1 << bit_length(twice[vertex])) - 1) + 1
        ranks[vertex] = bit_length(visible & -visible)
        starts[ranks[vertex] + 1] += 1
        depth = max(depth, ranks[vertex])
        if parents[vertex] != NONE:
            twice[parents[vertex]] |= seen[parents[vertex]] & visible
            seen[parents[vertex]] |= visible
    for rank in range(depth):
        starts[rank + 1] += starts[rank]
    for vertex in range(count):
        upwards[starts[ranks[vertex]]] = vertex
        starts[ranks[vertex]] += 1
    return upwards, depth
