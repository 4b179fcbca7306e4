"""An answer from a solver that is not compiled yet: it is interpreted, while another process compiles it.

That answer stands if compiled code would give no better, or if the graph is small. Otherwise the solver runs again,
compiled and with its whole limit.
"""

import logging
import math
import threading
import time
from collections.abc import Callable
from functools import partial
from typing import Any

from harness.limits import Limits
from harness.problems.problem import Problem
from harness.running.first_call.background_compiler import BackgroundCompiler
from harness.running.first_call.stand_ins import interpret_all, is_compiled, may_interpret, warm_up_parts
from harness.running.launchers.attempt import Attempt
from harness.running.worker.answer_check import judge
from harness.running.worker.measurement import measure
from harness.store.rows import Measurement
from harness.suites.entrants.kinds import BuiltIn, Entrant
from solvers.budget import Budget, now
from solvers.compiler.decorators import standing_in
from solvers.contract import Progress
from solvers.instance import Instance
from solvers.registry import latest

INTERPRETED = "interpreted, at about a hundredth of the speed, while the solver is compiled in the background"
_PLAIN = "the solver was stopped before it was compiled, so this is only a trivial solution"
# Up to this size the interpreter gets a fair answer within a usual limit.
_MOST_SMALL_VERTICES = 200
# Under a shorter limit the interpreter would seldom get to a first solution.
_LEAST_S = 1.0
_POLL_S = 0.05


class _Hurried(Limits):
    """The interpreter can take long to notice a stop."""

    grace_s = 0.4


class PromptSolver:
    """Make it before reading the instance, so that the compiler starts meanwhile. `tell` takes notes for the user."""

    def __init__(self, problem: Problem, entrant: Entrant, tell: Callable[[str], None]) -> None:
        self._problem, self._entrant, self._tell = problem, entrant, tell
        self._compiler: BackgroundCompiler | None = None
        if isinstance(entrant, BuiltIn) and may_interpret() and not is_compiled(entrant):
            self._compiler = BackgroundCompiler(entrant)

    def measure(
        self, instance: Instance, seed: int, limits: Limits, interrupted: Callable[[], bool]
    ) -> tuple[Measurement, Attempt]:
        """The solver and its decomposition share one limit. An interruption is answered at any moment."""
        entrant, compiler = self._entrant, self._compiler
        measure_in = partial(measure, self._problem, instance, entrant, seed, one_limit=True)
        if not isinstance(entrant, BuiltIn):
            with standing_in(None):
                return measure_in(limits, interrupted)
        if compiler is None:
            return measure_in(limits, interrupted)

        def is_over() -> bool:
            return interrupted() or compiler.has_ended()

        started, first_limits = now(), _Hurried(max(limits.time_s, _LEAST_S), limits.memory_mb)
        result, attempt = measure_in(first_limits, is_over, stand_in=interpret_all)
        used = 1 if result.cut_short else (now() - started) / first_limits.time_s
        if result.value is not None and _is_final(entrant, attempt.best, used):
            return _noted(result, INTERPRETED), attempt
        if result.value is None or not _is_enough(entrant, instance, compiler):
            if not is_over():
                self._tell(f"compiling {entrant.name}, which takes up to a minute the first time")
            _wait_until(is_over)
            if not interrupted():
                _warm_up(entrant)
            if not interrupted():
                second = measure_in(limits, interrupted)
                if not (interrupted() and self._is_better(result, second[0])):
                    return second
        if result.value is None and self._problem.plain_solution:
            plain = Progress(self._problem.plain_solution(instance), note=_PLAIN)
            attempt = Attempt(best=plain, solve_s=result.solve_s)
            return judge(self._problem, instance, attempt), attempt
        self._tell(f"this run was {INTERPRETED}")
        return _noted(result, INTERPRETED), attempt

    def _is_better(self, first: Measurement, second: Measurement) -> bool:
        if second.value is None:
            return second.status == "timeout"
        return first.value is not None and self._problem.is_better(first.value, second.value)


def _noted(result: Measurement, note: str) -> Measurement:
    return result._replace(message="; ".join(filter(None, (result.message, note))))


def solve_soon(entrant: BuiltIn, instance: Instance, seed: int, time_s: float, stop: Budget) -> Progress[Any]:
    """Solve in this process, without a check. Stopping the budget `stop` ends it early."""
    if may_interpret() and not is_compiled(entrant):
        compiler = BackgroundCompiler(entrant)

        def is_over() -> bool:
            return stop.spent() or compiler.has_ended()

        if _is_small(instance):
            found, used = _interpreted(entrant, instance, seed, max(time_s, _LEAST_S), is_over)
            if found.solution is not None and _is_final(entrant, found, used):
                return found
            if found.solution is not None and not stop.spent() and _is_enough(entrant, instance, compiler):
                logging.getLogger("widthbench").warning("widthbench: this call was %s", INTERPRETED)
                return found
        _wait_until(is_over)
    if stop.spent():
        return Progress()
    _warm_up(entrant)
    with standing_in(None):
        return latest(entrant.variant().run(instance, seed, stop._replace(deadline=now() + time_s)))


def _interpreted(
    entrant: BuiltIn, instance: Instance, seed: int, time_s: float, is_over: Callable[[], bool]
) -> tuple[Progress[Any], float]:
    """Return what the solver finds, and the share of its time that it used."""
    budget = Budget.start(time_s)

    def watch() -> None:
        _wait_until(lambda: budget.spent() or is_over())
        budget.stop()

    threading.Thread(target=watch, daemon=True).start()
    try:
        with standing_in(interpret_all):
            found = latest(entrant.variant().run(instance, seed, budget))
        return found, 1 - budget.seconds_left() / time_s if math.isfinite(time_s) else budget.spent()
    finally:
        budget.stop()


def _wait_until(condition: Callable[[], bool]) -> None:
    while not condition():
        time.sleep(_POLL_S)


def _warm_up(entrant: BuiltIn) -> None:
    with standing_in(None):
        warm_up_parts(entrant)


def _is_final(entrant: BuiltIn, found: Progress[Any], share_used: float) -> bool:
    """Say whether compiled code would give no better. The clock stops a decomposition at half of the limit."""
    parts = entrant.with_decomposer()
    has_ended = share_used < 1 / len(parts) and all(part.repeatable for part in parts)
    return has_ended or (found.value is not None and found.value == found.bound)


def _is_enough(entrant: BuiltIn, instance: Instance, compiler: BackgroundCompiler) -> bool:
    """On a small graph any answer is better than a wait, unless `steps` asks for the same one each time."""
    return _is_small(instance) and entrant.parameters().get("steps") is None and not compiler.has_ended()


def _is_small(instance: Instance) -> bool:
    return instance.graph.vertex_count <= _MOST_SMALL_VERTICES
