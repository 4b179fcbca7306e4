"""Pictures of solutions. A problem's module has its name, a function `draw`, and says whether it NEEDS_EDGES."""

import importlib
from collections.abc import Iterable
from decimal import Decimal
from typing import Any, NamedTuple, SupportsIndex

import plotly.graph_objects as go

from harness.display.charts.frame import plain, shortened
from harness.formats.graphs.reading import read_instance
from harness.formats.text.files import Text
from harness.formats.text.labels import Naming
from harness.problems.problem import Problem
from harness.store.details import Files
from solvers.graph import Graph
from solvers.instance import Instance

_LONGEST_PRINTED_NAME = 16


class Picture(NamedTuple):
    figure: go.Figure
    reading: str


class Names(NamedTuple):
    """This gives the instance's own labels and weights, escaped for a chart."""

    naming: Naming

    def vertex(self, number: SupportsIndex) -> str:
        return plain(self.naming.vertices.labels[number])

    def printed(self, vertices: Iterable[SupportsIndex]) -> list[str]:
        """Return the vertices' labels, shortened to fit into a drawing."""
        return [shortened(str(self.naming.vertices.labels[vertex]), _LONGEST_PRINTED_NAME) for vertex in vertices]

    def colour(self, number: int) -> str:
        return plain(self.naming.colours.labels[number - 1] if self.naming.colours else number)

    def weight(self, scaled: SupportsIndex) -> str:
        return f"{Decimal(int(scaled)) / self.naming.weight_scale:,f}"


def naming_of(files: Files, vertex_count: int) -> Naming:
    return Naming.from_json(files.labels, vertex_count) if files.labels else Naming.by_number(vertex_count)


def stored_solution(problem: Problem, files: Files, vertex_count: int) -> Any:
    return problem.read_solution(Text("the stored solution", files.solution or b""), Instance(Graph(vertex_count)))[0]


def pictures_of(problem: Problem, files: Files, vertex_count: int) -> list[Picture]:
    """Draw the solution. The list is empty if that needs the edges and the store lacks the instance."""
    module = importlib.import_module(f"{__name__}.{problem.name}")
    if files.solution is None or (module.NEEDS_EDGES and files.instance is None):
        return []
    if module.NEEDS_EDGES and files.instance:
        instance = read_instance(Text("the stored instance", files.instance), problem.vertex_data).instance
    else:
        instance = Instance(Graph(vertex_count))
    solution = stored_solution(problem, files, vertex_count)
    return list(module.draw(instance, solution, Names(naming_of(files, vertex_count))))
