"""The problems, by name."""

from harness.problems import mhv, mwis, treedepth, treewidth, twinwidth
from harness.problems.problem import Problem
from solvers.specs import unknown

PROBLEMS = {module.PROBLEM.name: module.PROBLEM for module in (mhv, treewidth, twinwidth, treedepth, mwis)}


def problem_named(name: str) -> Problem:
    if name not in PROBLEMS:
        raise unknown("problem", name, PROBLEMS)
    return PROBLEMS[name]
