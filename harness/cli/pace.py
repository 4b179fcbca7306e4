"""What the programs `widthbench-treewidth` and its like do. They run `auto`, without limits of their own."""

import math
import os
import sys
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple, NoReturn

from harness.display.text.terminal import complain
from harness.formats.graphs.reading import Loaded, read_instance
from harness.formats.solutions.tree_decomposition import for_simple_readers
from harness.formats.text.files import read_raw, read_text
from harness.limits import MOST_MEMORY_MB, Limits
from harness.problems.catalogue import PROBLEMS
from harness.problems.problem import Problem
from solvers.budget import Budget
from solvers.compiler.decorators import if_compiled
from solvers.decomposition import TreeDecomposition
from solvers.instance import Instance
from solvers.treewidth.elimination.greedy import greedy_order
from solvers.treewidth.orders.bags import decomposition_from_order
from widthbench._base.signals import StopRequest

# A signal has to wait for the first answer, so that is made only where it is quick.
_MOST_FIRST_VERTICES, _MOST_FIRST_S = 20_000, 3.0


class _Answer(NamedTuple):
    value: int
    text: bytes


def solve_until_stopped(problem_name: str, file: Path, seed: int, stop: StopRequest, wait: bool) -> int:
    """Loading `auto` takes a second, so for treewidth a minimum degree order comes first, with only its own kernels."""
    with stop.reading():
        raw = read_raw(file)
    problem, text = PROBLEMS[problem_name], read_text(file, raw)
    loaded: Loaded | None = None
    answer: _Answer | None = None
    with if_compiled():
        loaded = _noted(read_instance(text))
        if problem.name == "treewidth" and loaded.instance.graph.vertex_count <= _MOST_FIRST_VERTICES:
            answer = _by_minimum_degree(problem, loaded.instance, seed)

    with stop.answered_by(partial(_print_and_exit, answer) if answer else None):
        from harness.running.first_call import PromptSolver, without_waiting
        from harness.suites.entrants.kinds import BuiltIn

        prompt = PromptSolver(problem, BuiltIn(problem.name, "auto"), complain)
    with without_waiting():
        instance = (loaded or _noted(read_instance(text))).instance
        result, attempt = prompt.measure(instance, seed, Limits(math.inf, MOST_MEMORY_MB), stop)
        if result.value is None:
            complain(f"{result.status}: {result.message}")
        elif answer is None or problem.is_better(result.value, answer.value):
            answer = _written(problem, instance, attempt.best.solution, result.value)
    if answer is None:
        return 1
    _print(answer)
    if wait:
        stop.wait()
    return 0


def _noted(loaded: Loaded) -> Loaded:
    for note in loaded.notes:
        complain(note)
    return loaded


def _by_minimum_degree(problem: Problem, instance: Instance, seed: int) -> _Answer:
    budget = Budget.start(_MOST_FIRST_S)
    made = decomposition_from_order(instance.graph, greedy_order(instance.graph, False, seed, budget), budget)
    return _written(problem, instance, made, problem.check(instance, made))


def _written(problem: Problem, instance: Instance, solution: Any, value: int) -> _Answer:
    solution = for_simple_readers(solution) if isinstance(solution, TreeDecomposition) else solution
    return _Answer(value, problem.write_solution(solution, instance, value))


def _print(answer: _Answer) -> None:
    sys.stdout.buffer.write(answer.text)
    sys.stdout.flush()


def _print_and_exit(answer: _Answer) -> NoReturn:
    """This runs as a signal's handler, whose exception numba could swallow."""
    try:
        _print(answer)
    except OSError:
        os._exit(141)
    os._exit(0)
