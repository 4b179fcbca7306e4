"""The linear relaxation of MHV, and bounds from its dual.

A grant is a wish with a colour in which it could be granted. The program has x[v, c] >= 0, which sums to 1 over the
colours of each free vertex v, and maximises the sum over the grants of the least x[v, c] among their members.

Dually, each grant splits its one unit into shares for its members, and a vertex collects the shares of its best
colour. Whatever the split, no colouring grants more than all vertices collect. So every iterate is a valid bound, and
nothing rests on convergence. The splits come from the primal-dual hybrid gradient method (Chambolle and Pock 2011),
whose steps are two sweeps of projections onto small simplices.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvers.budget import Budget, expired
from solvers.compiler.arrays import Int32Array, Int64Array
from solvers.compiler.decorators import kernel, step
from solvers.mhv.model.precoloured import MIXED, NO_COLOUR
from solvers.mhv.model.wishes import Wishes

FloatArray = NDArray[np.float64]
TOLERANCE = 1e-4  # Bounds get this before rounding down. It is far above the error in a sum of 10^9 shares.
# The vertices' steps are longer by this factor, and the shares' shorter.
_BALANCE = 0.5
_BYTES_EACH, _SECONDS_EACH = 60, 3e-7  # Rough costs of building the program, for each share or choice.


class Grants(NamedTuple):
    """Grant g needs the choices `choices[offsets[g]:offsets[g + 1]]`. Choice v * colour_count + c gives v colour c.

    `certain` counts the wishes that are granted under any colouring.
    """

    offsets: Int64Array
    choices: Int64Array
    vertex_count: int
    colour_count: int
    certain: int


class Relaxation(NamedTuple):
    """`shares` runs parallel to the grants' choices. `x`, and `collected` from the shares, are indexed by choice."""

    grants: Grants
    shares: FloatArray
    x: FloatArray
    collected: FloatArray


def count_shares(wishes: Wishes, colour_count: int) -> int:
    """Return the size of the program, which is cheap to know before it is built."""
    return int(np.diff(wishes.members.offsets) @ np.where(wishes.demands == NO_COLOUR, colour_count, 1))


def fits_budget(size: int, budget: Budget) -> bool:
    """Tell whether a program of this many shares and choices can be built in time, since that cannot be stopped."""
    return size * _BYTES_EACH < budget.memory_bytes / 2 and size * _SECONDS_EACH < budget.seconds_to_plan()


def grants_of(wishes: Wishes, colour_count: int) -> Grants:
    sizes = np.diff(wishes.members.offsets)
    options = np.where(sizes == 0, 0, np.where(wishes.demands == NO_COLOUR, colour_count, 1))
    wish_of = np.repeat(np.arange(len(sizes)), options)
    colour_of = np.maximum(wishes.demands[wish_of], _positions_within(options))
    members = wishes.members.neighbours[
        np.repeat(wishes.members.offsets[wish_of], sizes[wish_of]) + _positions_within(sizes[wish_of])
    ]
    choices = members.astype(np.int64) * colour_count + np.repeat(colour_of, sizes[wish_of])
    certain = int(np.count_nonzero((sizes == 0) & (wishes.demands != MIXED)))
    return Grants(np.concatenate(([0], np.cumsum(sizes[wish_of]))), choices, len(sizes), colour_count, certain)


def _positions_within(lengths: Int64Array) -> Int64Array:
    """Concatenate range(length) for each of the lengths."""
    return np.arange(lengths.sum()) - np.repeat(np.cumsum(lengths) - lengths, lengths)


def new_relaxation(grants: Grants, colours: Int32Array) -> Relaxation:
    """Start from the colouring, with each grant split evenly among its members."""
    sizes = np.diff(grants.offsets)
    x = np.zeros(grants.vertex_count * grants.colour_count)
    x[np.arange(grants.vertex_count) * grants.colour_count + colours] = 1
    return _with_shares(grants, np.repeat(1 / sizes, sizes), x)


def _with_shares(grants: Grants, shares: FloatArray, x: FloatArray) -> Relaxation:
    return Relaxation(grants, shares, x, np.bincount(grants.choices, shares, len(x)).astype(np.float64))


