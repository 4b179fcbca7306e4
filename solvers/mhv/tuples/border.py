"""The border: the uncoloured neighbours of the bag. Each is a P_H-vertex while the colours around it agree and a
U-vertex after that. Uncoloured vertices beyond the border are UK-vertices and weigh nothing.

A border vertex that the precolours alone doom is a U-vertex in every tuple. It is left out of the scores until it is
introduced, which changes no comparison.
"""

from solvers.compiler.arrays import Int32Array
from solvers.compiler.decorators import step
from solvers.graph import arcs
from solvers.mhv.model.precoloured import MIXED, NO_COLOUR, combine
from solvers.mhv.tuples.search import Border, TupleSearch, is_among, is_forgotten
from solvers.mhv.tuples.tuples import Weights, colour_of, label_of, weight_of


@step
def find_border(search: TupleSearch, bag: Int32Array, first_generation: int, centres: Int32Array) -> None:
    """Set `search.border` to the uncoloured neighbours of the centres, which are the whole bag or one vertex about to
    enter it. The bag must be indexed.
    """
    graph, border = search.problem.graph, search.border
    count = 0
    for centre in centres:
        for arc in arcs(graph, centre):
            vertex = graph.neighbours[arc]
            if search.problem.demands[vertex] == MIXED or is_forgotten(search, first_generation, vertex):
                continue
            if not is_among(search, bag, vertex) and not is_among(search, border.members[:count], vertex):
                search.slots[vertex], border.members[count] = count, vertex
                count += 1

    listed = kept = hopeful = 0
    for vertex in border.members[:count]:
        for arc in arcs(graph, vertex):
            border.slots[listed] = search.slots[graph.neighbours[arc]]
            listed += is_among(search, bag, graph.neighbours[arc])
        border.demands[kept], border.offsets[kept + 1], border.copies[kept] = search.problem.demands[vertex], listed, 1
        # With no colour around it but that of the one centre next to it, it is a P_H-vertex in every tuple.
        if border.demands[kept] == NO_COLOUR and listed - border.offsets[kept] == is_among(search, bag, centres[0]):
            hopeful += 1
        elif not _fold_into_twin(border, kept):
            kept += 1
        listed = border.offsets[kept]
    border.counts[0], border.counts[1] = kept, hopeful


@step
def _fold_into_twin(border: Border, member: int) -> bool:
    """Count the member as a copy of an earlier twin if its bucket holds one. A hub's neighbours are mostly twins."""
    start, end = border.offsets[member], border.offsets[member + 1]
    hashed = border.demands[member] + 1
    for index in range(start, end):
        hashed = (37 * hashed + border.slots[index] + 1) & 0xFFFFFF
    bucket = hashed & (len(border.buckets) - 1)
    twin = border.buckets[bucket]
    alike = twin < member and border.demands[twin] == border.demands[member]
    alike = alike and border.offsets[twin + 1] - border.offsets[twin] == end - start
    for index in range(end - start if alike else 0):
        alike &= border.slots[border.offsets[twin] + index] == border.slots[start + index]
    if alike:
        border.copies[twin] += 1
    else:
        border.buckets[bucket] = member
    return alike


@step
def colours_around(border: Border, member: int, cells: Int32Array) -> int:
    """Combine the colours and precolours around an uncoloured vertex."""
    seen = border.demands[member]
    for index in range(border.offsets[member], border.offsets[member + 1]):
        seen = combine(seen, colour_of(cells[border.slots[index]]))
        if seen == MIXED:
            break
    return seen


@step
def border_weight(weights: Weights, seen: int) -> int:
    return weights.u if seen == MIXED else weights.p_h


@step
def evaluate(weights: Weights, cells: Int32Array, happy: int, forgotten_count: int, border: Border) -> int:
    """Compute equation 4 from scratch. `border` must be that of the whole bag."""
    score = weights.h * happy + weights.u * (forgotten_count - happy) + weights.p_h * border.counts[1]
    for slot in range(len(cells)):
        score += weight_of(weights, label_of(cells[slot]))
    for member in range(border.counts[0]):
        score += border.copies[member] * border_weight(weights, colours_around(border, member, cells))
    return score
