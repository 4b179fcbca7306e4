"""The problems, by name."""

from pathlib import Path

from harness.errors import UsageError
from harness.problems import mhv, mwis, treedepth, treewidth, twinwidth
from harness.problems.problem import Problem
from solvers.specs import unknown

PROBLEMS = {module.PROBLEM.name: module.PROBLEM for module in (mhv, treewidth, twinwidth, treedepth, mwis)}


def problem_named(name: str, folder: Path | None = None) -> Problem:
    """Find a built-in or installed problem, or load `file.py:PROBLEM`. That runs code, so never pass a stored name."""
    if name.lower() in PROBLEMS:
        return PROBLEMS[name.lower()]
    from harness.problems.own_problems import installed_problems, load_problem, recipe_of

    installed = installed_problems()
    if name.endswith(".py"):
        raise UsageError(f"name the problem in that file too, as in {name}:PROBLEM")
    if ":" not in name and name not in installed:
        raise unknown("problem", name, [*PROBLEMS, *installed])
    problem = load_problem(recipe_of(installed.get(name, name), folder or Path()))
    if problem.name.lower() in PROBLEMS:
        raise UsageError(f"{name} cannot be named {problem.name}, as a built-in problem is")
    if name in installed and problem.name != name:
        raise UsageError(f"the entry point {name} must have the name of its problem, {problem.name}")
    return problem
