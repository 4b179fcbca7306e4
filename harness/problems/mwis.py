"""Maximum weight independent set: the heaviest set of vertices of which no two are adjacent."""

import numpy as np

from harness.errors import InvalidSolution
from harness.formats.graphs.numeric.dimacs import write_weighted
from harness.formats.solutions import labelled_csv, python_objects
from harness.formats.solutions.number_column import read_column, write_column
from harness.formats.solutions.vertex_lines import (
    is_indicator,
    read_indicator,
    read_vertices,
    write_indicator,
    write_vertices,
)
from harness.problems.answers import STANDARD
from harness.problems.problem import Problem, SolutionForm
from solvers.instance import Instance


def checked_weight(instance: Instance, chosen: object) -> int:
    graph = instance.graph
    if not isinstance(chosen, np.ndarray) or chosen.dtype.kind not in "iu" or chosen.ndim != 1:
        raise InvalidSolution("an independent set must be a flat array of integers")
    for vertex in chosen[(chosen < 0) | (chosen >= graph.vertex_count)][:1].tolist():
        raise InvalidSolution(f"vertex {vertex + 1} is chosen, but not in the graph")
    times = np.bincount(chosen.astype(np.int64), minlength=graph.vertex_count)
    for vertex in np.flatnonzero(times > 1)[:1]:
        raise InvalidSolution(f"vertex {vertex + 1} is chosen twice")
    edges, is_chosen = graph.edges(), times > 0
    for one, other in edges[is_chosen[edges[:, 0]] & is_chosen[edges[:, 1]]][:1]:
        raise InvalidSolution(f"both ends of the edge {one + 1} {other + 1} are chosen")
    return int(instance.weights[is_chosen].sum())


PROBLEM = Problem(
    name="mwis",
    goal="heaviest independent set",
    maximise=True,
    instance_ending=".dimacs",
    layout="the total weight and then the chosen vertices, one number on each line",
    solution_ending=".sol",
    write_instance=write_weighted,
    read_solution=lambda text, _instance: read_column(text, counted_from=1),
    write_solution=lambda chosen, _instance, weight: write_column(np.sort(chosen), weight, counted_from=1),
    named=labelled_csv.VERTEX_SET,
    objects=python_objects.VERTEX_SET,
    check=checked_weight,
    plain_solution=lambda _instance: np.empty(0, np.int32),
    vertex_data="weights",
    open_ended=(STANDARD,),
    other_forms=(
        SolutionForm(
            "indicator",
            (),
            lambda chosen, instance, _: write_indicator(chosen, instance.graph.vertex_count),
            lambda text, instance, _: read_indicator(text, instance.graph.vertex_count),
            lambda text, instance: is_indicator(text, instance.graph.vertex_count),
        ),
        SolutionForm(
            "list",
            (),
            lambda chosen, _, labels: write_vertices(np.sort(chosen), labels),
            lambda text, _, labels: read_vertices(text, labels),
        ),
    ),
)
