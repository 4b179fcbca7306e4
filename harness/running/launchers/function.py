"""Runs a user's Python function. It is imported afresh in each run's own process, before the clock starts."""

import importlib
import importlib.util
import inspect
import os
import sys
from collections.abc import Callable, Iterator
from functools import partial, reduce
from pathlib import Path
from typing import Any

from harness.errors import InvalidSolution
from harness.formats.graphs.networkx_graphs import as_networkx
from harness.formats.text.labels import Naming
from harness.limits import Limits
from harness.problems.problem import Problem
from harness.running.launchers.attempt import Attempt
from harness.running.launchers.child import Prepared
from harness.running.launchers.fork import run_prepared
from harness.running.processes.process_tree import adopting
from harness.suites.entrants.functions import Function
from solvers.budget import Budget
from solvers.compiler.fingerprints import ROOT
from solvers.contract import Progress
from solvers.instance import Instance
from widthbench._base.namesakes import Side

_MOST_IMPORT_S = 120.0


def run_function(
    function: Function, problem: Problem, instance: Instance, seed: int, limits: Limits, interrupted: Callable[[], bool]
) -> Attempt:
    def prepare(_budget: Budget) -> Prepared:
        call, theirs = ready_call(function, problem, instance, seed, limits.time_s)
        return Prepared(partial(_answers, call), translate, theirs.in_use)

    def translate(progress: Progress[Any]) -> Progress[Any]:
        if progress.solution is None:
            return progress
        try:
            return Progress(problem.objects.read(progress.solution))
        except (TypeError, ValueError, OverflowError) as fault:
            raise InvalidSolution(f"the function's answer is no solution of {problem.name}: {fault}") from None

    with adopting() as strangers:
        return run_prepared(prepare, limits, interrupted, strangers, _MOST_IMPORT_S, problem)


def ready_call(
    function: Function, problem: Problem, instance: Instance, seed: int, time_limit: float
) -> tuple[Callable[[], Any], Side]:
    """With the user's modules, which must be in use while it runs."""
    naming = Naming.by_number(instance.graph.vertex_count) if problem.recipe else None
    theirs, graph = Side(_home_of(function)), as_networkx(instance, naming)
    with theirs.in_use():
        loaded = _load(function)
    taken = inspect.signature(loaded).parameters
    offered = {key: value for key, value in (("seed", seed), ("time_limit", time_limit)) if key in taken}
    return partial(loaded, graph, **offered, **function.parameters()), theirs


def _answers(call: Callable[[], Any], budget: Budget) -> Iterator[Progress[Any]]:
    answer = call()
    for solution in answer if inspect.isgenerator(answer) else [answer]:
        yield Progress(solution)
        if budget.spent():
            return


def _home_of(function: Function) -> Path:
    """Where its imports are looked for first."""
    return function.file.parent if function.file else function.folder or ROOT


def _load(function: Function) -> Callable[..., Any]:
    # Cached bytecode goes by size and whole seconds, so it can miss a quick edit.
    sys.dont_write_bytecode = True
    if function.relocation:
        function.relocation.enter()
    present = set(sys.modules)
    if function.folder:
        os.chdir(function.folder)
        sys.path.insert(0, str(_home_of(function)))
    if function.file:
        name = function.file.stem + "_of_the_user" * (function.file.stem in sys.modules)
        spec = importlib.util.spec_from_file_location(name, function.file)
        assert spec and spec.loader
        module = sys.modules[name] = importlib.util.module_from_spec(spec)
        spec.loader.exec_module(module)
    else:
        module = importlib.import_module(function.place)
    for name in sys.modules.keys() - present:
        if function.relocation and function.relocation.covers(vars(sys.modules[name]).get("__file__") or ""):
            raise ImportError(f"the revision's {function.name} would import {name} from the working tree")
    found: Any = reduce(getattr, function.attribute.split("."), module)
    return found
