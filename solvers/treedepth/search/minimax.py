"""Lowers the tree of a connected graph by a game: we choose a separator, and the opponent the deepest component.

A cell's vertices are numbered in the order that it inherits, so it has an answer before any work. As in alpha-beta
search it has two marks: at the height `enough` another branch is as deep, and from `useless` on it improves nothing.
A cell tries separators until it has spent its allowance, unless its best try was far from useful. Even a hopeless try
follows its deepest component to the end, which is cheap and says what the separator promises.
"""

from typing import NamedTuple

import numpy as np

from solvers.budget import Budget, expired
from solvers.compiler.arrays import Int32Array, Int64Array
from solvers.compiler.decorators import kernel
from solvers.graph import Adjacency
from solvers.kernels.bags import copy_into
from solvers.kernels.randomness import RandomState, random_below
from solvers.kernels.subgraphs import induced, sort_by_component
from solvers.treedepth.orders.bottom_up import bottom_up_order
from solvers.treedepth.orders.elimination_forest import in_sequence, tree_of
from solvers.treedepth.orders.forest_ranking import ranked_order
from solvers.treedepth.search.separators import fresh_separator, shifted_separator
from solvers.treedepth.search.small_exact import least_depth

_HEIGHT, _PROMISE, _BOUND, _TRIES = range(4)  # The indices into `_Cell.marks`.
_FLOOR, _FAILED = range(2)  # The indices into `_Trial.marks`.
_START, _END = 1, 2  # The columns of `_Trial.parts` after _HEIGHT.
_MOST_EXACT, _EXACT_SETS = 26, 256  # Such small cells are searched exactly, through few enough sets to stay cheap.
_SHIFTED_PERCENT = 55  # In a good tree, about half of the tries shift its separator, and the rest draw a new one.


class CellSearch(NamedTuple):
    """A cell may spend `effort` on each vertex and arc, and `greedy_percent` of its tries are greedy orders.

    The top separators decide the most, so choosing one may take a further `bonus` times the square root of the cell's
    size on each. `work[0]` counts rough nanoseconds, and `local` is scratch space.
    """

    effort: int
    bonus: float
    greedy_percent: int
    work: Int64Array
    local: Int32Array
    random: RandomState
    budget: Budget


class _Cell(NamedTuple):
    """`marks` has the height of `best`, the least height that a try promised, a lower bound and the tries so far."""

    graph: Adjacency
    best: Int32Array
    enough: int
    useless: int
    until: int
    marks: Int64Array


class _Trial(NamedTuple):
    """`order` has the components as runs, and then the separator. `parts` has their heights, starts and ends.

    `marks` has the height that is enough for a part, and whether one has stayed useless.
    """

    order: Int32Array
    separator_size: int
    parts: Int64Array
    useless: int
    marks: Int64Array


@kernel
def lower(graph: Adjacency, run: Int32Array, height: int, enough: int, allowance: int, search: CellSearch) -> int:
    """Rearrange the `run` of an order that is one subtree, and return its new height, which may equal the old."""
    cells = [_open(induced(graph, run, search.local), height, enough, height + 1, allowance, search)]
    trials = [_Trial(run, 0, np.empty((0, 3), np.int64), 0, search.work)][:0]
    while True:
        cell = cells[-1]
        if len(trials) == len(cells):
            trial = trials[-1]
            part = _deepest_part(trial)
            if part < 0 or trial.marks[_FAILED] or expired(search.budget):
                _conclude(cell, trials.pop())
            else:
                members = trial.order[trial.parts[part, _START] : trial.parts[part, _END]]
                inner = induced(cell.graph, members, search.local)
                cells.append(_open(inner, trial.parts[part, _HEIGHT], trial.marks[_FLOOR], trial.useless, 0, search))
        elif _goes_on(cell, search):
            if (cell.marks[_TRIES] or len(cells) == 1) and random_below(search.random, 100) < search.greedy_percent:
                _try_bottom_up(cell, search)
            else:
                trials.append(_new_trial(cell, len(cells) == 1, search))
        elif trials:
            _hand_up(cells.pop(), trials[-1])
        else:
            _permute(run, cell.best)
            return cell.marks[_HEIGHT]


@kernel
def _open(graph: Adjacency, height: int, enough: int, useless: int, allowance: int, search: CellSearch) -> _Cell:
    count, marks = len(graph.offsets) - 1, np.zeros(4, np.int64)
    size, best = count + len(graph.neighbours), in_sequence(count)
    search.work[0] += 1000 + 10 * size
    if len(graph.neighbours) == 2 * (count - 1):
        best, height = ranked_order(graph)
        marks[_BOUND] = height
    elif count <= _MOST_EXACT:
        outcome = least_depth(graph, height, enough, _EXACT_SETS, search.budget)
        search.work[0] += 1000 + 30 * count * outcome.sets_seen
        marks[_BOUND] = outcome.bound
        if len(outcome.order):
            best, height = outcome.order, tree_of(graph, outcome.order).height
    else:
        marks[_BOUND] = 1 + len(graph.neighbours) // (2 * count)
    marks[_HEIGHT] = marks[_PROMISE] = height
    return _Cell(graph, best, enough, useless, search.work[0] + max(allowance, search.effort * size), marks)


