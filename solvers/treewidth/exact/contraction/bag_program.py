"""Bouchitté and Todinca's dynamic program over a given set of PMCs, with any weights on the bags."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvers.budget import Budget
from solvers.compiler.arrays import BoolArray, Int32Array, Int64Array, WordArray
from solvers.compiler.decorators import kernel, step
from solvers.kernels.bags import with_length
from solvers.kernels.bits import copy_bits, count_bits, is_subset
from solvers.kernels.randomness import RandomState, random_below
from solvers.kernels.set_table import larger_table, new_table, number_set
from solvers.treewidth.exact.bit_graphs import Parts, Rows, capped_block, is_larger, is_pmc, new_parts, split_at
from solvers.treewidth.exact.effort import check_time

INFINITE = 1 << 40  # This is above the weight of any bag.
_WHOLE, _NONE = 0, -1  # The number of the block that is the whole graph, and the absence of a component.
_COST_RATIO = 4.0  # A bag costs this many times what a bag that weighs one less does, so that heavy bags are avoided.


class Recurrence(NamedTuple):
    """Bag i is a cap of the block `capped[i]`, and leaves the blocks `inner[offsets[i]:offsets[i + 1]]` in it.

    Block 0 is the whole graph, and the others are small, which gives each bag one use. `order` lists the bags by the
    sizes of their blocks.
    """

    bags: WordArray
    capped: Int32Array
    offsets: Int64Array
    inner: Int32Array
    order: Int32Array
    blocks: WordArray


@kernel
def recurrence_of(rows: Rows, bags: WordArray, budget: Budget) -> Recurrence:
    """Build the recurrence for a connected graph, leaving out repeated bags and those that are not PMCs."""
    parts, block = new_parts(rows), np.zeros(rows.shape[1], np.uint64)
    kept, seen = np.empty_like(bags), new_table(len(bags), rows.shape[1])
    table, inner = new_table(2 * len(bags) + len(rows) + 2, rows.shape[1]), np.empty(2 * len(bags) + 1, np.int32)
    number_set(table, block)
    capped, sizes = np.empty(len(bags), np.int32), np.empty(len(bags), np.int32)
    offsets, size = np.zeros(len(bags) + 1, np.int64), 0
    for index in range(len(bags)):
        known = seen.size[0]
        if number_set(seen, bags[index]) < known:
            continue
        check_time(budget)
        count = split_at(rows, bags[index], parts)
        if not is_pmc(rows, bags[index], parts, count):
            continue
        if table.size[0] + count >= len(table.sets):
            table = larger_table(table, 2 * len(table.sets))
        inner, outer = with_length(inner, offsets[size] + count), _outer_part(rows, parts, count, block)
        capped[size], sizes[size] = _WHOLE, len(rows)
        if outer != _NONE:
            capped_block(rows, parts.borders[outer], parts, count, block)
            capped[size], sizes[size] = number_set(table, block), count_bits(block)
        copy_bits(bags[index], kept[size])
        size += 1
        offsets[size] = offsets[size - 1]
        for part in range(count):
            if outer == _NONE or not is_subset(parts.borders[part], parts.borders[outer]):
                inner[offsets[size]] = number_set(table, parts.insides[part])
                offsets[size] += 1
    order = rising_order(sizes[:size], len(rows))
    return Recurrence(kept[:size], capped[:size], offsets[: size + 1], inner, order, table.sets[: table.size[0]])


@kernel
def rising_order(sizes: Int32Array, most: int) -> Int32Array:
    starts, order = np.zeros(most + 2, np.int64), np.empty(len(sizes), np.int32)
    for size in sizes:
        starts[size + 1] += 1
    for size in range(most):
        starts[size + 1] += starts[size]
    for index in range(len(sizes)):
        order[starts[sizes[index]]] = index
        starts[sizes[index]] += 1
    return order


@step
def _outer_part(rows: Rows, parts: Parts, count: int, block: WordArray) -> int:
    """Return the component that is larger than the block opposite it, or _NONE. The smallest such block decides."""
    outer, least = _NONE, len(rows)
    for part in range(count):
        capped_block(rows, parts.borders[part], parts, count, block)
        if count_bits(block) < least and is_larger(parts.insides[part], block):
            outer, least = part, count_bits(block)
    return outer


@kernel
def bag_values(recurrence: Recurrence, weights: Int64Array) -> Int64Array:
    """Return for each bag the least weight of the heaviest bag, over the decompositions of its block that it caps."""
    values, block_values = weights.copy(), np.full(len(recurrence.blocks), INFINITE, np.int64)
    for bag in recurrence.order:
        for index in range(recurrence.offsets[bag], recurrence.offsets[bag + 1]):
            values[bag] = max(values[bag], block_values[recurrence.inner[index]])
        block_values[recurrence.capped[bag]] = min(block_values[recurrence.capped[bag]], values[bag])
    return values


def least_weight(recurrence: Recurrence, weights: Int64Array) -> int:
    """Return the least weight of the heaviest bag over all decompositions, or INFINITE if there is none."""
    return int(bag_values(recurrence, weights)[recurrence.capped == _WHOLE].min(initial=INFINITE))


@kernel
def useful_bags(recurrence: Recurrence, is_light: BoolArray) -> BoolArray:
    """Mark the bags that are in some whole decomposition made only of bags for which `is_light` holds."""
    is_useful, is_needed = np.zeros(len(is_light), np.bool_), np.zeros(len(recurrence.blocks), np.bool_)
    is_needed[_WHOLE] = True
    for bag in recurrence.order[::-1]:
        if is_light[bag] and is_needed[recurrence.capped[bag]]:
            is_useful[bag] = True
            for index in range(recurrence.offsets[bag], recurrence.offsets[bag + 1]):
                is_needed[recurrence.inner[index]] = True
    return is_useful


@kernel
def lightest_tree(recurrence: Recurrence, weights: Int64Array, most: int, random: RandomState) -> BoolArray:
    """Mark the bags of a random decomposition with few heavy bags, and none above `most`. One must exist."""
    costs: NDArray[np.float64] = np.full(len(recurrence.blocks), np.inf)
    caps = np.zeros(len(recurrence.blocks), np.int32)
    for bag in recurrence.order:
        if weights[bag] <= most:
            cost = _COST_RATIO ** (weights[bag] - most) * (256 + random_below(random, 1024))
            for index in range(recurrence.offsets[bag], recurrence.offsets[bag + 1]):
                cost += costs[recurrence.inner[index]]
            if cost < costs[recurrence.capped[bag]]:
                costs[recurrence.capped[bag]], caps[recurrence.capped[bag]] = cost, bag
    is_chosen = np.zeros(len(weights), np.bool_)
    for block in range(len(caps)):
        is_chosen[caps[block]] |= costs[block] < np.inf
    return useful_bags(recurrence, is_chosen)
