"""Compiles the harness's own kernels, by reading, checking and writing small files."""

import networkx as nx

from harness.formats.graphs.reading import read_instance
from harness.formats.text.files import Text
from harness.problems.problem import Problem
from harness.running.worker.speed_probe import probe_seconds
from solvers.graph import Graph
from solvers.instance import Instance
from solvers.registry import solve
from solvers.runtime.uncompiled import interpreting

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
    """With the writer. The solution is not worth compiling a solver for."""
    instance = Instance(Graph.from_networkx(nx.path_graph(4)))
    with interpreting():
        solution = solve(problem.name, instance, "auto").solution
    problem.write_solution(solution, instance, problem.check(instance, solution))