@kernel
def _goes_on(cell: _Cell, search: CellSearch) -> bool:
    height, promise, bound, tries = cell.marks[_HEIGHT], cell.marks[_PROMISE], cell.marks[_BOUND], cell.marks[_TRIES]
    if height <= max(cell.enough, bound) or expired(search.budget):
        return False
    # Another try is made only if the best so far came within about a seventh of being useful.
    is_near = promise - cell.useless < 1 + promise // 7 and bound < cell.useless
    return tries == 0 or (is_near and search.work[0] < cell.until)


@kernel
def _try_bottom_up(cell: _Cell, search: CellSearch) -> None:
    random = search.random
    weight, noise = 1 + random_below(random, 24), random_below(random, 32)
    order, work = bottom_up_order(cell.graph, weight, noise, cell.marks[_HEIGHT], random, search.budget)
    search.work[0] += work + 10 * (len(order) + len(cell.graph.neighbours))
    cell.marks[_TRIES] += 1
    _offer(cell, order, tree_of(cell.graph, order).height, cell.marks[_HEIGHT])


@kernel
def _new_trial(cell: _Cell, takes_ties: bool, search: CellSearch) -> _Trial:
    graph, size, height = cell.graph, len(cell.best) + len(cell.graph.neighbours), cell.marks[_HEIGHT]
    random, budget = search.random, search.budget
    is_good = height - cell.useless < 2 + height // 10 and search.effort > 0
    if is_good and random_below(random, 100) < _SHIFTED_PERCENT:
        separator, work = shifted_separator(graph, tree_of(graph, cell.best), random, budget)
    else:
        allowance = int((search.effort / 4 + search.bonus * size**0.5) * size)
        separator, work = fresh_separator(graph, allowance, random, budget)
    search.work[0] += work + 2000 + 20 * size
    cell.marks[_TRIES] += 1

    order, starts = _by_component(graph, cell.best, separator)
    heights, parts = tree_of(graph, order).heights, np.empty((len(starts) - 1, 3), np.int64)
    for part in range(len(parts)):
        parts[part, _START], parts[part, _END] = starts[part], starts[part + 1]
        parts[part, _HEIGHT] = heights[order[starts[part + 1] - 1]]
    marks = np.zeros(2, np.int64)
    marks[_FLOOR] = max(cell.enough - len(separator), 0)
    return _Trial(order, len(separator), parts, min(height + takes_ties, cell.useless) - len(separator), marks)


@kernel
def _by_component(graph: Adjacency, order: Int32Array, separator: Int32Array) -> tuple[Int32Array, Int64Array]:
    """Return the order with each component as a run in its old sequence, then the separator; and the runs' starts."""
    runs, part_of = in_sequence(len(order)), np.empty(len(order), np.int32)
    starts = sort_by_component(graph, separator, runs)
    for part in range(len(starts)):
        for vertex in runs[starts[part] : starts[part + 1] if part + 1 < len(starts) else len(runs)]:
            part_of[vertex] = part
    ends = starts.copy()
    for vertex in order:
        runs[ends[part_of[vertex]]] = vertex
        ends[part_of[vertex]] += 1
    return runs, starts


@kernel
def _deepest_part(trial: _Trial) -> int:
    """Return the deepest part, or -1 if none is higher than `marks[_FLOOR]`."""
    deepest, height = -1, trial.marks[_FLOOR]
    for part in range(len(trial.parts)):
        if trial.parts[part, _HEIGHT] > height:
            deepest, height = part, trial.parts[part, _HEIGHT]
    return deepest


@kernel
def _hand_up(cell: _Cell, trial: _Trial) -> None:
    part = _deepest_part(trial)
    _permute(trial.order[trial.parts[part, _START] : trial.parts[part, _END]], cell.best)
    trial.parts[part, _HEIGHT] = cell.marks[_HEIGHT]
    trial.marks[_FAILED] = cell.marks[_HEIGHT] >= trial.useless
    trial.marks[_FLOOR] = max(trial.marks[_FLOOR], cell.marks[_PROMISE if trial.marks[_FAILED] else _HEIGHT])


@kernel
def _conclude(cell: _Cell, trial: _Trial) -> None:
    height = 0
    for part in range(len(trial.parts)):
        height = max(height, trial.parts[part, _HEIGHT])
    cell.marks[_PROMISE] = min(cell.marks[_PROMISE], trial.separator_size + min(trial.marks[_FLOOR], height))
    if trial.separator_size + height <= cell.marks[_HEIGHT]:
        _offer(cell, trial.order, tree_of(cell.graph, trial.order).height, trial.useless + trial.separator_size)


@kernel
def _offer(cell: _Cell, order: Int32Array, height: int, useless: int) -> None:
    if height < max(cell.marks[_HEIGHT], useless):
        copy_into(order, cell.best)
        cell.marks[_HEIGHT], cell.marks[_PROMISE] = height, min(cell.marks[_PROMISE], height)


@kernel
def _permute(run: Int32Array, order: Int32Array) -> None:
    names = run.copy()
    for position in range(len(run)):
        run[position] = names[order[position]]
