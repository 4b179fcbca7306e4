"""How large the tables will be: by the paper's estimate (equation 2), and by counting, which takes no memory."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvers.budget import Budget, expired
from solvers.compiler.arrays import Int64Array
from solvers.compiler.decorators import kernel, step
from solvers.kernels.bits import add_bit, clear_bits, count_shared
from solvers.kernels.forests import NONE
from solvers.mwis.dp.enumeration import TOO_MANY, count_sets, new_enumerator
from solvers.mwis.dp.layout import Layout, bag_size


class Sizes(NamedTuple):
    """`sets` counts each bag's independent sets, and `entries` those within its parent's bag, which make its table."""

    sets: Int64Array
    entries: Int64Array


class Caps(NamedTuple):
    """These limit the sets of one bag, the entries of all tables that forget a vertex, and the sets visited in all."""

    sets: int
    entries: int
    visits: int


@kernel
def estimate_entries(layout: Layout) -> NDArray[np.float64]:
    estimates, before = np.empty(len(layout.order)), np.empty(layout.shared.shape[1], np.uint64)
    for node in range(len(estimates)):
        start, edges = layout.bags.offsets[node], 0
        clear_bits(before)
        for vertex in layout.bags.vertices[start : start + layout.shared_sizes[node]]:
            edges += count_shared(before, layout.earlier[vertex])
            add_bit(before, layout.slots[vertex])
        estimates[node] = _expected_sets(layout.shared_sizes[node], edges)
    return estimates


@step
def _expected_sets(vertices: int, edges: int) -> float:
    """Return the expected number of independent sets of a random graph, summed by their sizes."""
    apart = 1 - 2 * edges / max(vertices * (vertices - 1), 1)
    total = term = apart_from_all = 1.0
    for size in range(1, vertices + 1):
        term *= (vertices - size + 1) / size * apart_from_all
        total, apart_from_all = total + term, apart_from_all * apart
        if term < 1e-9 or total == np.inf:
            break
    return total


@kernel
def count_sizes(layout: Layout, nodes: Int64Array, caps: Caps, budget: Budget) -> tuple[Sizes, bool]:
    """Return the sizes and whether they stay within the caps. The bags likeliest to break one should come first."""
    sizes = Sizes(np.zeros(len(nodes), np.int64), np.zeros(len(nodes), np.int64))
    search, passes = new_enumerator(layout.shared.shape[1]), np.full(len(nodes), 1, np.int64)
    for parent in layout.parents:
        passes[parent] += parent != NONE
    entries = visits = 0
    for node in nodes:
        most, size = min(caps.sets, (caps.visits - visits) // passes[node]), bag_size(layout, node)
        sizes.sets[node] = sizes.entries[node] = count_sets(layout, node, size, most, search, budget)
        if layout.shared_sizes[node] < size and sizes.sets[node] != TOO_MANY:
            sizes.entries[node] = count_sets(layout, node, layout.shared_sizes[node], most, search, budget)
            entries += sizes.entries[node]
        visits += passes[node] * sizes.sets[node]
        if sizes.sets[node] == TOO_MANY or entries > caps.entries or expired(budget):
            return sizes, False
    return sizes, True
