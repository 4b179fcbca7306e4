"""A nice decomposition with its bags written out, so that the same program runs on it."""

import numpy as np

from solvers.compiler.arrays import Int32Array, Int64Array, frozen
from solvers.compiler.decorators import kernel
from solvers.contract import Skipped
from solvers.decomposition import Bags
from solvers.kernels.forests import NONE
from solvers.kernels.nice_decompositions import FORGET, INTRODUCE, JOIN, LEAF, MAX_STACK, NiceDecomposition, Rooted


def nice_tree(nice: NiceDecomposition, memory_bytes: float) -> Rooted:
    """Write out the bags, except the last ones that only empty the root's bag, which are of no use to a second pass."""
    count = int(np.flatnonzero(nice.kinds != FORGET)[-1]) + 1
    offsets, parents = _shape(NiceDecomposition(nice.kinds[:count], nice.vertices[:count]))
    if 8 * offsets[-1] > memory_bytes:
        raise Skipped(f"the nice decomposition's {count:,} bags cannot fit in {memory_bytes / 2**20:,.0f} MB")
    members = _members(nice, offsets)
    bags = Bags(frozen(offsets), frozen(members))
    return Rooted(bags, np.arange(count, dtype=np.int32), parents)


@kernel
def _shape(nice: NiceDecomposition) -> tuple[Int64Array, Int32Array]:
    """Return the bags' offsets and parents. A node follows its last child, and a join's other child is on the stack."""
    count = len(nice.kinds)
    offsets, parents = np.zeros(count + 1, np.int64), np.full(count, NONE, np.int32)
    waiting, depth, size = np.empty(MAX_STACK + 1, np.int64), 0, 0
    for node in range(count):
        kind = nice.kinds[node]
        if kind == LEAF:
            waiting[depth], depth, size = node - 1, depth + 1, 0
        else:
            parents[node - 1], size = node, size + int(kind == INTRODUCE) - int(kind == FORGET)
        if kind == JOIN:
            depth -= 1
            parents[waiting[depth]] = node
        offsets[node + 1] = offsets[node] + size
    return offsets, parents


@kernel
def _members(nice: NiceDecomposition, offsets: Int64Array) -> Int32Array:
    members = np.empty(offsets[-1], np.int32)
    for node in range(len(offsets) - 1):
        kind, end = nice.kinds[node], offsets[node]
        if kind != LEAF:
            for vertex in members[offsets[node - 1] : offsets[node]]:
                if kind != FORGET or vertex != nice.vertices[node]:
                    members[end], end = vertex, end + 1
        if kind == INTRODUCE:
            members[end] = nice.vertices[node]
    return members
