"""One round of improvement: the deepest subtrees of one scale are solved again, until one will not come down."""

import numpy as np

from solvers.budget import expired
from solvers.compiler.arrays import Int32Array
from solvers.compiler.decorators import kernel
from solvers.graph import Adjacency
from solvers.kernels.forests import NONE, postorder, subtree_sizes
from solvers.kernels.heap import heap_size, new_heap, pop_least, set_key
from solvers.kernels.randomness import random_below
from solvers.treedepth.orders.elimination_forest import Tree, tree_of
from solvers.treedepth.search.minimax import CellSearch, lower


@kernel
def improve(graph: Adjacency, tree: Tree, most_size: int, aim: int, allowance: int, search: CellSearch) -> Tree:
    """Lower the largest subtrees of up to `most_size` vertices towards the depth `aim`, each with `allowance` work."""
    order, sizes = postorder(tree.order, tree.parents), subtree_sizes(tree.order, tree.parents)
    count = len(order)
    above, heap, position = np.zeros(count, np.int32), new_heap(count), count - 1
    while position >= 0:
        vertex = order[position]
        above[vertex] = 0 if tree.parents[vertex] == NONE else above[tree.parents[vertex]] + 1
        if sizes[vertex] <= most_size and above[vertex] + tree.heights[vertex] > aim:
            set_key(heap, position, -above[vertex] - tree.heights[vertex], random_below(search.random, 2**31))
        position -= sizes[vertex] if sizes[vertex] <= most_size else 1
    while heap_size(heap) and -heap.keys[0] > aim and not expired(search.budget):
        position = pop_least(heap)
        top = order[position]
        run: Int32Array = order[position + 1 - sizes[top] : position + 1]
        aim = max(aim, above[top] + lower(graph, run, tree.heights[top], aim - above[top], allowance, search))
    return tree_of(graph, order)
