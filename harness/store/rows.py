"""What is handed to the store. A field's name is its column's."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import UTC, datetime
from typing import NamedTuple

from harness.digests import digest_of
from harness.status import Status


def utc_now() -> datetime:
    return datetime.now(UTC).replace(tzinfo=None)


class Provenance(NamedTuple):
    """This describes one `run` command. `hardware`, `libraries` and the `arguments` that chose its instances are JSON.

    The revision's side of `regress --against` is the `baseline_for` the batch with whose runs its own alternate.
    """

    batch_id: str
    label: str
    started_at: datetime
    code_fingerprint: str
    git_commit: str | None
    git_dirty: bool | None
    machine: str
    hardware: str
    libraries: str
    jobs: int
    arguments: str
    baseline_for: str | None = None
    commit_rank: int | None = None
    """This rises along the history. It is the commit's time in seconds times a million, plus its count of ancestors."""


class Request(NamedTuple):
    """A command asked for this version of a solver, whether or not it had runs left to make."""

    label: str
    suite: str
    solver: str
    solver_fingerprint: str


class InstanceRow(NamedTuple):
    """`features` and `generator` are JSON."""

    instance_id: str
    problem: str
    maximise: bool
    name: str
    family: str
    digest: str
    n: int
    m: int
    features: str
    generator: str


class RunIdentity(NamedTuple):
    """Both keys cover the label, suite, solver, seed, limits and the instance's name. `run_key` adds the instance's
    content, and `slot_key` its place. A run supersedes a stored one that has either key: the same run before the
    solver or the file changed.

    `parameters` is JSON, as are the names of those that are at the suite's `defaults`, and the `invocation` of the
    solver outside the harness. `origin` is the instance's place.
    """

    run_key: str
    slot_key: str
    suite: str
    instance_id: str
    solver: str
    parameters: str
    solver_fingerprint: str
    seed: int
    time_limit_s: float
    memory_limit_mb: int
    repeatable: bool
    defaults: str | None = None
    invocation: str | None = None
    origin: str | None = None


def keys_of(label: str, problem: str, instance: str, run: RunIdentity) -> tuple[str, str]:
    asked = repr((label, run.suite, problem, run.solver, run.seed, (run.time_limit_s, run.memory_limit_mb))).encode()
    return digest_of(asked, run.instance_id), digest_of(asked, instance, run.origin or run.slot_key)


class StoredRun(NamedTuple):
    solver_fingerprint: str
    repeatable: bool
    slot_key: str
    status: str
    value: int | None
    own_s: float


class Measurement(NamedTuple):
    """`exit_status` is negative for a signal. A run is `abnormal` if it has a valid solution, but its process ended
    with an error or with a signal that was not ours. `queued_s` is the time that it waited for a processor.
    It is `cut_short` if the clock or an interruption ended it.
    """

    status: Status
    started_at: datetime
    value: int | None = None
    bound: int | None = None
    solve_s: float | None = None
    cpu_s: float | None = None
    peak_mb: float | None = None
    message: str | None = None
    decomposition_width: int | None = None
    decomposition_s: float | None = None
    decomposition_bags: int | None = None
    decomposition_digest: str | None = None
    exit_status: int | None = None
    abnormal: bool = False
    queued_s: float | None = None
    cut_short: bool = False

    @property
    def is_clean(self) -> bool:
        return self.status == "ok" and not self.abnormal

    @property
    def own_s(self) -> float:
        return (self.solve_s or 0) - (self.queued_s or 0)


class Circumstances(NamedTuple):
    """This says where a run was made, and how long the probe of that machine's speed took.

    `load` is the share of the machine's processors that other work took meanwhile.
    """

    machine: str
    processor: str
    probe_s: float | None = None
    load: float | None = None


class TracePoint(NamedTuple):
    """These are the solver's best value and bound after that many seconds, by its own account."""

    seconds: float
    value: int | None
    bound: int | None


@dataclass(frozen=True)
class FinishedRun:
    identity: RunIdentity
    instance: InstanceRow
    measurement: Measurement
    circumstances: Circumstances
    trace: tuple[TracePoint, ...] = ()
    solution_gzip: bytes | None = None
    instance_gzip: bytes | None = None
    certificate_gzip: bytes | None = None
    labels_gzip: bytes | None = None
    logs_gzip: tuple[bytes | None, bytes | None] = (None, None)
    metrics: Mapping[str, float] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    """These remarks on the instance's file are for the user, and are not stored."""
