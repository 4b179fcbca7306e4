"""One run of one solver on one loaded instance, from its decomposition to its verdict."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from harness.limits import Limits
from harness.problems.problem import Problem
from harness.running.launchers.attempt import Attempt
from harness.running.launchers.checkout import run_in_checkout
from harness.running.launchers.fork import run_forked
from harness.running.launchers.function import run_function
from harness.running.launchers.program import run_external
from harness.running.worker.answer_check import judge
from harness.running.worker.decomposition_cache import decompose
from harness.store.rows import Measurement
from harness.suites.entrants.functions import Function
from harness.suites.entrants.kinds import Entrant, InCheckout
from harness.suites.entrants.programs import Command
from solvers.compiler.decorators import StandIn
from solvers.instance import Instance


def measure(
    problem: Problem,
    instance: Instance,
    entrant: Entrant,
    seed: int,
    limits: Limits,
    interrupted: Callable[[], bool],
    one_limit: bool = False,
    stand_in: StandIn | None = None,
) -> tuple[Measurement, Attempt]:
    """A decomposition has the limits to itself, unless `one_limit` makes it share the time, of which it gets half."""
    if isinstance(entrant, InCheckout):
        attempt = run_in_checkout(entrant, problem, instance, seed, limits, interrupted)
        return judge(problem, instance, attempt), attempt
    if isinstance(entrant, Command | Function):
        run = partial(run_external, entrant) if isinstance(entrant, Command) else partial(run_function, entrant)
        attempt = run(problem, instance, seed, limits, interrupted)
        measurement = judge(problem, instance, attempt)
        claims_optimality = entrant.exact and measurement.is_clean and not measurement.cut_short
        return measurement._replace(bound=measurement.value) if claims_optimality else measurement, attempt

    decomposed = None
    if decomposer := entrant.decomposer():
        half = replace(limits, time_s=limits.time_s / 2)
        made = decompose(decomposer, instance, half if one_limit else limits, interrupted, stand_in)
        if isinstance(made, Measurement):
            return made, Attempt()
        decomposed, instance = made, instance.with_decomposition(made.decomposition)
        if one_limit:
            limits = replace(limits, time_s=limits.time_s - min(made.seconds or 0, half.time_s))
    attempt = run_forked(entrant.variant(), instance, seed, limits, interrupted, stand_in)
    measurement = judge(problem, instance, attempt)
    return decomposed.noted_in(measurement) if decomposed else measurement, attempt
