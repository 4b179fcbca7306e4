"""The few vertices whose lists are too long to scan. A word of bits tells which of them a pair shares."""

from typing import NamedTuple

import numpy as np

from solvers.compiler.arrays import BoolArray, Int32Array, WordArray
from solvers.compiler.decorators import kernel, step
from solvers.kernels.bits import lowest_bit, popcount, without_lowest
from solvers.twinwidth.clustering.prices import UNIT, Strategy, toll_at
from solvers.twinwidth.model.trigraph import BLACK, RED, Trigraph, arcs_of, colour_of, head_of

_LEAST_TIMES_THE_MEAN = 8  # A hub must stand out, so that a graph that is dense throughout has none.


class Hubs(NamedTuple):
    """Bit i of `masks[v, colour]` says that v has an edge of that colour to `vertices[i]`.

    The merging of a hub itself is not followed, so the masks serve only for estimates.
    """

    vertices: Int32Array
    is_hub: BoolArray
    masks: WordArray


def hubs_of(trigraph: Trigraph, least_degree: int) -> Hubs:
    degrees = trigraph.degrees
    vertices = np.flatnonzero(degrees > max(least_degree, _LEAST_TIMES_THE_MEAN * degrees.mean())).astype(np.int32)
    vertices = vertices[np.argsort(-degrees[vertices], kind="stable")[:64]]  # Each has one bit of a word.
    hubs = Hubs(vertices, np.zeros(len(degrees), np.bool_), np.zeros((len(degrees), 2), np.uint64))
    _fill(hubs, trigraph)
    return hubs


@kernel
def _fill(hubs: Hubs, trigraph: Trigraph) -> None:
    for bit in range(len(hubs.vertices)):
        hubs.is_hub[hubs.vertices[bit]] = True
        for arc in arcs_of(trigraph, hubs.vertices[bit]):
            hubs.masks[head_of(trigraph, arc), colour_of(trigraph, arc)] |= np.uint64(1) << np.uint64(bit)


@step
def merge_masks(hubs: Hubs, kept: int, dropped: int) -> None:
    if len(hubs.vertices):
        masks = hubs.masks
        masks[kept, RED] |= masks[dropped, RED] | masks[kept, BLACK] ^ masks[dropped, BLACK]
        masks[kept, BLACK] &= masks[dropped, BLACK]


@step
def shared_hubs(hubs: Hubs, strategy: Strategy, vertex: int, other: int) -> tuple[int, int]:
    """Return how many of the pair's arcs to hubs make no red edge, and the size of the edges that stay black."""
    own, others = hubs.masks[vertex], hubs.masks[other]
    blacks = popcount(own[BLACK] & others[BLACK])
    shared = popcount((own[BLACK] | own[RED]) & (others[BLACK] | others[RED]))
    return shared + blacks, int(UNIT * strategy.black) * blacks


@step
def hub_tolls(
    hubs: Hubs, trigraph: Trigraph, strategy: Strategy, limit: int, vertex: int, other: int
) -> tuple[int, bool]:
    """Return the tolls at the hubs whose red degrees would rise, and whether one would go over the limit."""
    own, others = hubs.masks[vertex], hubs.masks[other]
    rising, tolls, overflows = (own[BLACK] ^ others[BLACK]) & ~(own[RED] | others[RED]), 0, False
    while rising:
        hub, rising = hubs.vertices[lowest_bit(rising)], without_lowest(rising)
        tolls += toll_at(trigraph, strategy, limit, hub)
        overflows |= trigraph.red_degrees[hub] >= limit
    return tolls, overflows
