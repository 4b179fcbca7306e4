"""What a store holds, as plain records. Nothing here has been judged or chosen yet."""

from dataclasses import dataclass, field
from datetime import datetime


@dataclass(frozen=True, order=True)
class Instance:
    """An instance is a name together with a content."""

    problem: str
    name: str
    digest: str
    maximise: bool = field(compare=False)
    features: dict = field(compare=False, repr=False)
    """Its family, n and m, and whatever else was noted about it."""


@dataclass(frozen=True, eq=False)
class Run:
    instance: Instance
    solver: str
    version: str
    seed: int
    label: str
    suite: str
    time_limit_s: float
    memory_limit_mb: int
    status: str
    value: int | None
    bound: int | None
    solve_s: float | None
    queued_s: float | None
    peak_mb: float | None
    abnormal: bool
    repeatable: bool
    cut_short: bool
    decomposition_width: int | None
    machine: str
    started_at: datetime
    asked_at: datetime
    """When a command last asked for this version of the solver under this label and suite."""
    is_old_revision: bool
    """It is the other side of `regress --against`."""
    superseded: bool
    commit: str
    commit_rank: int | None
    trace: list
    """The seconds, value and bound of each report, oldest first."""
    metrics: dict


@dataclass(frozen=True)
class Imported:
    problem: str
    instance_name: str
    solver: str
    label: str
    value: int | None
    solve_s: float | None
    time_limit_s: float | None
    optimal: bool
    imported_at: datetime


@dataclass(frozen=True)
class Known:
    """One without a value withdraws those before it."""

    instance: Instance
    revision: int
    value: int | None


@dataclass(frozen=True, eq=False)
class Store:
    runs: list[Run]
    imported: list[Imported]
    known: list[Known]
