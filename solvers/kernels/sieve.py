"""An index of blocks, which finds the earlier blocks that could lie beside a given one. A block is a connected set of
vertices, and its border is its neighbours outside it.

There is a binary tree for each size of border. A leaf has a page of blocks, and when that is full it is split by
whichever vertex, in their borders or inside them, halves them best. Each node sums up the blocks below it, which rules
out most branches.
"""

from typing import NamedTuple

import numpy as np

from solvers.compiler.arrays import Int32Array, Int64Array, WordArray, lengthened
from solvers.compiler.decorators import kernel, step
from solvers.kernels.bits import (
    add_bits,
    copy_bits,
    count_bits,
    count_shared,
    has_bit,
    intersects,
    keep_bits,
    next_bit,
    popcount,
)

PAGE = 32  # The blocks in a leaf. Larger pages mean fewer nodes to visit, but more blocks to scan in each.
NO_ROOM = -1  # `sift` returns this when its list of results is too short.
_NONE = -1  # The feature of a leaf, and the page of a root that has none yet.
_COUNT, _FEATURE, _BELOW, _OLDEST = range(4)  # The columns of `Sieve.nodes`.
_IN_EVERY_BORDER, _IN_SOME_BORDER, _INSIDE_ALL = range(3)  # The rows of a node's summary.
NODES, PAGES, WORK, _WIDTH = range(4)  # The indices into `Sieve.counts`.


class Sieve(NamedTuple):
    """A leaf has no feature, and `_BELOW` is its page, in which blocks stand in their order.

    Otherwise the nodes `_BELOW` and the next have the blocks without and with the feature. Feature 2v is that v is in
    the border, and 2v + 1 that it is inside. Nodes 0..k are the roots.
    """

    nodes: Int32Array
    summaries: WordArray
    page_blocks: Int32Array
    page_borders: WordArray
    counts: Int64Array
    scratch: Int32Array


@kernel
def new_sieve(vertex_count: int, words: int, width: int, page_count: int) -> Sieve:
    """Make an empty sieve for blocks whose borders have up to `width` vertices."""
    nodes = np.zeros((2 * page_count + width + 1, 4), np.int32)
    for root in range(width + 1):
        nodes[root, _FEATURE] = nodes[root, _BELOW] = _NONE
    counts = np.zeros(4, np.int64)
    counts[NODES], counts[_WIDTH] = width + 1, width
    summaries, borders = np.empty((len(nodes), 3, words), np.uint64), np.empty((page_count, PAGE, words), np.uint64)
    scratch = np.empty(2 * vertex_count + width + 2, np.int32)
    return Sieve(nodes, summaries, np.empty((page_count, PAGE), np.int32), borders, counts, scratch)


def larger_sieve(sieve: Sieve, page_count: int) -> Sieve:
    nodes = len(sieve.nodes) + 2 * (page_count - len(sieve.page_blocks))
    return sieve._replace(
        nodes=lengthened(sieve.nodes, nodes),
        summaries=lengthened(sieve.summaries, nodes),
        page_blocks=lengthened(sieve.page_blocks, page_count),
        page_borders=lengthened(sieve.page_borders, page_count),
    )


@step
def has_room(sieve: Sieve) -> bool:
    return sieve.counts[PAGES] < len(sieve.page_blocks)


@step
def file_block(sieve: Sieve, insides: WordArray, block: int, border: WordArray, border_size: int) -> None:
    """Add a block, whose vertices are `insides[block]`. `sift`'s `before` needs blocks added in ascending order."""
    node = border_size
    if sieve.nodes[node, _BELOW] == _NONE:
        sieve.nodes[node, _BELOW] = sieve.counts[PAGES]
        sieve.counts[PAGES] += 1
    while sieve.nodes[node, _FEATURE] != _NONE:
        _sum_up(sieve, node, block, insides[block], border)
        node = _child(sieve, node, insides[block], border)
    _put(sieve, node, block, insides[block], border)
    if sieve.nodes[node, _COUNT] == PAGE:
        _split(sieve, node, insides)


