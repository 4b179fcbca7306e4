"""The kinds of solver that can enter a suite, and finding one by its SPEC."""

import json
import sys
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from harness.digests import digest_of, digest_of_source, installed_version
from harness.problems.problem import Problem
from harness.suites.entrants.functions import Function, installed_function, installed_functions
from harness.suites.entrants.own_solver import OwnSolver
from harness.suites.entrants.programs import Command
from solvers.compiler.fingerprints import module_fingerprint, source_files
from solvers.registry import Variant, solvers_for, variant
from solvers.specs import parse_spec, unknown

_cached_variant = cache(variant)


@dataclass(frozen=True)
class BuiltIn:
    problem: str
    spec: str

    @classmethod
    def named(cls, problem: str, spec: str, overrides: Mapping[str, object] | None = None) -> "BuiltIn":
        return cls(problem, variant(problem, spec, overrides).spec)

    @property
    def name(self) -> str:
        return self.spec.partition(":")[0]

    @property
    def repeatable(self) -> bool:
        return not self.variant().solver.plans_by_clock or self.parameters().get("steps") is not None

    def variant(self) -> Variant:
        return _cached_variant(self.problem, self.spec)

    def parameters(self) -> dict[str, object]:
        return self.variant().parameters.model_dump()

    def fingerprint(self) -> str:
        # The decomposer is run by name, which no import shows.
        spec = self.parameters().get("decomposition")
        solver = self.variant().solver
        own = module_fingerprint(solver.function.__module__), *map(installed_version, solver.libraries)
        return digest_of(*own, BuiltIn("treewidth", str(spec)).fingerprint() if spec else None)

    def files(self) -> list[Path]:
        """Return the source files that its fingerprint covers."""
        own = source_files(self.variant().solver.function.__module__)
        spec = self.parameters().get("decomposition")
        return own + (BuiltIn("treewidth", str(spec)).files() if spec else [])

    def decomposer(self) -> "BuiltIn | None":
        """Return the treewidth solver whose decomposition this solver is to be given."""
        spec = self.variant().parameters.decomposer()
        return BuiltIn("treewidth", spec) if spec else None

    def with_decomposer(self) -> list["BuiltIn"]:
        decomposer = self.decomposer()
        return [self, decomposer] if decomposer else [self]


@dataclass(frozen=True)
class InCheckout:
    """A built-in solver as some copy of widthbench's source has it."""

    root: Path
    namesake: BuiltIn

    @property
    def name(self) -> str:
        return self.namesake.name

    @property
    def spec(self) -> str:
        return self.namesake.spec

    @property
    def repeatable(self) -> bool:
        return self.namesake.repeatable

    def parameters(self) -> dict[str, object]:
        return self.namesake.parameters()

    def files(self) -> list[Path]:
        return sorted((self.root / "solvers").rglob("*.py"))

    def fingerprint(self) -> str:
        return digest_of_source(self.root / "solvers")


Entrant = BuiltIn | Command | Function | InCheckout


def invocation_of(entrant: Entrant, problem: Problem) -> str:
    """Describe in JSON how to start the solver outside the harness. The `words` keep a run's placeholders."""
    reference = problem.recipe.reference if problem.recipe else problem.name
    folder = str(entrant.folder or "") if isinstance(entrant, OwnSolver) else ""
    if isinstance(entrant, Command):
        words = entrant.arguments({})
    elif isinstance(entrant, Function):
        call = [reference, entrant.target, "{instance}", "{seed}", "{time_limit}", json.dumps(entrant.parameters())]
        words = [sys.executable, "-P", "-m", "widthbench._call", *call]
    else:
        options = ["--solver", entrant.spec, "--seed", "{seed}", "--time-limit", "{time_limit}"]
        words = ["widthbench", "solve", reference, "{instance}", *options]
    if isinstance(entrant, OwnSolver) and (moved := entrant.relocation):
        folder, *words = map(moved.undone, (folder, *words))
    return json.dumps({"folder": folder, "words": words, "has_stdin": isinstance(entrant, Command)})


def solver_names(problem: str) -> list[str]:
    return list(dict.fromkeys([*solvers_for(problem), *installed_functions(problem)]))


def entrant_named(problem: str, spec: str, overrides: Mapping[str, object] | None = None) -> BuiltIn | Function:
    name, settings = parse_spec(spec)
    if name in solvers_for(problem):
        return BuiltIn.named(problem, spec, overrides)
    if name not in installed_functions(problem):
        raise unknown(f"{problem} solver", name, solver_names(problem))
    return installed_function(problem, name, {**settings, **(overrides or {})})
