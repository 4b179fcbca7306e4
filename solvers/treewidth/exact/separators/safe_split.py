"""Splits a graph at the safe separators of one triangulation (the paper's section 8), in near-linear time.

Each piece has its separators filled, and is a contraction of the graph. The widest is as wide as the graph.
"""

import numpy as np

from solvers.budget import Budget, expired
from solvers.compiler.arrays import BoolArray, Int32Array
from solvers.compiler.decorators import kernel, step
from solvers.decomposition import Bags
from solvers.graph import Adjacency, Graph
from solvers.kernels.forests import NONE, elimination_parents, postorder, subtree_sizes
from solvers.kernels.subgraphs import OUTSIDE, induced_graph
from solvers.treewidth.exact.separators.clique_minors import (
    FREE,
    RankRange,
    contract_claims,
    contract_the_rest,
    new_routes,
    root_clique,
)
from solvers.treewidth.orders.bags import bag_for_each_vertex, filled_edges
from solvers.treewidth.orders.elimination_tree import EliminationTree, elimination_tree


class SafeSplit:
    """A piece is named by its top, the last of its own vertices to be eliminated. It includes the top's whole bag."""

    def __init__(self, graph: Graph, order: Int32Array, budget: Budget) -> None:
        tree = elimination_tree(graph.adjacency, postorder(order, elimination_parents(graph.adjacency, order)))
        self._graph, self._tree = graph, tree
        self._bags, self._sizes = bag_for_each_vertex(graph, tree), subtree_sizes(tree.order, tree.parents)
        self._tops = _find_tops(graph.adjacency, tree, self._bags, self._sizes, budget)
        self._by_piece = tree.order[np.argsort(self._tops[tree.order], kind="stable")]
        tops, starts = np.unique(self._tops[self._by_piece], return_index=True)
        self._starts = np.zeros(graph.vertex_count + 1, np.int64)
        self._starts[1:] = np.bincount(self._tops, minlength=graph.vertex_count).cumsum()
        self._hanging = tops[tree.parents[tops] != NONE]
        self._hanging = self._hanging[np.argsort(self._tops[tree.parents[self._hanging]], kind="stable")]
        self._hangers = self._tops[tree.parents[self._hanging]]
        self._local = np.full(graph.vertex_count, OUTSIDE, np.int32)
        widths = np.maximum.reduceat(tree.widths[self._by_piece], starts)
        self.waiting: list[tuple[int, int]] = sorted(zip(widths.tolist(), tops.tolist(), strict=True))
        """This lists the width and the top of each piece that has not been taken."""

    def vertices(self, top: int) -> Int32Array:
        """Return the piece's vertices in an elimination order that has the piece's width."""
        return np.concatenate((self._by_piece[self._starts[top] : self._starts[top + 1]], self._separator(top)))

    def piece(self, top: int) -> Graph:
        """Return the piece as a graph, whose vertex i is `self.vertices(top)[i]`."""
        vertices, local = self.vertices(top), self._local
        edges = [induced_graph(self._graph, vertices, local).edges()]
        local[vertices] = np.arange(len(vertices))
        for separator in {tuple(local[self._separator(other)].tolist()) for other in (top, *self._tops_below(top))}:
            edges.append(np.array(separator, np.int32)[np.column_stack(np.triu_indices(len(separator), 1))])
        local[vertices] = OUTSIDE
        return Graph(len(vertices), np.concatenate(edges))

    def labels(self, top: int) -> Int32Array:
        """Return the labels of the contraction that gives the piece. Other components of the graph are FREE."""
        graph, vertices, ranks = self._graph.adjacency, self.vertices(top), self._tree.positions
        labels, routes = np.full(len(ranks), FREE, np.int32), new_routes(len(ranks))
        labels[vertices] = np.arange(len(vertices))
        for other in (top, *self._tops_below(top)):
            end = int(ranks[other]) + 1
            side = RankRange(ranks, end - int(self._sizes[other]), end, other != top)
            root_clique(graph, self._separator(other), side, routes)
            contract_claims(routes, labels)
        contract_the_rest(graph, labels)
        return labels

    def waiting_edges(self) -> Int32Array:
        """Return the edges of the triangulations of the pieces that have not been taken."""
        edges = filled_edges(self._bags)
        return edges[np.isin(self._tops[edges[:, 0]], [top for _, top in self.waiting])]

    def _separator(self, top: int) -> Int32Array:
        return self._bags.vertices[self._bags.offsets[top] + 1 : self._bags.offsets[top + 1]].copy()

    def _tops_below(self, top: int) -> list[int]:
        start, end = np.searchsorted(self._hangers, (top, top + 1))
        return self._hanging[start:end].tolist()


@kernel
def _find_tops(graph: Adjacency, tree: EliminationTree, bags: Bags, sizes: Int32Array, budget: Budget) -> Int32Array:
    """Return the top of each vertex's piece. The tree is in postorder, so a subtree is a range of positions."""
    routes, tops = new_routes(len(sizes)), np.empty(len(sizes), np.int32)
    is_continued = np.zeros(len(sizes), np.bool_)
    for position in range(len(sizes) - 1, -1, -1):
        vertex = tree.order[position]
        tops[vertex] = vertex
        if tree.parents[vertex] != NONE:
            roots = bags.vertices[bags.offsets[vertex] + 1 : bags.offsets[vertex + 1]]
            is_safe = not _continues_a_clique(tree, vertex, is_continued) and not expired(budget)
            for is_within in (True, False):
                side = RankRange(tree.positions, position + 1 - sizes[vertex], position + 1, is_within)
                is_safe = is_safe and root_clique(graph, roots, side, routes)
            tops[vertex] = vertex if is_safe else tops[tree.parents[vertex]]
    return tops


@step
def _continues_a_clique(tree: EliminationTree, vertex: int, is_continued: BoolArray) -> bool:
    """The first child whose bag holds all of its parent's has no minimal separator towards it."""
    parent = tree.parents[vertex]
    if is_continued[parent] or tree.widths[vertex] <= tree.widths[parent]:
        return False
    is_continued[parent] = True
    return True
