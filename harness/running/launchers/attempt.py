"""What became of a solver's process, before anybody has checked its answer."""

from dataclasses import dataclass, field, replace
from datetime import datetime
from typing import Any

from harness.running.launchers.output import Account, Stream
from harness.status import Status
from harness.store.rows import TracePoint, utc_now
from solvers.contract import Progress

STOPPED = "stopped at the time limit"
KILLED = "killed after the time limit"
NO_SOLUTION = "no solution within the time limit"


@dataclass
class Attempt:
    """A run with a `failure` counts for nothing, whatever its solution. An `abnormal` one keeps its solution.

    One that is `cut_short` was told to stop, or killed, before it ended by itself. The `message` is only for people.
    """

    started_at: datetime = field(default_factory=utc_now)
    best: Progress[Any] = field(default_factory=Progress)
    trace: list[TracePoint] = field(default_factory=list)
    failure: Status | None = None
    message: str | None = None
    solve_s: float | None = None
    cpu_s: float | None = None
    queued_s: float | None = None
    peak_mb: float | None = None
    exit_status: int | None = None
    abnormal: bool = False
    cut_short: bool = False
    has_account: bool = False
    stdout: Stream = field(default_factory=Stream)
    stderr: Stream = field(default_factory=Stream)

    def listen(self, account: Account) -> None:
        self.stdout, self.stderr = Stream(account), Stream(account)

    def add_account(self, account: Account, is_whole: bool) -> None:
        """Take over what the solver reported. The last bound that it reported is the run's claim."""
        self.stdout.finish(is_whole)
        self.stderr.finish(is_whole)
        self.best = replace(self.best, bound=account.bound, metrics=account.metrics)
        end = self.solve_s or 0.0
        reported = [point._replace(seconds=min(point.seconds, end)) for point in account.points]
        self.has_account = bool(reported)
        self.trace = [*reported, TracePoint(end, None, account.bound)] if reported else self.trace

    def fail(self, status: Status, message: str) -> None:
        self.failure, self.message = status, message

    def crash(self, message: str) -> None:
        """A solution that came before still counts, since it can be checked. A bound cannot, and is dropped."""
        if self.best.solution is None:
            self.fail("crash", message)
        else:
            self.abnormal, self.message = True, message
            self.best = Progress(self.best.solution, self.best.value, metrics=self.best.metrics)
            self.trace = [point._replace(bound=None) for point in self.trace]
