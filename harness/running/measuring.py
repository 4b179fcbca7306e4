"""One run of one solver on one loaded instance, from its decomposition to its verdict."""

from collections.abc import Callable
from dataclasses import replace

from harness.limits import Limits
from harness.problems.problem import Problem
from harness.running.attempt import Attempt
from harness.running.decompositions import decompose
from harness.running.external import run_external
from harness.running.forked import run_forked
from harness.running.judging import judge
from harness.store.rows import Measurement
from harness.suites.entrants import Command, Entrant
from solvers.instance import Instance


def measure(
    problem: Problem,
    instance: Instance,
    entrant: Entrant,
    seed: int,
    limits: Limits,
    interrupted: Callable[[], bool],
    one_limit: bool = False,
) -> tuple[Measurement, Attempt]:
    """A decomposition has the limits to itself, unless `one_limit` makes it share the time, of which it gets half."""
    if isinstance(entrant, Command):
        attempt = run_external(entrant, problem, instance, seed, limits, interrupted)
        return judge(problem, instance, attempt), attempt

    decomposed = None
    if decomposer := entrant.decomposer():
        half = replace(limits, time_s=limits.time_s / 2)
        made = decompose(decomposer, instance, half if one_limit else limits, interrupted)
        if isinstance(made, Measurement):
            return made, Attempt()
        decomposed, instance = made, instance.with_decomposition(made.decomposition)
        if one_limit:
            limits = replace(limits, time_s=limits.time_s - min(made.seconds or 0, half.time_s))
    attempt = run_forked(entrant.variant(), instance, seed, limits, interrupted)
    measurement = judge(problem, instance, attempt)
    return decomposed.noted_in(measurement) if decomposed else measurement, attempt
