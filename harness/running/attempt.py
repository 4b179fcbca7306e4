"""What became of a solver's process, before anybody has checked its answer."""

from dataclasses import dataclass, field
from datetime import UTC, datetime
from typing import Any

from harness.store.rows import Status, TracePoint
from solvers.contract import Progress

STOPPED = "stopped at the time limit"
KILLED = "killed after the time limit"
NO_SOLUTION = "no solution within the time limit"


def utc_now() -> datetime:
    return datetime.now(UTC).replace(tzinfo=None)


@dataclass
class Attempt:
    """`failure` is set where the run failed, whatever its solution may be worth."""

    started_at: datetime = field(default_factory=utc_now)
    best: Progress[Any] = field(default_factory=Progress)
    trace: list[TracePoint] = field(default_factory=list)
    failure: Status | None = None
    message: str | None = None
    solve_s: float | None = None
    cpu_s: float | None = None
    peak_mb: float | None = None

    def fail(self, status: Status, message: str) -> None:
        self.failure, self.message = status, message
