"""Finds solvers by name and runs them. A module in solvers/PROBLEM/ is all that it takes to add one."""

import importlib
import pkgutil
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any

from solvers.budget import Budget
from solvers.contract import REGISTERED, Parameters, Progress, Solver
from solvers.instance import Instance
from solvers.specs import format_spec, parse_spec, unknown, validated


@dataclass(frozen=True)
class Variant:
    """A solver with values for its parameters."""

    solver: Solver
    parameters: Parameters

    @property
    def spec(self) -> str:
        """The canonical SPEC: parameters in their declared order, without those at their defaults."""
        model = self.solver.parameters
        shown = dict.fromkeys(model.always_named) | {
            key: value
            for key, value in self.parameters.model_dump().items()
            if key in model.always_named or value != model.model_fields[key].default
        }
        return format_spec(self.solver.name, shown)

    def run(self, instance: Instance, seed: int, budget: Budget) -> Iterator[Progress[Any]]:
        return self.solver.function(instance, self.parameters, seed, budget)


@cache
def solvers_for(problem: str) -> dict[str, Solver]:
    packages = [
        entry.name for entry in pkgutil.iter_modules(importlib.import_module("solvers").__path__) if entry.ispkg
    ]
    if problem in packages:
        package = importlib.import_module(f"solvers.{problem}")
        for module in pkgutil.iter_modules(package.__path__, f"{package.__name__}."):
            importlib.import_module(module.name)
    return {name: solver for (owner, name), solver in sorted(REGISTERED.items()) if owner == problem}


def variant(problem: str, spec: str, overrides: Mapping[str, object] | None = None) -> Variant:
    """Return the variant that a SPEC names, or raise SpecError."""
    name, settings = parse_spec(spec)
    solvers = solvers_for(problem)
    if name not in solvers:
        raise unknown(f"{problem} solver", name, solvers)
    parameters = validated(solvers[name].parameters, {**settings, **(overrides or {})}, f"{name} parameter")
    return Variant(solvers[name], parameters)


def latest(steps: Iterable[Progress[Any]]) -> Progress[Any]:
    """Return the last solution, bound, note and metrics that a solver has yielded."""
    state: Progress[Any] = Progress()
    for progress in steps:
        found = progress if progress.solution is not None else state
        bounded = progress if progress.bound is not None else state
        note, metrics = progress.note or state.note, {**(state.metrics or {}), **(progress.metrics or {})} or None
        state = Progress(found.solution, found.value, bounded.bound, bounded.certificate, note, metrics)
    return state


def solve(problem: str, instance: Instance, spec: str, seed: int = 1, budget: Budget | None = None) -> Progress[Any]:
    """Run a solver in this process, unchecked, and return its best. The solution is None if it found none in time."""
    return latest(variant(problem, spec).run(instance, seed, budget or Budget.start()))