@step
def sift(
    sieve: Sieve, insides: WordArray, block: int, border: WordArray, before: int, most: int, found: Int32Array
) -> int:
    """List in `found` the blocks numbered below `before` that do not touch this one, and whose borders meet its border
    and together with it have at most `most` vertices. Return their number, or NO_ROOM.
    """
    inside, size, stack, count, depth = insides[block], count_bits(border), sieve.scratch, 0, 0
    for other_size in range(1, min(most, sieve.counts[_WIDTH]) + 1):
        stack[0], depth = other_size, int(sieve.nodes[other_size, _COUNT] > 0)
        least_shared = max(size + other_size - most, 1)
        while depth:
            depth -= 1
            node = stack[depth]
            sieve.counts[WORK] += 3
            if sieve.nodes[node, _OLDEST] >= before:
                continue
            if not _may_hold(sieve.summaries[node], inside, border, least_shared, other_size - least_shared):
                continue
            below = sieve.nodes[node, _BELOW]
            if sieve.nodes[node, _FEATURE] != _NONE:
                stack[depth], stack[depth + 1] = below, below + 1
                depth += 2
                continue
            if count + PAGE > len(found):
                return NO_ROOM
            sieve.counts[WORK] += sieve.nodes[node, _COUNT] >> 1
            for entry in range(sieve.nodes[node, _COUNT]):
                other_border = sieve.page_borders[below, entry]
                if count_shared(other_border, border) >= least_shared and not intersects(other_border, inside):
                    other = sieve.page_blocks[below, entry]
                    if other < before and _is_clear(insides[other], inside, border):
                        found[count] = other
                        count += 1
    return count


@step
def _may_hold(summary: WordArray, inside: WordArray, border: WordArray, least_shared: int, most_new: int) -> bool:
    clash, new, shared = np.uint64(0), 0, 0
    for word in range(len(inside)):
        always = summary[_IN_EVERY_BORDER, word]
        clash |= always & inside[word] | summary[_INSIDE_ALL, word] & (inside[word] | border[word])
        new += popcount(always & ~border[word])
        shared += popcount(summary[_IN_SOME_BORDER, word] & border[word])
    return (clash == 0) & (new <= most_new) & (shared >= least_shared)


@step
def _is_clear(other: WordArray, inside: WordArray, border: WordArray) -> bool:
    return not intersects(other, inside) and not intersects(other, border)


@step
def _child(sieve: Sieve, node: int, inside: WordArray, border: WordArray) -> int:
    feature = sieve.nodes[node, _FEATURE]
    has_feature = has_bit(inside, feature >> 1) if feature & 1 else has_bit(border, feature >> 1)
    return sieve.nodes[node, _BELOW] + has_feature


@step
def _sum_up(sieve: Sieve, node: int, block: int, inside: WordArray, border: WordArray) -> None:
    summary = sieve.summaries[node]
    if sieve.nodes[node, _COUNT] == 0:
        sieve.nodes[node, _OLDEST] = block
        copy_bits(border, summary[_IN_EVERY_BORDER])
        copy_bits(border, summary[_IN_SOME_BORDER])
        copy_bits(inside, summary[_INSIDE_ALL])
    keep_bits(summary[_IN_EVERY_BORDER], border)
    add_bits(summary[_IN_SOME_BORDER], border)
    keep_bits(summary[_INSIDE_ALL], inside)
    sieve.nodes[node, _COUNT] += 1


@step
def _put(sieve: Sieve, leaf: int, block: int, inside: WordArray, border: WordArray) -> None:
    page, entry = sieve.nodes[leaf, _BELOW], sieve.nodes[leaf, _COUNT]
    _sum_up(sieve, leaf, block, inside, border)
    sieve.page_blocks[page, entry] = block
    copy_bits(border, sieve.page_borders[page, entry])


@step
def _split(sieve: Sieve, node: int, insides: WordArray) -> None:
    """Split a full leaf. Its first child can reuse the page, since entries only ever move towards its start."""
    page, first = sieve.nodes[node, _BELOW], sieve.counts[NODES]
    sieve.nodes[node, _FEATURE], sieve.nodes[node, _BELOW] = _best_feature(sieve, page, insides), first
    sieve.nodes[first, _FEATURE] = sieve.nodes[first + 1, _FEATURE] = _NONE
    sieve.nodes[first, _BELOW], sieve.nodes[first + 1, _BELOW] = page, sieve.counts[PAGES]
    sieve.counts[NODES] += 2
    sieve.counts[PAGES] += 1
    for entry in range(PAGE):
        block, border = sieve.page_blocks[page, entry], sieve.page_borders[page, entry]
        _put(sieve, _child(sieve, node, insides[block], border), block, insides[block], border)


@step
def _best_feature(sieve: Sieve, page: int, insides: WordArray) -> int:
    """Return the feature that halves the page best. The blocks differ, so some feature divides them."""
    tallies = sieve.scratch
    for feature in range(len(tallies)):
        tallies[feature] = 0
    for entry in range(PAGE):
        _tally(sieve.page_borders[page, entry], tallies, 0)
        _tally(insides[sieve.page_blocks[page, entry]], tallies, 1)
    best = most = 0
    for feature in range(len(tallies)):
        balance = min(tallies[feature], PAGE - tallies[feature]) * (2 if feature & 1 else 3)  # Borders are favoured.
        if balance > most:
            best, most = feature, balance
    return best


@step
def _tally(bits: WordArray, tallies: Int32Array, kind: int) -> None:
    vertex = next_bit(bits, -1)
    while vertex >= 0:
        tallies[2 * vertex + kind] += 1
        vertex = next_bit(bits, vertex)
