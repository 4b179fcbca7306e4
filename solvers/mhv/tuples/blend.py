"""The second heuristic merge of section 5.5, which keeps what two tuples agree on and grows happiness from there."""

from typing import NamedTuple

import numpy as np

from solvers.compiler.arrays import BoolArray, Int32Array
from solvers.compiler.decorators import kernel, step
from solvers.kernels.randomness import RandomState, random_below
from solvers.mhv.model.precoloured import allows
from solvers.mhv.tuples.region import MergeRegion, links
from solvers.mhv.tuples.tuples import P_U, H, U, colour_of, label_of, make_cell


class Blend(NamedTuple):
    """A place is `decided` once its colour is final. Decided places of the bag that lack a label are `waiting`."""

    region: MergeRegion
    cells: Int32Array
    decided: BoolArray
    waiting: Int32Array


@kernel
def blend(region: MergeRegion, cells: Int32Array, inner: Int32Array, random: RandomState) -> None:
    """Merge the inner tuple's bag into `cells`, which start with the outer one's. Relabel the region afterwards."""
    state = Blend(region, cells, np.zeros(len(cells), np.bool_), np.empty(region.bag_size, np.int32))
    _blend(state, inner, random)


@step
def _blend(state: Blend, inner: Int32Array, random: RandomState) -> None:
    cells = state.cells
    for place in range(len(inner)):
        state.decided[place] = colour_of(cells[place]) == colour_of(inner[place])
        # Of two cells with one colour, the greater has the label with priority: H, then P_U, then U.
        cells[place] = max(cells[place], inner[place]) if state.decided[place] else _without_label(cells[place])

    waiting = 0
    for label in (H, P_U):
        for place in range(len(inner)):
            if label_of(cells[place]) == label:
                waiting = _try_label(state, place, label, waiting)

    labelled = 0
    for undecided in range(len(inner) + 1):
        while labelled < waiting:
            waiting = _try_label(state, state.waiting[labelled], H, waiting)
            labelled += 1
        if undecided < len(inner) and not state.decided[undecided]:
            source = inner[undecided] if random_below(random, 2) else cells[undecided]
            waiting = _decide(state, undecided, colour_of(source), waiting)


@step
def _try_label(state: Blend, place: int, label: int, waiting: int) -> int:
    """Give the place this label and all its neighbours its colour, or else the label U. Return how many now wait."""
    region, cells = state.region, state.cells
    colour = colour_of(cells[place])
    possible = allows(region.demands[place], colour)
    for link in links(region, place):
        neighbour = region.neighbours[link]
        possible &= not state.decided[neighbour] or colour_of(cells[neighbour]) == colour
    cells[place] = make_cell(colour, label if possible else U)
    if possible:
        for link in links(region, place):
            if not state.decided[region.neighbours[link]]:
                waiting = _decide(state, region.neighbours[link], colour, waiting)
    return waiting


@step
def _decide(state: Blend, place: int, colour: int, waiting: int) -> int:
    state.cells[place] = make_cell(colour, U)
    state.decided[place] = True
    if place >= state.region.bag_size:
        return waiting
    state.waiting[waiting] = place
    return waiting + 1


@step
def _without_label(cell: int) -> int:
    return make_cell(colour_of(cell), U)