def bound_of(relaxation: Relaxation) -> float:
    """Return the dual bound, allowing for shares that rounding has left a little short of their unit."""
    grants = relaxation.grants
    shortfall = np.maximum(1 - _sum_by_grant(grants, relaxation.shares), 0).sum()
    return grants.certain + _by_vertex(relaxation, relaxation.collected).max(axis=1).sum() + shortfall + TOLERANCE


def rounded(relaxation: Relaxation, random: np.random.Generator) -> Int64Array:
    """Each vertex draws a colour by its x, all with the same dice, so that like vertices mostly get like colours."""
    dice = random.exponential(size=relaxation.grants.colour_count)
    return (_by_vertex(relaxation, relaxation.x) / dice).argmax(axis=1)


def narrowed(relaxation: Relaxation, target: int) -> Relaxation:
    """Drop the grants that no colouring with `target` happy vertices makes. Bounds then hold only for those.

    A vertex that takes another colour than its best collects less, and the bound falls by as much.
    """
    grants, collected = relaxation.grants, _by_vertex(relaxation, relaxation.collected)
    regrets = (collected.max(axis=1, keepdims=True) - collected).ravel()
    possible = bound_of(relaxation) - _sum_by_grant(grants, regrets[grants.choices]) >= target
    sizes = np.diff(grants.offsets)
    kept = np.repeat(possible, sizes)
    fewer = grants._replace(offsets=np.concatenate(([0], np.cumsum(sizes[possible]))), choices=grants.choices[kept])
    return _with_shares(fewer, relaxation.shares[kept], relaxation.x)


def _sum_by_grant(grants: Grants, values: FloatArray) -> FloatArray:
    return np.add.reduceat(values, grants.offsets[:-1])


def _by_vertex(relaxation: Relaxation, values: FloatArray) -> FloatArray:
    return values.reshape(-1, relaxation.grants.colour_count)


@kernel
def iterate(relaxation: Relaxation, iterations: int, budget: Budget) -> None:
    grants = relaxation.grants
    # The method converges if the product of a vertex's step, the shares' step and its load, the most grants
    # that need one of its choices, is at most 1.
    uses, loads = np.zeros(len(relaxation.x), np.int32), np.zeros(grants.vertex_count, np.int32)
    for choice in grants.choices:
        uses[choice] += 1
        loads[choice // grants.colour_count] = max(loads[choice // grants.colour_count], uses[choice])
    extrapolated = np.zeros(len(relaxation.x), np.float64)
    for _ in range(iterations):
        if expired(budget):
            return
        _step_vertices(relaxation, loads, extrapolated)
        _step_shares(relaxation, extrapolated)


@step
def _step_vertices(relaxation: Relaxation, loads: Int32Array, extrapolated: FloatArray) -> None:
    width, x = relaxation.grants.colour_count, relaxation.x
    for vertex in range(len(loads)):
        if loads[vertex] > 0:
            size, start = _BALANCE / loads[vertex], vertex * width
            for choice in range(start, start + width):
                extrapolated[choice] = x[choice] + size * relaxation.collected[choice]
                relaxation.collected[choice] = 0
            level = _water_level(extrapolated[start : start + width])
            for choice in range(start, start + width):
                projected = max(extrapolated[choice] - level, 0.0)
                x[choice], extrapolated[choice] = projected, 2 * projected - x[choice]


@step
def _step_shares(relaxation: Relaxation, extrapolated: FloatArray) -> None:
    grants = relaxation.grants
    for grant in range(len(grants.offsets) - 1):
        shares = relaxation.shares[grants.offsets[grant] : grants.offsets[grant + 1]]
        choices = grants.choices[grants.offsets[grant] : grants.offsets[grant + 1]]
        for index in range(len(shares)):
            shares[index] -= extrapolated[choices[index]] * (1 / _BALANCE)
        level = _water_level(shares)
        for index in range(len(shares)):
            shares[index] = max(shares[index] - level, 0.0)
            relaxation.collected[choices[index]] += shares[index]


@step
def _water_level(values: FloatArray) -> float:
    """Find the level above which the values sum to 1 (Michelot 1986). It only rises, so rounding cannot cycle."""
    level, count = -np.inf, len(values) + 1
    while True:
        total, above = 0.0, 0
        for index in range(len(values)):
            total += values[index] if values[index] > level else 0.0
            above += values[index] > level
        if above >= count:
            return level
        level, count = (total - 1) / above, above
