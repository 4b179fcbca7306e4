"""Compiles the harness's own kernels, by reading, checking and writing small files."""

from harness.formats.graphs.reading import read_instance
from harness.formats.text.files import Text
from harness.problems.problem import Problem
from harness.running.worker.speed_probe import probe_seconds
from solvers.graph import Graph
from solvers.instance import Instance

_FILES = {
    "pace": b"p tw 3 2\n1 2\n2 3\n",
    "metis": b"3 2\n2\n1 3\n2\n",
    "edges": b"10 20\n20 30\n",
    "csv": b"source,target\n1,2\n2,3\n",
    "graph6": b"Bg\n",
    "sparse6": b":Bd\n",
}


def warm_up_readers() -> None:
    probe_seconds()
    for name, data in _FILES.items():
        read_instance(Text(name, data), input_format=name)


def warm_up_checker(problem: Problem) -> None:
    """Compile the problem's checker, and its writer of solutions."""
    assert problem.plain_solution
    instance = Instance(Graph(3, [(0, 1), (1, 2)]))
    solution = problem.plain_solution(instance)
    problem.write_solution(solution, instance, problem.check(instance, solution))
