"""What a contraction costs. One formula covers the strategies that win on different kinds of graph.

A price is a level and then a cost. The level is the limit, or the red degree to which the contraction would exceed it.
The cost is the merged vertex's size, less a share of the sizes that it replaces, plus a toll for each neighbour whose
red degree rises, less a refund for each whose red degree falls. Costs count in UNITs of a red edge.
"""

from typing import NamedTuple

from solvers.compiler.decorators import step
from solvers.kernels.bits import bit_length
from solvers.twinwidth.model.trigraph import BLACK, RED, UNMARKED, Trigraph, arcs_of, colour_of, head_of

UNIT = 64  # Costs are integers, so a red edge counts this much, which leaves room for fractions of one.
NO_PRICE = 2**62  # This is above every real price.
_LEVEL_SHIFT = 36  # The cost takes the low bits of a price, which leaves 26 bits for the level.
_LARGEST_COST = 2 ** (_LEVEL_SHIFT - 1) - 1  # Costs are clamped to this, so that they never reach into the level.


class Strategy(NamedTuple):
    """A black edge adds `black` to a vertex's size, and a red one adds 1. With a `relief` of 0 the smallest vertices
    go first, which suits random graphs. With 1 the contracted region grows like a crystal, which suits meshes.

    A toll is `pressure` at the limit, and falls off below it as a power, the `sharpness`. `refund` is a share of that.
    """

    black: float
    relief: float
    pressure: float
    sharpness: int
    refund: float
    locality: float
    noise: float


class Pivot(NamedTuple):
    """A pivot's neighbours are marked. `tolls` sums those of its black neighbours, of which `full` are at the limit."""

    vertex: int
    tolls: int
    full: int


@step
def price_of(level: int, cost: int) -> int:
    return (level << _LEVEL_SHIFT) + _LARGEST_COST + max(min(cost, _LARGEST_COST), -_LARGEST_COST)


@step
def level_of(price: int) -> int:
    return price >> _LEVEL_SHIFT


@step
def toll_at(trigraph: Trigraph, strategy: Strategy, limit: int, vertex: int) -> int:
    """Return the cost of raising the vertex's red degree, which is 0 if it has too few edges to exceed the limit."""
    if trigraph.degrees[vertex] <= limit:
        return 0
    toll, fullness = UNIT * strategy.pressure, (trigraph.red_degrees[vertex] + 1) / (limit + 1)
    for _ in range(strategy.sharpness):
        toll *= fullness
    return int(toll)


@step
def relief_of(trigraph: Trigraph, strategy: Strategy, vertex: int) -> int:
    reds = trigraph.red_degrees[vertex]
    return int(UNIT * strategy.relief * (reds + strategy.black * (trigraph.degrees[vertex] - reds)))


@step
def fare_between(strategy: Strategy, vertex: int, other: int) -> int:
    return int(UNIT * strategy.locality) * bit_length(abs(vertex - other))


@step
def as_pivot(trigraph: Trigraph, strategy: Strategy, limit: int, vertex: int) -> Pivot:
    """Mark the vertex's neighbours, which the caller must unmark, and sum their tolls."""
    tolls = full = 0
    for arc in arcs_of(trigraph, vertex):
        head = head_of(trigraph, arc)
        trigraph.marks[head] = colour_of(trigraph, arc)
        if colour_of(trigraph, arc) == BLACK:
            tolls += toll_at(trigraph, strategy, limit, head)
            full += trigraph.red_degrees[head] >= limit
    return Pivot(vertex, tolls, full)


@step
def exact_price(trigraph: Trigraph, strategy: Strategy, limit: int, pivot: Pivot, partner: int) -> int:
    """Price the contraction of the pivot with the partner, in time linear in the partner's degree."""
    tolls, full, refunds = pivot.tolls, pivot.full, 0
    edges, blacks = trigraph.degrees[pivot.vertex] - (trigraph.marks[partner] != UNMARKED), 0
    if trigraph.marks[partner] == BLACK:
        tolls -= toll_at(trigraph, strategy, limit, partner)
        full -= trigraph.red_degrees[partner] >= limit
    for arc in arcs_of(trigraph, partner):
        head, colour = head_of(trigraph, arc), colour_of(trigraph, arc)
        mark = trigraph.marks[head]
        if head != pivot.vertex:
            edges += mark == UNMARKED
            blacks += mark == BLACK and colour == BLACK
            if trigraph.degrees[head] > limit:
                rise = (mark == UNMARKED and colour == BLACK) - (mark == BLACK)
                toll = toll_at(trigraph, strategy, limit, head)
                tolls += rise * toll
                full += rise * (trigraph.red_degrees[head] >= limit)
                refunds += toll * (mark == RED and colour == RED)
    size = UNIT * (edges - blacks) + int(UNIT * strategy.black) * blacks
    relief = relief_of(trigraph, strategy, pivot.vertex) + relief_of(trigraph, strategy, partner)
    extras = tolls - int(strategy.refund * refunds) + fare_between(strategy, pivot.vertex, partner)
    return price_of(max(edges - blacks, limit + (full > 0)), size - relief + extras)
