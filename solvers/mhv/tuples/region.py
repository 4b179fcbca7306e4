"""The part of a subtree's graph that a heuristic merge can touch: the bag and the forgotten vertices near it."""

from typing import NamedTuple

import numpy as np

from solvers.compiler.arrays import Int32Array
from solvers.compiler.decorators import kernel, step
from solvers.graph import arcs, degree
from solvers.kernels.bags import copy_into
from solvers.mhv.model.precoloured import allows
from solvers.mhv.tuples.search import TupleSearch, index_vertices, is_among, is_forgotten
from solvers.mhv.tuples.tuples import P_U, H, U, colour_of, label_of, make_cell


class MergeRegion(NamedTuple):
    """Place p stands for `vertices[p]`. The bag comes first, and then the forgotten vertices by distance from it.

    The first `len(demands)` places are those whose labels can change. Each of them has all its coloured neighbours in
    the region, at the places `neighbours[offsets[p]:offsets[p + 1]]`.
    """

    vertices: Int32Array
    bag_size: int
    demands: Int32Array
    offsets: Int32Array
    neighbours: Int32Array


@kernel
def region_around(search: TupleSearch, bag: Int32Array, first_generation: int, reach: int) -> MergeRegion:
    """Return the region in which the labels of vertices up to `reach` edges from the bag can change."""
    graph = search.problem.graph
    index_vertices(search, bag)
    vertices = bag
    expanded = arc_count = 0
    for _ in range(reach + 1):
        room = 0
        for place in range(expanded, len(vertices)):
            room += degree(graph, vertices[place])
        larger = np.empty(len(vertices) + room, np.int32)
        copy_into(vertices, larger)
        count = _expand(search, first_generation, larger, expanded, len(vertices))
        expanded, vertices, arc_count = len(vertices), larger[:count], arc_count + room

    offsets = np.zeros(expanded + 1, np.int32)
    region = MergeRegion(vertices, len(bag), np.empty(expanded, np.int32), offsets, np.empty(arc_count, np.int32))
    _connect(search, region)
    return region


@step
def _expand(search: TupleSearch, first_generation: int, vertices: Int32Array, start: int, end: int) -> int:
    """Append the new forgotten neighbours of the places from `start` to `end`, and return the number of places."""
    graph = search.problem.graph
    count = end
    for place in range(start, end):
        for arc in arcs(graph, vertices[place]):
            vertex = graph.neighbours[arc]
            if is_forgotten(search, first_generation, vertex) and not is_among(search, vertices[:count], vertex):
                search.slots[vertex] = count
                vertices[count] = vertex
                count += 1
    return count


@step
def _connect(search: TupleSearch, region: MergeRegion) -> None:
    graph = search.problem.graph
    listed = 0
    for place in range(len(region.demands)):
        region.demands[place] = search.problem.demands[region.vertices[place]]
        for arc in arcs(graph, region.vertices[place]):
            if is_among(search, region.vertices, graph.neighbours[arc]):
                region.neighbours[listed] = search.slots[graph.neighbours[arc]]
                listed += 1
        region.offsets[place + 1] = listed


@step
def links(region: MergeRegion, place: int) -> range:
    """Return the positions in `region.neighbours` of the place's neighbours."""
    return range(region.offsets[place], region.offsets[place + 1])


@step
def relabel(region: MergeRegion, cells: Int32Array) -> None:
    """Make the labels true to the colours. In the bag, a vertex is an H-vertex afterwards only if it was before."""
    for place in range(len(region.demands)):
        colour = colour_of(cells[place])
        label = H if place >= region.bag_size or label_of(cells[place]) == H else P_U
        if not allows(region.demands[place], colour):
            label = U
        else:
            for link in links(region, place):
                if colour_of(cells[region.neighbours[link]]) != colour:
                    label = U
                    break
        cells[place] = make_cell(colour, label)


@step
def count_forgotten_happy(region: MergeRegion, cells: Int32Array) -> int:
    """Count the H-vertices among the forgotten vertices whose labels can change."""
    happy = 0
    for place in range(region.bag_size, len(region.demands)):
        happy += label_of(cells[place]) == H
    return happy
