"""The best set of vertices to switch to one colour, by one minimum cut (Kohli, Kumar and Torr 2007).

A wish is a gain if it is granted once all its members switch, and a loss if it is lost once any does. It can be both.
All wishes weigh the same, so the maximum flow is a maximum matching of gains with losses that share a member, and no
network has to be built. The members reached from the unmatched gains are the smallest best set. Those reached from
the unmatched losses are what the largest best set leaves out.

Each unmatched wish starts one breadth-first search. One that fails has found part of the cut, which no later search
enters again. The worst case is O(flow x size), but the searches stay short while unmatched wishes are plentiful.
"""

from typing import NamedTuple

import numpy as np

from solvers.budget import Budget, expired
from solvers.compiler.arrays import BoolArray, Int32Array
from solvers.compiler.decorators import kernel, step
from solvers.graph import arcs
from solvers.mhv.model.wishes import Wishes

_UNMATCHED, _UNINVOLVED = -1, -2  # In place of a mate: the wish has none yet, or does not have that role.
_UNSEEN, _CUT_OFF, _IMMOVABLE = -1, 2**31 - 2, 2**31 - 1  # A search skips stamps from its own number up.


class Move(NamedTuple):
    """The caller says, by `set_roles`, what each wish is and whether each vertex may switch; `choose` sets `switches`.

    The searches start from the wishes of one role, the sources, and end at those of the other. `mates[role, wish]`
    is the wish that it is matched with in that role. A vertex or source is stamped with the search that last saw it.
    """

    largest: BoolArray
    mates: Int32Array
    vertex_stamps: Int32Array
    source_stamps: Int32Array
    parents: Int32Array
    queue: Int32Array
    switches: BoolArray


_SOURCE, _TARGET = range(2)  # The rows of `Move.mates`.


@kernel
def new_move(count: int) -> Move:
    stamps, queue = np.empty(count, np.int32), np.empty(count, np.int32)
    flag, switches = np.zeros(1, np.bool_), np.zeros(count, np.bool_)
    return Move(flag, np.empty((2, count), np.int32), stamps, np.empty(count, np.int32), queue.copy(), queue, switches)


@step
def set_roles(move: Move, vertex: int, movable: bool, is_gain: bool, is_loss: bool) -> None:
    """Set up a vertex and its wish, after `largest[0]` is set. A wish in both roles starts matched with itself."""
    is_source, is_target = (is_loss, is_gain) if move.largest[0] else (is_gain, is_loss)
    move.mates[_SOURCE, vertex] = _UNINVOLVED if not is_source else vertex if is_target else _UNMATCHED
    move.mates[_TARGET, vertex] = _UNINVOLVED if not is_target else vertex if is_source else _UNMATCHED
    move.vertex_stamps[vertex] = _UNSEEN if movable else _IMMOVABLE
    move.source_stamps[vertex] = _UNSEEN


@step
def choose(wishes: Wishes, move: Move, budget: Budget) -> int:
    """Set `switches`, and return how many vertices do. None does if the budget runs out."""
    work = 0
    for source in range(len(move.switches)):
        if move.mates[_SOURCE, source] == _UNMATCHED:
            work += _augment_from(wishes, move, source)
            if work > 1000:
                work = 0
                if expired(budget):
                    return 0
    count = 0
    for vertex in range(len(move.switches)):
        stamp = move.vertex_stamps[vertex]
        move.switches[vertex] = stamp < _CUT_OFF if move.largest[0] else stamp == _CUT_OFF
        count += move.switches[vertex]
    return count


@step
def _augment_from(wishes: Wishes, move: Move, root: int) -> int:
    """Match the root, or else cut off all that it reaches. Return the number of sources seen."""
    target_mates, stamps = move.mates[_TARGET], move.vertex_stamps
    move.queue[0], move.source_stamps[root] = root, root
    done, seen = 0, 1
    while done < seen:
        source = move.queue[done]
        done += 1
        for arc in arcs(wishes.members, source):
            vertex = wishes.members.neighbours[arc]
            if stamps[vertex] >= root:
                continue
            stamps[vertex] = root
            for onward in arcs(wishes.of_vertex, vertex):
                target = wishes.of_vertex.neighbours[onward]
                mate = target_mates[target]
                if mate == _UNMATCHED:
                    _flip_path(move, source, target)
                    return seen
                if mate != _UNINVOLVED and move.source_stamps[mate] < root:
                    move.source_stamps[mate], move.parents[mate], move.queue[seen] = root, source, mate
                    seen += 1

    for source in move.queue[:seen]:
        move.source_stamps[source] = _CUT_OFF
        for arc in arcs(wishes.members, source):
            vertex = wishes.members.neighbours[arc]
            stamps[vertex] = max(stamps[vertex], _CUT_OFF)
    return seen


@step
def _flip_path(move: Move, source: int, target: int) -> None:
    while target != _UNMATCHED:
        released = move.mates[_SOURCE, source]
        move.mates[_SOURCE, source], move.mates[_TARGET, target] = target, source
        source, target = move.parents[source], released
