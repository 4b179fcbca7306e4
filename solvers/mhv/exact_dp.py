"""The exact dynamic program of Agrawal et al. (2020), as section 4 of Carpentier, Jooken and Goedgebeur gives it.

A node's table has an entry for every way to colour its bag and to promise some of the bag happy: up to (2k)^(w+1).
It departs from the paper in three ways, none of which changes a value. The set S*, which only eases the proofs, is
not added to the bags. A happy vertex is counted when it is forgotten, so joins have nothing to subtract. And the
second introduce case asks whether H_j meets N(v), where the paper prints a set difference.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from solvers.budget import Budget, expired
from solvers.compiler.arrays import Int32Array, Int64Array
from solvers.compiler.decorators import kernel, step
from solvers.contract import Progress, Skipped, solver
from solvers.decomposition import TreeDecomposition
from solvers.graph import has_edge
from solvers.instance import FREE, Instance
from solvers.kernels.bags import slot_for, with_vertex, without_slot
from solvers.kernels.nice_decompositions import FORGET, INTRODUCE, JOIN, LEAF, MAX_STACK, NiceDecomposition, make_nice
from solvers.mhv.model.precoloured import NO_COLOUR, Colouring, Precoloured, allows, colours_for, combine, precoloured
from solvers.mhv.reduction.parts import DpParameters, reducible
from solvers.runtime.dp_parameters import decomposition_for

_IMPOSSIBLE = -1  # The entry of a state whose promises cannot be kept.
_ENTRY_BYTES = 4  # An entry is an int32.
_CLOCK_MASK = (1 << 14) - 1  # The clock is read once in 16,384 entries, which costs next to nothing.


class Table(NamedTuple):
    """An entry's index has one digit for each vertex of the ascending bag, the first the least significant.

    The digit is twice the colour (counted from the vertex's first allowed one), plus 1 for a promise to be happy.
    The entry is the most happy vertices among the forgotten ones.
    """

    bag: Int32Array
    entries: Int32Array


@solver("mhv", "exact-dp")
@reducible(anytime=False)
def exact_dp(instance: Instance, parameters: DpParameters, seed: int, budget: Budget) -> Iterator[Progress[Colouring]]:
    """Full tables over a nice tree decomposition: exact, for small widths."""
    problem = precoloured(instance)
    decomposition = decomposition_for(instance, parameters, budget)
    # One table is usually enough to rule a run out, and spares it a nice decomposition that may be huge itself.
    _require_memory(largest := _log_of_largest_table(problem, decomposition), decomposition.width, budget)
    nice = make_nice(instance.graph, decomposition, budget)
    if nice is None:
        return
    _require_memory(math.log10(held := _most_entries_held(problem, nice)), decomposition.width, budget)
    colours, happy = _solve(problem, nice, budget)
    if happy >= 0:
        metrics = {"largest_table": round(10**largest), "most_entries_held": held, "nice_nodes": len(nice.kinds)}
        yield Progress(problem.palette[colours], happy, bound=happy, metrics=metrics)


def _require_memory(log_entries: float, width: int, budget: Budget) -> None:
    log_megabytes, limit = log_entries + math.log10(_ENTRY_BYTES / 2**20), budget.memory_bytes / 2**20
    if log_megabytes > math.log10(limit):
        unit = min(int(max(log_megabytes - 1, 0) // 3), 2)
        needed = f"{10 ** (min(log_megabytes, 9) - 3 * unit):,.0f} {'MGT'[unit]}B"
        raise Skipped(f"at width {width} the tables need at least {needed} of memory, and the limit is {limit:,.0f} MB")


def _log_of_largest_table(problem: Precoloured, decomposition: TreeDecomposition) -> float:
    offsets, vertices = decomposition.bags
    free_before = np.concatenate(([0], np.cumsum(problem.fixed[vertices] == FREE)))
    logs = np.diff(offsets) * math.log10(2) + np.diff(free_before[offsets]) * math.log10(len(problem.palette))
    return float(logs.max(initial=0))


@kernel
def _most_entries_held(problem: Precoloured, nice: NiceDecomposition) -> float:
    """Return the most entries that the tables on the stack and the stored choices ever hold at once."""
    sizes = np.empty(MAX_STACK, np.float64)
    top, held, peak = -1, 0.0, 1.0
    for node in range(len(nice.kinds)):
        if nice.kinds[node] == LEAF:
            top += 1
            sizes[top] = 1
            held += 1
        elif nice.kinds[node] == JOIN:
            held -= sizes[top]
            top -= 1
        else:
            child, radix = sizes[top], _radix(problem, nice.vertices[node])
            sizes[top] = child * radix if nice.kinds[node] == INTRODUCE else child / radix
            held += sizes[top] if nice.kinds[node] == INTRODUCE else 2 * sizes[top]
            peak = max(peak, held)
            held -= child
    return peak


@kernel
def _solve(problem: Precoloured, nice: NiceDecomposition, budget: Budget) -> tuple[Int32Array, int]:
    """Return an optimal colouring and its number of happy vertices, which is -1 if the budget ran out."""
    empty = np.empty(0, np.int32)
    stack = [Table(empty, empty)]
    choices = [empty for _ in range(len(problem.fixed))]
    strides = np.zeros(len(nice.kinds), np.int64)
    for node in range(len(nice.kinds)):
        kind, vertex = nice.kinds[node], nice.vertices[node]
        if kind == LEAF:
            stack.append(Table(empty, np.zeros(1, np.int32)))
        elif kind == JOIN:
            _join(stack[-2].entries, stack[-1].entries)
            stack.pop()
        else:
            child = stack.pop()
            slot = slot_for(child.bag, vertex)
            strides[node] = _stride(problem, child.bag, slot)
            if kind == INTRODUCE:
                entries = _introduce(problem, child, vertex, strides[node], budget)
                stack.append(Table(with_vertex(child.bag, slot, vertex), entries))
            else:
                entries, choices[vertex] = _forget(child.entries, _radix(problem, vertex), strides[node], budget)
                stack.append(Table(without_slot(child.bag, slot), entries))
        if expired(budget):
            return empty, -1
    return _trace_back(problem, nice, strides, choices), stack[-1].entries[0]


@kernel
def _introduce(problem: Precoloured, child: Table, vertex: int, stride: int, budget: Budget) -> Int32Array:
    """Equation 1: an entry carries over unless the new vertex breaks a promise, its own or a neighbour's."""
    # For each neighbour in the bag: its digit's stride, its digit's radix, and its first colour.
    neighbours = np.empty((len(child.bag), 3), np.int64)
    count = 0
    for slot, other in enumerate(child.bag):
        if has_edge(problem.graph, vertex, other):
            neighbours[count, 0], neighbours[count, 1] = _stride(problem, child.bag, slot), _radix(problem, other)
            neighbours[count, 2] = colours_for(problem, other).start
            count += 1

    colours = colours_for(problem, vertex)
    entries = np.empty(len(child.entries) * 2 * len(colours), np.int32)
    for high in range(len(child.entries) // stride):
        for low in range(stride):
            index = high * stride + low
            if index & _CLOCK_MASK == _CLOCK_MASK and expired(budget):
                return entries
            value = child.entries[index]
            seen, promised = problem.demands[vertex], NO_COLOUR
            for neighbour in range(count if value != _IMPOSSIBLE else 0):
                digit = index // neighbours[neighbour, 0] % neighbours[neighbour, 1]
                seen = combine(seen, neighbours[neighbour, 2] + (digit >> 1))
                if digit & 1:
                    promised = combine(promised, neighbours[neighbour, 2] + (digit >> 1))
            target = high * stride * 2 * len(colours) + low
            for colour in colours:
                entries[target] = value if allows(promised, colour) else _IMPOSSIBLE
                entries[target + stride] = value if allows(seen, colour) else _IMPOSSIBLE
                target += 2 * stride
    return entries


@kernel
def _forget(child: Int32Array, radix: int, stride: int, budget: Budget) -> tuple[Int32Array, Int32Array]:
    """Return the best entries over the forgotten vertex's digit, and the digits that attain them (equation 2)."""
    entries = np.empty(len(child) // radix, np.int32)
    choices = np.empty(len(entries), np.int32)
    for high in range(len(entries) // stride):
        for low in range(stride):
            index = high * stride + low
            if index & _CLOCK_MASK == _CLOCK_MASK and expired(budget):
                return entries, choices
            best, choice = _IMPOSSIBLE, 0
            for digit in range(radix):
                value = child[(high * radix + digit) * stride + low]
                if value != _IMPOSSIBLE and value + (digit & 1) > best:
                    best, choice = value + (digit & 1), digit
            entries[index], choices[index] = best, choice
    return entries, choices


@step
def _join(entries: Int32Array, others: Int32Array) -> None:
    """Add the other table to this one (equation 3)."""
    for index in range(len(entries)):
        possible = min(entries[index], others[index]) != _IMPOSSIBLE
        entries[index] = entries[index] + others[index] if possible else _IMPOSSIBLE


@kernel
def _trace_back(
    problem: Precoloured, nice: NiceDecomposition, strides: Int64Array, choices: list[Int32Array]
) -> Int32Array:
    """Undo the nodes from the root down, following the index of the entry that led to the optimum."""
    colours = np.empty(len(problem.fixed), np.int32)
    indices = np.zeros(MAX_STACK, np.int64)
    top = 0
    for node in range(len(nice.kinds) - 1, -1, -1):
        kind, vertex, stride, index = nice.kinds[node], nice.vertices[node], strides[node], indices[top]
        if kind == LEAF:
            top -= 1
        elif kind == JOIN:
            top += 1
            indices[top] = index
        elif kind == FORGET:
            digit = choices[vertex][index]
            colours[vertex] = colours_for(problem, vertex).start + (digit >> 1)
            indices[top] = (index // stride * _radix(problem, vertex) + digit) * stride + index % stride
        else:
            indices[top] = index // (stride * _radix(problem, vertex)) * stride + index % stride
    return colours


@step
def _radix(problem: Precoloured, vertex: int) -> int:
    return 2 * len(colours_for(problem, vertex))


@step
def _stride(problem: Precoloured, bag: Int32Array, slot: int) -> int:
    stride = 1
    for earlier in range(slot):
        stride *= _radix(problem, bag[earlier])
    return stride
