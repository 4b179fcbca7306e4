"""The tree decomposition of an elimination order, in time linear in the graph and the result.

`gavril` has a bag for each maximal clique of the filled graph, and `bk` (Bodlaender and Koster) one for each vertex:
algorithms 2 and 3 of Groër, Sullivan and Weerapurage. Unlike those, this never builds the filled graph.
"""

from typing import Literal

import numpy as np

from solvers.budget import Budget
from solvers.compiler.arrays import BoolArray, Int32Array, Int64Array
from solvers.compiler.decorators import kernel, step
from solvers.contract import Skipped
from solvers.decomposition import Bags, TreeDecomposition
from solvers.graph import Adjacency, Graph, arcs
from solvers.kernels.forests import NONE
from solvers.treewidth.orders.elimination_tree import EliminationTree, elimination_tree

Build = Literal["gavril", "bk"]

MOST_ENTRIES = 1 << 26  # Bags that would take more than these 256 MB, or too long, are merged within the width.
# The rough speed at which bags are written, and the time that writing may take once the budget is spent.
_ENTRIES_PER_SECOND, _GRACE_S = 5e7, 0.05
_ENTRIES_PER_VERTEX = 32  # Lists this short take linear time to write, and are never worth a larger width.
# The bags are copied once into the decomposition, and once more when it is handed in.
_BYTES_PER_ENTRY = 12


def decomposition_from_order(
    graph: Graph, order: Int32Array, budget: Budget, build: Build = "gavril", may_widen: bool = False
) -> TreeDecomposition:
    """`order` lists distinct vertices. Those that it leaves out end up together in the root's bag.

    A long row of full bags cannot be merged within the width. With `may_widen` it is merged beyond, as far as needed.
    """
    is_left = np.ones(graph.vertex_count, np.bool_)
    is_left[order] = False
    left = np.flatnonzero(is_left).astype(np.int32)
    tree = elimination_tree(graph.adjacency, np.concatenate((order, left)))
    tree.parents[left[:-1]], tree.widths[left] = left[1:], np.arange(len(left))[::-1]

    joins = _within_a_child(tree, len(order)) if build == "gavril" else np.zeros(graph.vertex_count, np.bool_)
    joins[left[:-1]] = True
    bag_of, tops, offsets = _group(tree, joins)
    # Worked out in any case, so that it is compiled before the run that is short of time.
    fits_parent = _within_the_width(tree, tree.width)
    most_entries, slack = min(MOST_ENTRIES, _ENTRIES_PER_SECOND * (budget.seconds_to_plan() + _GRACE_S)), 1
    while offsets[-1] > most_entries:
        joins = np.where(is_left[tree.parents] & (tree.parents != NONE), is_left, fits_parent)
        bag_of, tops, offsets = _group(tree, joins)
        if not may_widen or slack > tree.width:
            break
        fits_parent, slack = _within_the_width(tree, tree.width + slack), 2 * slack
        most_entries = max(most_entries, min(MOST_ENTRIES, _ENTRIES_PER_VERTEX * graph.vertex_count))
    if (needed := offsets[-1] * _BYTES_PER_ENTRY) > budget.memory_bytes:
        raise Skipped(f"its decomposition, of width {tree.width}, needs {needed / 2**20:,.0f} MB")

    has_parent = tree.parents[tops] != NONE
    children, roots = np.flatnonzero(has_parent), np.flatnonzero(~has_parent)
    parents = bag_of[tree.parents[tops[children]]]
    edges = np.concatenate((np.column_stack((children, parents)), np.column_stack((roots[:-1], roots[1:]))))
    bags = _fill_bags(graph.adjacency, tree, bag_of, tops, offsets)
    return TreeDecomposition(bags.offsets, bags.vertices, edges, root=max(len(tops) - 1, 0))


