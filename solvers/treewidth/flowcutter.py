"""Nested dissection on FlowCutter's vertex cuts (Hamann and Strasser 2018; Strasser 2017), again and again.

Each attempt takes other random terminals, in ever more pairs, and another least balance. Like the original it falls
back on a greedy order, here that of `amd`. The cells that an attempt need not or cannot split keep that order too, so
there is an answer however early it is stopped.
"""

import itertools
from collections.abc import Iterator

from solvers.budget import Budget
from solvers.contract import Progress, solver
from solvers.decomposition import TreeDecomposition
from solvers.instance import Instance
from solvers.kernels.forests import NONE, elimination_parents, postorder
from solvers.kernels.randomness import random_state
from solvers.runtime.pacing import PacedParameters
from solvers.treewidth.amd import amd_order
from solvers.treewidth.orders.bags import decomposition_from_order
from solvers.treewidth.orders.dissection import cutting_for, dissect
from solvers.treewidth.orders.elimination_tree import elimination_tree

_PATIENCE_PER_VERTEX = 10  # It ends after so many dissections in vain. A larger graph has more terminals to try.


@solver("treewidth", "flowcutter")
def flowcutter(
    instance: Instance, parameters: PacedParameters, seed: int, budget: Budget
) -> Iterator[Progress[TreeDecomposition]]:
    """Nested dissection on balanced cuts from incremental flows, anytime."""
    graph, random = instance.graph, random_state(seed)
    within_cells = amd_order(graph.adjacency, NONE, random, budget)
    if len(within_cells) < graph.vertex_count:
        return
    # Neighbours then lie close together in memory.
    within_cells = postorder(within_cells, elimination_parents(graph.adjacency, within_cells))
    width, greedy_width, last_gain = graph.vertex_count, elimination_tree(graph.adjacency, within_cells).width, 0
    for attempt in itertools.islice(itertools.count(), parameters.steps):
        order = within_cells.copy()
        is_done = dissect(graph.adjacency, order, cutting_for(attempt), width, random, budget).is_done
        if (is_done or budget.spent()) and (found := elimination_tree(graph.adjacency, order).width) < width:
            width, last_gain = min(found, greedy_width), attempt
            yield Progress(decomposition_from_order(graph, order if found == width else within_cells, budget), width)
        if budget.spent() or width <= 1 or attempt - last_gain > _PATIENCE_PER_VERTEX * graph.vertex_count:
            return
