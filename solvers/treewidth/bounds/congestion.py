"""A lower bound from routing, after Leighton and Rao (1999). It sees the width of meshes, where degrees say nothing.

Some bag of any decomposition leaves no component with more than half of the vertices. So in any rooted spanning tree,
half of the vertices lie at or below a vertex of that bag. Add up each vertex's subtree sizes over many trees as its
load: the bag needs at least as many vertices as it takes of the most loaded ones to carry that much.

Each tree is one of shortest paths that avoid the loaded vertices. They are grown in ever larger minors of the graph,
since a bound of b takes several times b trees.
"""

import numpy as np

from solvers.budget import Budget, expired
from solvers.compiler.arrays import Int32Array, Int64Array
from solvers.compiler.decorators import kernel
from solvers.graph import Adjacency, Graph, arcs
from solvers.kernels.forests import NONE
from solvers.kernels.heap import new_heap, pop_least, set_key
from solvers.kernels.randomness import RandomState, random_below
from solvers.kernels.subgraphs import OUTSIDE, induced, sort_by_component

_FIRST_SIZE, _SIZE_GROWTH = 256, 3  # Small minors give a first bound soon, and the last one takes most of the work.
_FIRST_AIM = 12  # The size of a bag is taken to be this until the loads show one.
_TREES_PER_UNIT = 12  # A minor gets this many trees for each vertex of the bag, so that the loads even out.
_MOST_TREES_PER_VERTEX = 8  # The bound from the whole graph is given up after so many.
_SLICE_WORK, _LEAST_TREES = 2 * 10**6, 4  # A call does about 2 ms of work, and at least enough to pay for its sort.
_NOISE = 16  # Random lengths of this size make the trees differ, yet weigh little beside a full load.
_SHRINKING = 400  # A minor this many times smaller than the graph costs more to make than to route.


class Congestion:
    """`merges` are contractions of the graph's edges, as `contract_least` gives them. Work is in rough nanoseconds."""

    def __init__(self, graph: Graph, merges: Int32Array, random: RandomState) -> None:
        self._graph, self._merges, self._random = graph, merges, random
        self._size = self._trees = self._bag_size = self._aim = 0
        self._minor, self._loads = graph.adjacency, np.empty(0, np.int64)
        self.spent = 0

    @property
    def is_exhausted(self) -> bool:
        return self._size == self._graph.vertex_count and self._trees >= _MOST_TREES_PER_VERTEX * len(self._loads)

    def advance(self, known: int, budget: Budget) -> int:
        """Route a few more trees, and return a bound on the treewidth that is at least the known one."""
        if self._size < self._graph.vertex_count and self._trees >= _TREES_PER_UNIT * max(self._bag_size, self._aim):
            # No bound exceeds half of the minor's size.
            worthwhile = (self._graph.vertex_count + self._graph.edge_count) // _SHRINKING
            self._take_minor(max(_SIZE_GROWTH * self._size, _FIRST_SIZE, 4 * known, worthwhile))
        count = len(self._loads)
        half, work = (count + 1) // 2, 120 * count + 6 * len(self._minor.neighbours)
        trees = max(_SLICE_WORK // work, _LEAST_TREES)
        full_load = (self._trees + trees) * half // (self._bag_size or self._aim) + 1
        self._trees += _add_trees(self._minor, self._loads, trees, full_load, self._random, budget)
        self._bag_size = 1 + int(np.searchsorted(np.sort(self._loads)[::-1].cumsum(), self._trees * half))
        self.spent += trees * work
        return max(known, self._bag_size - 1)

    def _take_minor(self, size: int) -> None:
        """Contract the graph down to `size` vertices, and start afresh on the largest component of that."""
        count = self._graph.vertex_count
        self._size = min(size, count)
        kept, sets = np.unique(_merged_into(count, self._merges[: count - self._size]), return_inverse=True)
        minor = Graph(len(kept), sets[self._graph.edges()])
        vertices = np.arange(len(kept), dtype=np.int32)
        starts = sort_by_component(minor.adjacency, vertices[:0], vertices)
        largest = np.diff(starts).argmax()
        members = vertices[starts[largest] : starts[largest + 1]]
        self._minor = induced(minor.adjacency, members, np.full(len(kept), OUTSIDE, np.int32))
        self._aim = max(self._aim, self._bag_size, _FIRST_AIM)
        self._loads, self._trees, self._bag_size = np.zeros(len(members), np.int64), 0, 0
        self.spent += 50 * (count + self._graph.edge_count)


@kernel
def _merged_into(count: int, merges: Int32Array) -> Int32Array:
    ends = np.empty(count, np.int32)
    for vertex in range(count):
        ends[vertex] = vertex
    for row in range(len(merges) - 1, -1, -1):
        ends[merges[row, 0]] = ends[merges[row, 1]]
    return ends


@kernel
def _add_trees(
    graph: Adjacency, loads: Int64Array, trees: int, full_load: int, random: RandomState, budget: Budget
) -> int:
    """Add random trees of a connected graph to the loads, and return how many there was time for.

    Paths avoid a vertex more and more as its load nears `full_load`.
    """
    count = len(loads)
    heap, order = new_heap(count), np.empty(count, np.int32)
    parents, sizes = np.empty(count, np.int32), np.empty(count, np.int32)
    for tree in range(trees):
        parents.fill(NONE)
        root = random_below(random, count)
        parents[root] = root
        set_key(heap, root, 0, 0)
        for position in range(count):
            if position % 1024 == 0 and expired(budget):
                return tree
            distance = heap.keys[0]
            vertex = order[position] = pop_least(heap)
            sizes[vertex] = 1
            # The lengths are on the vertices, so the first path to reach one is the shortest.
            for arc in arcs(graph, vertex):
                other = graph.neighbours[arc]
                if parents[other] == NONE:
                    parents[other], fullness = vertex, min(loads[other] / full_load, 2.0) ** 2
                    length = int(4096 * fullness**4) + _NOISE + random_below(random, _NOISE)
                    set_key(heap, other, distance + length, 0)
        for position in range(count - 1, -1, -1):
            vertex = order[position]
            loads[vertex] += min(sizes[vertex], (count + 1) // 2)
            sizes[parents[vertex]] += sizes[vertex]
    return trees