def bag_for_each_vertex(graph: Graph, tree: EliminationTree) -> Bags:
    """Return bags in which bag v lists v, and then the neighbours that it has when it is eliminated, in their order."""
    vertices, offsets = np.arange(graph.vertex_count, dtype=np.int32), np.zeros(graph.vertex_count + 1, np.int64)
    np.cumsum(tree.widths + 1, out=offsets[1:])
    return _fill_bags(graph.adjacency, tree, vertices, vertices, offsets)


def filled_edges(bags: Bags) -> Int32Array:
    """Turn the result of `bag_for_each_vertex` into edges, the earlier end first, with a loop at each vertex."""
    tails = np.repeat(np.arange(len(bags.offsets) - 1, dtype=np.int32), np.diff(bags.offsets))
    return np.column_stack((tails, bags.vertices))


@kernel
def _within_a_child(tree: EliminationTree, eliminated: int) -> BoolArray:
    """Mark the vertices that share a bag with their parent because their own bag holds all of the parent's."""
    joins, is_joined = np.zeros(len(tree.order), np.bool_), np.zeros(len(tree.order), np.bool_)
    for position in range(eliminated - 1, -1, -1):
        vertex = tree.order[position]
        parent = tree.parents[vertex]
        has_own_bag = parent != NONE and tree.positions[parent] <= eliminated and not is_joined[parent]
        if has_own_bag and tree.widths[vertex] == tree.widths[parent] + 1:
            joins[vertex] = is_joined[parent] = True
    return joins


@kernel
def _within_the_width(tree: EliminationTree, width: int) -> BoolArray:
    """Mark the vertices that share a bag with their parent because both bags fit into one of that width."""
    joins, joined = np.zeros(len(tree.order), np.bool_), np.zeros(len(tree.order), np.int32)
    for vertex in tree.order:
        parent = tree.parents[vertex]
        if parent != NONE and joined[vertex] + joined[parent] + tree.widths[parent] < width:
            joins[vertex] = True
            joined[parent] += joined[vertex] + 1
    return joins


@kernel
def _group(tree: EliminationTree, joins: BoolArray) -> tuple[Int32Array, Int32Array, Int64Array]:
    """Return each vertex's bag, each bag's last vertex to be eliminated, and the bags' offsets, children first."""
    count = 0
    for joined in joins:
        count += not joined
    bag_of, tops, offsets = np.empty(len(joins), np.int32), np.empty(count, np.int32), np.zeros(count + 1, np.int64)
    for position in range(len(joins) - 1, -1, -1):
        vertex = tree.order[position]
        if joins[vertex]:
            bag_of[vertex] = bag_of[tree.parents[vertex]]
        else:
            count -= 1
            bag_of[vertex], tops[count], offsets[count + 1] = count, vertex, tree.widths[vertex]
        offsets[bag_of[vertex] + 1] += 1
    for bag in range(len(tops)):
        offsets[bag + 1] += offsets[bag]
    return bag_of, tops, offsets


@kernel
def _fill_bags(
    graph: Adjacency, tree: EliminationTree, bag_of: Int32Array, tops: Int32Array, offsets: Int64Array
) -> Bags:
    """A vertex is in its own bag, and in those on the way up to that from its earlier neighbours' bags."""
    bags, ends = Bags(offsets, np.empty(offsets[-1], np.int32)), offsets.copy()
    parents, latest = np.empty(len(tops), np.int32), np.full(len(tops), NONE, np.int32)
    for bag in range(len(tops)):
        parents[bag] = NONE if tree.parents[tops[bag]] == NONE else bag_of[tree.parents[tops[bag]]]
    for vertex in tree.order:
        _append(bags, ends, latest, bag_of[vertex], vertex)
        for arc in arcs(graph, vertex):
            if tree.positions[graph.neighbours[arc]] < tree.positions[vertex]:
                bag = bag_of[graph.neighbours[arc]]
                while latest[bag] != vertex:
                    _append(bags, ends, latest, bag, vertex)
                    bag = parents[bag]
    return bags


@step
def _append(bags: Bags, ends: Int64Array, latest: Int32Array, bag: int, vertex: int) -> None:
    bags.vertices[ends[bag]] = latest[bag] = vertex
    ends[bag] += 1
