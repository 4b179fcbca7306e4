"""What the functions of the package `widthbench` do."""

import operator
from collections.abc import Callable, Hashable
from concurrent.futures import ThreadPoolExecutor
from contextvars import ContextVar
from functools import wraps
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, ParamSpec, TypeVar

import networkx as nx

from harness.errors import InvalidSolution, UsageError
from harness.formats.graphs.networkx_graphs import Network, as_networkx
from harness.formats.graphs.reading import read_instance
from harness.formats.solutions.elimination_order import order_of
from harness.formats.text.files import read_text
from harness.formats.text.labels import Labels, Naming
from harness.limits import MOST_SEED
from harness.problems.catalogue import problem_named
from harness.problems.problem import Problem
from harness.running.first_call import solve_soon, without_waiting
from harness.suites.entrants.kinds import BuiltIn
from solvers.budget import Budget
from solvers.contract import Contradiction, Skipped
from solvers.specs import SpecError

if TYPE_CHECKING:
    import pandas as pd

_Path = str | PathLike[str]
_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")
_STOP: ContextVar[Budget] = ContextVar("stop")


def _as_library(function: Callable[_Arguments, _Result]) -> Callable[_Arguments, _Result]:
    """Run the function in another thread, and turn our own exceptions into Python's.

    numba runs Python code to hand over a kernel's result, and crashes if that raises, as it does after Ctrl-C. Only the
    main thread handles signals, so that one just waits, and tells the solver to stop when it is interrupted.
    """

    @wraps(function)
    def call(*arguments: _Arguments.args, **named: _Arguments.kwargs) -> _Result:
        stop = Budget.start()

        def work() -> _Result:
            _STOP.set(stop)
            with without_waiting():
                return function(*arguments, **named)

        with ThreadPoolExecutor(1) as helper:
            try:
                return helper.submit(work).result()
            except (UsageError, SpecError) as fault:
                raise ValueError(str(fault)) from None
            except (Skipped, Contradiction) as reason:
                raise RuntimeError(str(reason)) from None
            finally:
                stop.stop()

    return call


@_as_library
def read_graph(
    path: _Path, problem: str | None, values: _Path | None, input_format: str | None, graph: str
) -> "tuple[nx.Graph[Any], tuple[str, ...]]":
    kind = problem_named(problem).vertex_data if problem else None
    if values and not kind:
        raise ValueError("a file of values needs a problem that has precolours or weights")
    loaded = read_instance(
        read_text(Path(path)), kind, input_format, read_text(Path(values)) if values else None, graph
    )
    return as_networkx(loaded.instance, loaded.naming), loaded.notes


@_as_library
def solve(
    problem_name: str, graph: "nx.Graph[Any]", solver: str, time_limit: float, seed: int, start: Hashable = None
) -> tuple[Any, int, int | None]:
    problem = problem_named(problem_name)
    network = Network(graph, problem.vertex_data)
    if start is not None and start not in graph:
        raise ValueError(f"the graph has no node {start!r} to start at")
    settings = {} if start is None else {"start": network.nodes.index(start) + 1}
    solution, value, bound = _solved(problem, network, solver, time_limit, seed, settings)
    return problem.objects.relabelled(problem.objects.write(solution), network.outwards), value, bound


@_as_library
def elimination_order(graph: "nx.Graph[Any]", solver: str, time_limit: float, seed: int) -> list[Any]:
    network = Network(graph, None)
    decomposition, _, _ = _solved(problem_named("treewidth"), network, solver, time_limit, seed, {})
    return [network.nodes[vertex] for vertex in order_of(decomposition).tolist()]


def _solved(
    problem: Problem, network: Network, solver: str, time_limit: float, seed: int, settings: dict[str, int]
) -> tuple[Any, int, int | None]:
    if not time_limit > 0:
        raise ValueError(f"the time limit must be a positive number of seconds, not {time_limit}")
    if not 0 <= operator.index(seed) <= MOST_SEED:
        raise ValueError(f"the seed must lie in 0..{MOST_SEED}, and is {seed}")
    chosen = BuiltIn.named(problem.name, solver, settings)
    found = solve_soon(chosen, network.instance, int(seed), time_limit, _STOP.get())
    if found.solution is None:
        raise TimeoutError(f"{chosen.spec} found no solution in {time_limit:g} s")
    try:
        value = int(problem.verified_value(network.instance, found.solution, found.value))
    except InvalidSolution as fault:
        raise RuntimeError(f"{chosen.spec} gave an invalid solution: {fault}") from None
    if found.bound is not None and problem.is_better(value, found.bound):
        raise Contradiction(value, found.bound)
    return found.solution, value, None if found.bound is None else int(found.bound)


@_as_library
def verify(problem_name: str, graph: "nx.Graph[Any]", answer: Any) -> int:
    problem = problem_named(problem_name)
    network = Network(graph, problem.vertex_data)
    try:
        solution = problem.objects.read(problem.objects.relabelled(answer, network.inwards))
        return int(problem.check(network.instance, solution))
    except (TypeError, ValueError, OverflowError) as fault:
        raise ValueError(f"this is no solution of {problem.name}: {fault}") from None
    except InvalidSolution as fault:
        nodes, colours = (Labels(list(map(repr, labels))) for labels in (network.nodes, network.colours))
        raise ValueError(Naming(nodes, colours).reworded(str(fault))) from None


@_as_library
def results(db: _Path) -> "pd.DataFrame":
    from harness.store.exports import results

    return results(Path(db))
