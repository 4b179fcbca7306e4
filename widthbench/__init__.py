"""widthbench from Python, on networkx's graphs with any labels. The names in `__all__` are the stable interface.

Bad arguments and files raise ValueError.
"""

import sys
import warnings
from collections.abc import Hashable
from contextlib import AbstractContextManager
from dataclasses import dataclass
from os import PathLike
from typing import TYPE_CHECKING, Any

from widthbench._base.namesakes import OURS
from widthbench._base.problem import Problem
from widthbench._platform import refusal

if TYPE_CHECKING:
    import networkx as nx
    import pandas as pd

__all__ = ["Problem", "Result", "elimination_order", "read_graph", "report", "results", "solve", "treewidth", "verify"]


@dataclass(frozen=True, kw_only=True)
class Result:
    """A checked solution in the graph's own labels. The bound on the optimum is the solver's claim."""

    solution: Any
    value: int
    bound: int | None

    @property
    def optimal(self) -> bool:
        return self.value == self.bound


def report(**numbers: float) -> None:
    """Report your solver's `value` and `bound` so far, and any metrics, by printing a line to stderr."""
    print("c widthbench", *(f"{name}={number + 0}" for name, number in numbers.items()), file=sys.stderr, flush=True)


def read_graph(
    path: str | PathLike[str],
    problem: str | None = None,
    *,
    values: str | PathLike[str] | None = None,
    input_format: str | None = None,
    graph: str = "primal",
) -> "nx.Graph[Any]":
    """Read the graph of a file in any format, with the attribute `colour` or `weight` if the problem takes one.

    `values` is a second file, of precolours or weights. `graph` is the one that a formula, a model or a hypergraph
    stands for: primal, incidence or dual. What was dropped or assumed comes as a warning.
    """
    with _our_modules():
        from harness import python_api

        network, notes = python_api.read_graph(path, problem, values, input_format, graph)
    for note in notes:
        warnings.warn(note, stacklevel=2)
    return network


def solve(
    problem: str, graph: "nx.Graph[Any]", solver: str = "auto", *, time_limit: float = 10, seed: int = 1
) -> Result:
    """Run a built-in solver, named by its SPEC, in this process. Compiling does not count towards the seconds.

    Raises TimeoutError if it has no answer in time, and RuntimeError if it cannot run on this graph.
    """
    with _our_modules():
        from harness import python_api

        solution, value, bound = python_api.solve(problem, graph, solver, time_limit, seed)
    return Result(solution=solution, value=value, bound=bound)


def treewidth(
    graph: "nx.Graph[Any]", solver: str = "auto", *, time_limit: float = 10, seed: int = 1, start: Hashable = None
) -> "tuple[int, nx.Graph[frozenset[Any]]]":
    """Return a width and a tree of bags, as networkx's heuristics do. An ordering heuristic begins at `start`."""
    with _our_modules():
        from harness import python_api

        tree, width, _ = python_api.solve("treewidth", graph, solver, time_limit, seed, start)
    return width, tree


def elimination_order(
    graph: "nx.Graph[Any]", solver: str = "auto", *, time_limit: float = 10, seed: int = 1
) -> list[Any]:
    """Return all nodes, the first to eliminate first, in an order that is no wider than what `treewidth` finds."""
    with _our_modules():
        from harness import python_api

        return python_api.elimination_order(graph, solver, time_limit, seed)


def verify(problem: str, graph: "nx.Graph[Any]", solution: Any) -> int:
    """Return the value of a solution, or raise a ValueError that says what is wrong with it."""
    with _our_modules():
        from harness import python_api

        return python_api.verify(problem, graph, solution)


def results(db: str | PathLike[str] = "widthbench.duckdb") -> "pd.DataFrame":
    """Return the store's view `results`, after waiting if a run is writing."""
    with _our_modules():
        from harness import python_api

        return python_api.results(db)


def _our_modules() -> AbstractContextManager[None]:
    if reason := refusal():
        raise RuntimeError(reason)
    return OURS.in_use()
