"""Pictures of solutions. A problem's module has its name, a function `draw`, and says whether it NEEDS_EDGES."""

import importlib
from typing import NamedTuple

import plotly.graph_objects as go

from harness.formats.graphs.reading import read_instance
from harness.formats.text.files import Text
from harness.problems.problem import Problem
from harness.store.snapshots import Files
from solvers.graph import Graph
from solvers.instance import Instance


class Picture(NamedTuple):
    figure: go.Figure
    reading: str


def pictures_of(problem: Problem, files: Files, vertex_count: int) -> list[Picture]:
    """None if they take the edges, and the instance is not stored."""
    module = importlib.import_module(f"{__name__}.{problem.name}")
    if files.solution is None or (module.NEEDS_EDGES and files.instance is None):
        return []
    if module.NEEDS_EDGES and files.instance:
        instance = read_instance(Text("the stored instance", files.instance), problem.vertex_data).instance
    else:
        instance = Instance(Graph(vertex_count))
    solution, _ = problem.read_solution(Text("the stored solution", files.solution), instance)
    return list(module.draw(instance, solution))
