"""Treedepth: a shallow forest on the vertices, in which each edge joins a vertex to one of its ancestors.

Depth counts vertices. The check is linear: with the forest numbered in preorder, each subtree is a range of numbers.
"""

from functools import partial

import numpy as np

from harness.errors import InvalidSolution
from harness.formats.graphs.numeric.dimacs import write_graph
from harness.formats.solutions import labelled_csv, python_objects
from harness.formats.solutions.number_column import read_column, write_column
from harness.formats.solutions.shortfalls import wrong_count
from harness.problems.problem import Problem
from solvers.compiler.arrays import Int64Array
from solvers.compiler.decorators import kernel
from solvers.instance import Instance

ROOT = -1


def checked_depth(instance: Instance, parents: object) -> int:
    count = instance.graph.vertex_count
    if not isinstance(parents, np.ndarray) or parents.dtype.kind not in "iu" or parents.ndim != 1:
        raise InvalidSolution("a forest must be a flat array of integers")
    if len(parents) != count:
        raise wrong_count(len(parents), count, f"there are {len(parents)} parents for {count} vertices")
    for vertex in np.flatnonzero((parents < ROOT) | (parents >= count))[:1]:
        raise InvalidSolution(f"vertex {vertex + 1} has the parent {int(parents[vertex]) + 1}, which is not a vertex")
    depths, firsts, sizes = survey(np.array(parents, np.int64))
    for vertex in np.flatnonzero(depths == 0)[:1]:
        raise InvalidSolution(f"not a forest: the parents of vertex {vertex + 1} lead into a cycle")
    edges = instance.graph.edges()
    one, other = edges.T
    apart = (firsts[one] >= firsts[other] + sizes[other]) | (firsts[other] >= firsts[one] + sizes[one])
    for tail, head in edges[apart][:1]:
        raise InvalidSolution(f"neither end of the edge {tail + 1} {head + 1} is an ancestor of the other")
    return int(depths.max(initial=0))


@kernel
def survey(parents: Int64Array) -> tuple[Int64Array, Int64Array, Int64Array]:
    """Return each vertex's depth (0 if no root lies above it), its number in preorder, and its subtree's size."""
    count = len(parents)
    waiting, upwards, sizes = np.zeros(count, np.int64), np.empty(count, np.int64), np.full(count, 1, np.int64)
    for parent in parents:
        if parent != ROOT:
            waiting[parent] += 1
    listed = 0
    for start in range(count):
        vertex = start
        while vertex != ROOT and waiting[vertex] == 0:
            upwards[listed], waiting[vertex], parent = vertex, -1, parents[vertex]
            listed += 1
            if parent != ROOT:
                sizes[parent] += sizes[vertex]
                waiting[parent] -= 1
            vertex = parent

    depths, firsts, free = np.zeros(count, np.int64), np.zeros(count, np.int64), np.zeros(count + 1, np.int64)
    for index in range(listed - 1, -1, -1):
        vertex = upwards[index]
        parent = parents[vertex]
        if parent == ROOT or depths[parent]:
            depths[vertex] = 1 if parent == ROOT else depths[parent] + 1
            # The spare last entry serves the roots.
            firsts[vertex], free[vertex] = free[parent], free[parent] + 1
            free[parent] += sizes[vertex]
    return depths, firsts, sizes


PROBLEM = Problem(
    name="treedepth",
    goal="least depth",
    maximise=False,
    instance_ending=".gr",
    layout="the depth and then each vertex's parent or 0, one number on each line",
    solution_ending=".tree",
    write_instance=partial(write_graph, word="tdp"),
    read_solution=lambda text, _instance: read_column(text, counted_from=1),
    write_solution=lambda parents, _instance, depth: write_column(parents, depth, counted_from=1),
    named=labelled_csv.FOREST,
    objects=python_objects.FOREST,
    check=checked_depth,
    plain_solution=lambda instance: np.arange(instance.graph.vertex_count, dtype=np.int32) + ROOT,
)
