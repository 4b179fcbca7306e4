"""A graph as pieces that can be narrowed one at a time, the widest first. A piece is split only when its turn comes."""

import heapq
import itertools
from dataclasses import dataclass

import numpy as np

from solvers.budget import Budget
from solvers.compiler.arrays import Int32Array
from solvers.graph import Graph
from solvers.kernels.forests import NONE
from solvers.kernels.randomness import random_state
from solvers.treewidth.elimination.greedy import greedy_order
from solvers.treewidth.exact.effort import OutOfBudget
from solvers.treewidth.exact.separators.clique_minors import FREE
from solvers.treewidth.exact.separators.safe_split import SafeSplit
from solvers.treewidth.mcs import mcs_order
from solvers.treewidth.orders.bags import bag_for_each_vertex, filled_edges
from solvers.treewidth.orders.elimination_tree import elimination_tree

_TRIES = 3  # The triangulations that are searched for safe separators: the piece's own, and two by min-fill.
_BYTES_PER_FILLED_EDGE = 100  # A rough allowance for the arrays that splitting makes from the triangulation.
_MOST_FILLED_EDGES = 1 << 24  # Listing the edges cannot be interrupted, so their number is capped.


@dataclass(eq=False)
class Piece:
    """`names` are the whole graph's vertices. `tries` is how many more triangulations are to be searched for safe
    separators. `origin` is the piece that it was split from, that split, and its top there.
    """

    graph: Graph
    names: Int32Array
    order: Int32Array
    width: int
    tries: int
    origin: "tuple[Piece, SafeSplit, int] | None" = None

    def offer(self, order: Int32Array) -> None:
        if (width := elimination_tree(self.graph.adjacency, order).width) < self.width:
            self.order, self.width = order, width

    def filled_edges(self) -> Int32Array:
        return filled_edges(bag_for_each_vertex(self.graph, elimination_tree(self.graph.adjacency, self.order)))

    def lifted(self, labels: Int32Array) -> Int32Array:
        """Extend the labels of a contraction of this piece to the whole graph. Other components are FREE."""
        origin = self.origin
        while origin:
            parent, split, top = origin
            labels, origin = np.append(labels, np.int32(FREE))[split.labels(top)], parent.origin
        return labels


class Pieces:
    def __init__(self, graph: Graph, order: Int32Array, seed: int, budget: Budget) -> None:
        """The graph must have a vertex."""
        self._graph, self._seeds, self._budget = graph, itertools.count(seed), budget
        self._numbers = itertools.count()
        self._heap: list[tuple[int, int, Piece, SafeSplit | None]] = []
        width = elimination_tree(graph.adjacency, order).width
        self._push(Piece(graph, np.arange(len(order), dtype=np.int32), order, width, _TRIES), None)

    @property
    def width(self) -> int:
        return -self._heap[0][0]

    def widest(self, above: int) -> Piece | None:
        """Return the widest piece, which is connected and cannot be split, or None if none is wider than `above`."""
        while self.width > above:
            if self._budget.spent():
                raise OutOfBudget
            _, _, piece, split = self._heap[0]
            if split:
                self._take(piece, split)
            elif piece.tries:
                self._try_to_split(piece)
            else:
                return piece
        return None

    def narrow(self, piece: Piece, order: Int32Array) -> None:
        """Give a piece from `widest` this order, if that is better."""
        piece.offer(order)
        while not self._heap[0][3] and self._heap[0][2].width < self.width:
            self._push(heapq.heappop(self._heap)[2], None)

    def offer(self, order: Int32Array) -> None:
        """Use an order of the whole graph to narrow every piece that is wider than it."""
        width = elimination_tree(self._graph.adjacency, order).width
        while piece := self.widest(width):
            self.narrow(piece, _contracted_order(order, piece.lifted(np.arange(len(piece.order), dtype=np.int32))))

    def order(self) -> Int32Array:
        """Return an order of the whole graph that has the width `self.width`."""
        edges = []
        for _, _, piece, split in self._heap:
            edges.append(piece.names[split.waiting_edges() if split else piece.filled_edges()])
        filled = Graph(self._graph.vertex_count, np.concatenate(edges))
        order = mcs_order(filled.adjacency, NONE, random_state(0), self._budget)
        if len(order) < filled.vertex_count:
            raise OutOfBudget
        return order

    def _push(self, piece: Piece, split: SafeSplit | None) -> None:
        width = split.waiting[-1][0] if split else piece.width
        heapq.heappush(self._heap, (-width, next(self._numbers), piece, split))

    def _try_to_split(self, piece: Piece) -> None:
        """Look for safe separators in the piece's own order on the first try, and in min-fill's orders after that."""
        order = piece.order
        if piece.tries < _TRIES:
            order = greedy_order(piece.graph, True, next(self._seeds), self._budget)
            if len(order) < len(piece.order):
                raise OutOfBudget
        filled = int(elimination_tree(piece.graph.adjacency, order).widths.sum())
        if filled > min(_MOST_FILLED_EDGES, self._budget.memory_bytes / _BYTES_PER_FILLED_EDGE):
            raise OutOfBudget
        piece.offer(order)
        piece.tries -= 1
        split = SafeSplit(piece.graph, order, self._budget)
        heapq.heappop(self._heap)
        self._push(piece, split if len(split.waiting) > 1 else None)

    def _take(self, parent: Piece, split: SafeSplit) -> None:
        """Take the widest piece out of a split. If it is hardly smaller than its parent, it inherits the tries."""
        heapq.heappop(self._heap)
        width, top = split.waiting.pop()
        if split.waiting:
            self._push(parent, split)
        vertices = split.vertices(top)
        tries = _TRIES - 1 if len(vertices) < 0.98 * len(parent.order) else parent.tries
        order = np.arange(len(vertices), dtype=np.int32)
        piece = Piece(split.piece(top), parent.names[vertices], order, width, tries, (parent, split, top))
        if width > parent.width:
            piece.offer(_contracted_order(parent.order, split.labels(top)))
        self._push(piece, None)


def _contracted_order(order: Int32Array, labels: Int32Array) -> Int32Array:
    """Order a contraction's parts by when their last vertices were eliminated, which makes the order no wider."""
    backwards = labels[order[::-1]]
    backwards = backwards[backwards != FREE]
    return backwards[np.sort(np.unique(backwards, return_index=True)[1])][::-1].copy()
