"""Turns an attempt into a measurement. Only the checker's value is ever reported."""

from harness.errors import InvalidSolution
from harness.formats.text.terminal_codes import without_terminal_codes
from harness.problems.problem import Problem
from harness.running.launchers.attempt import Attempt
from harness.store.outside_text import storable
from harness.store.rows import Measurement, TracePoint
from solvers.instance import Instance

_MOST_TRACE_POINTS = 1000


def judge(problem: Problem, instance: Instance, attempt: Attempt) -> Measurement:
    status, message, value = attempt.failure or "ok", attempt.message, None
    if attempt.failure is None:
        try:
            value = int(problem.verified_value(instance, attempt.best.solution, attempt.best.value))
            if attempt.best.certificate is not None:
                problem.require_certificates().check(instance, attempt.best.certificate)
        except InvalidSolution as fault:
            status, message, value = "invalid", str(fault), None
    if attempt.best.note:
        message = "; ".join(filter(None, (message, str(attempt.best.note))))
    message = message and without_terminal_codes(storable(message))
    bound = attempt.best.bound if status in ("ok", "timeout") else None
    measured = Measurement(
        status, attempt.started_at, value, bound, attempt.solve_s, attempt.cpu_s, attempt.peak_mb, message
    )
    is_abnormal = attempt.abnormal and status == "ok"
    cut_short = attempt.cut_short or status == "timeout"
    return measured._replace(
        exit_status=attempt.exit_status, abnormal=is_abnormal, queued_s=attempt.queued_s, cut_short=cut_short
    )


def trace_of(attempt: Attempt, measurement: Measurement) -> tuple[TracePoint, ...]:
    """Thin a long trace evenly, and end it at the checked value. Of a failed run, only what it printed is kept."""
    if not attempt.trace or (measurement.status != "ok" and not attempt.has_account):
        return ()
    stride = -(-len(attempt.trace) // _MOST_TRACE_POINTS)
    return (*attempt.trace[:-1:stride], attempt.trace[-1]._replace(value=measurement.value))
