"""Maximum Happy Vertices: extend the precolouring so that the most vertices share their colour with all neighbours."""

import numpy as np

from harness.errors import InvalidSolution
from harness.formats.graphs.numeric.dimacs import write_precoloured
from harness.formats.solutions import labelled_csv, python_objects
from harness.formats.solutions.number_column import read_column, write_column
from harness.formats.solutions.shortfalls import wrong_count
from harness.problems.problem import Problem
from solvers.compiler.arrays import BoolArray, Int64Array
from solvers.graph import Graph
from solvers.instance import FREE, Instance


def count_happy(instance: Instance, colours: object) -> int:
    graph, precolours = instance.graph, instance.precolours
    if not isinstance(colours, np.ndarray) or colours.dtype.kind not in "iu" or colours.ndim != 1:
        raise InvalidSolution("a colouring must be a flat array of integers")
    if len(colours) != graph.vertex_count:
        cause = f"there are {len(colours)} colours for {graph.vertex_count} vertices"
        raise wrong_count(len(colours), graph.vertex_count, cause)
    for vertex in np.flatnonzero((precolours != FREE) & (colours != precolours))[:1]:
        raise InvalidSolution(
            f"vertex {vertex + 1} is precoloured {precolours[vertex]}, but has colour {colours[vertex]}"
        )
    lowest = 0 if (precolours == 0).any() else 1
    for vertex in np.flatnonzero((colours < lowest) | (colours > instance.colour_count))[:1]:
        allowed = f"{lowest}..{instance.colour_count}"
        raise InvalidSolution(f"vertex {vertex + 1} has colour {colours[vertex]}, which is not in {allowed}")
    return int(happy_vertices(graph, colours).sum())


def happy_vertices(graph: Graph, colours: Int64Array) -> BoolArray:
    edges = graph.edges()
    happy = np.ones(graph.vertex_count, dtype=bool)
    happy[edges[colours[edges[:, 0]] != colours[edges[:, 1]]]] = False
    return happy


PROBLEM = Problem(
    name="mhv",
    goal="most happy vertices",
    maximise=True,
    instance_ending=".txt",
    layout="the number of happy vertices and then each vertex's colour, one number on each line",
    solution_ending=".sol",
    write_instance=write_precoloured,
    read_solution=lambda text, _instance: read_column(text),
    write_solution=lambda colours, _instance, happy: write_column(colours, happy),
    named=labelled_csv.COLOURING,
    objects=python_objects.COLOURING,
    check=count_happy,
    plain_solution=lambda instance: np.where(instance.precolours == FREE, instance.colour_count, instance.precolours),
    vertex_data="precolours",
)
