"""The coordinator: has the workers do the runs that the store lacks, and stores what they find."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, ExitStack, contextmanager
from dataclasses import dataclass, field
from importlib.util import find_spec
from pathlib import Path
from typing import Protocol

from harness.errors import UsageError
from harness.names import counted
from harness.running.coordinator.compilation import compile_all
from harness.running.coordinator.plan import Plan
from harness.running.coordinator.pool import Pool
from harness.running.coordinator.steady_runs import SteadyRuns
from harness.running.worker.tasks import Run, Task, Unreadable, Workers
from harness.store.claims import Claim, open_claim
from harness.store.connection import require_intact
from harness.store.inserts import prepare
from harness.store.queries import stored_runs
from harness.store.recorder import Recorder
from harness.store.rows import FinishedRun, Measurement, Provenance, StoredRun
from harness.suites.entrants.kinds import BuiltIn
from solvers.libraries.foreign_calls import how_to_install


class Observer(Protocol):
    def begin(self, phase: str, total: int) -> None: ...

    def advance(self, phase: str) -> None: ...

    def warn(self, message: str) -> None: ...


@dataclass
class Summary:
    """`outcomes` has each run of the plan, new or stored already, by its key. `made` has the new ones."""

    outcomes: dict[str, StoredRun] = field(default_factory=dict)
    made: dict[str, Measurement] = field(default_factory=dict)
    statuses: Counter[str] = field(default_factory=Counter)
    already_stored: int = 0
    unreadable: set[str] = field(default_factory=set)

    def __or__(self, other: "Summary") -> "Summary":
        counts = self.statuses + other.statuses, self.already_stored + other.already_stored
        return Summary(
            self.outcomes | other.outcomes, self.made | other.made, *counts, self.unreadable | other.unreadable
        )


@contextmanager
def open_batch(
    provenances: Sequence[Provenance], store: Path, observer: Observer, scheduler: str | None = None
) -> Iterator["Batch"]:
    """Each label has a provenance. When the block ends, the workers are gone and every finished run is in the store."""
    require_intact(store)
    with ExitStack() as stack:
        claim = stack.enter_context(open_claim(store))
        claim.add("label", (one.label for one in provenances))
        recorders = {one.label: stack.enter_context(Recorder(store, one, observer.warn)) for one in provenances}
        workers = Pool[Task](provenances[0].jobs) if scheduler is None else _cluster(scheduler, observer)
        by_label = {one.label: one for one in provenances}
        yield Batch(store, observer, recorders, stack.enter_context(workers), provenances[0].jobs, by_label, claim)


def _cluster(scheduler: str, observer: Observer) -> AbstractContextManager[Workers]:
    if find_spec("distributed") is None:
        raise UsageError(f"--scheduler needs Dask: {how_to_install('cluster')}")
    from harness.running.coordinator.cluster import Cluster

    return Cluster(scheduler, observer.warn)


@dataclass
class Batch:
    """A batch runs one plan after another on the same workers."""

    store: Path
    observer: Observer
    _recorders: Mapping[str, Recorder]
    workers: Workers
    _jobs: int
    _provenances: Mapping[str, Provenance]
    _claim: Claim
    _finished: dict[str, StoredRun] = field(default_factory=dict)
    _notes: set[str] = field(default_factory=set)
    _compiled: set[BuiltIn] = field(default_factory=set)
    _steady: SteadyRuns = field(default_factory=SteadyRuns)

    def run(self, plan: Plan) -> Summary:
        self._claim.add("instance", {run.identity.instance_id for run in plan.runs.values()} | plan.known.keys())
        # The recorder may not have saved the last plan's runs yet.
        stored = stored_runs(self.store, plan.labels) | self._finished
        runs = plan.to_do(stored)
        requests = {request for request in plan.requests if not self._provenances[request.label].baseline_for}
        run_counts = Counter(self._provenances[run.label] for run in runs)
        prepare(self.store, plan.known, requests, plan.directions, run_counts)
        kept = plan.runs.keys() - {run.identity.run_key for run in runs}
        summary = Summary({key: stored[key] for key in kept}, already_stored=len(kept))
        for message in plan.unreadable:
            self._note_unreadable(summary, message)

        self._note_replaced(runs, stored)
        self._compile(runs)
        self.observer.begin("Running", len(runs))
        for result in self._steady.results(self.workers, runs):
            if isinstance(result, Unreadable):
                self._note_unreadable(summary, result.message)
            else:
                asked, key, found = result.identity, result.identity.run_key, result.measurement
                self._recorders[plan.runs[key].label].add(result)
                self._finished[key] = summary.outcomes[key] = StoredRun(
                    asked.solver_fingerprint, asked.repeatable, asked.slot_key, found.status, found.value, found.own_s
                )
                summary.made[key] = found
                for note in set(result.notes) - self._notes:
                    self._notes.add(note)
                    self.observer.warn(note)
                summary.statuses[result.measurement.status] += 1
            self.observer.advance("Running")
        return summary

    def repeat(self, plan: Plan, summary: Summary) -> None:
        """Make some of the summary's runs again. Noise only adds time, so the quicker is kept, unless one failed."""
        runs = plan.to_do({})
        self.observer.begin("Repeating", len(runs))
        for result in self._steady.results(self.workers, runs):
            if isinstance(result, FinishedRun):
                key, new = result.identity.run_key, result.measurement
                if (old := summary.made[key]).is_clean and (not new.is_clean or new.own_s < old.own_s):
                    self._recorders[plan.runs[key].label].add(result)
                    summary.made[key] = new
            else:
                self._note_unreadable(summary, result.message)
            self.observer.advance("Repeating")

    def save(self) -> None:
        for recorder in self._recorders.values():
            recorder.flush()

    def _note_unreadable(self, summary: Summary, message: str) -> None:
        if message not in summary.unreadable:
            summary.unreadable.add(message)
            self.observer.warn(message)

    def _note_replaced(self, runs: Sequence[Run], stored: Mapping[str, StoredRun]) -> None:
        counts = Counter(
            (run.identity.solver, run.label)
            for run in runs
            if (old := stored.get(run.identity.run_key)) and old.solver_fingerprint != run.identity.solver_fingerprint
        )
        for (solver, label), count in counts.items():
            replaced = f"this replaces {counted(count, 'run')} of it under the label {label}"
            self.observer.warn(f"{solver} has changed, so {replaced}. To keep both versions, give each its own label")

    def _compile(self, runs: Sequence[Run]) -> None:
        """A solver that fails to compile fails again in each of its runs, which is where that is recorded."""
        entrants = {run.entrant for run in runs if isinstance(run.entrant, BuiltIn)} - self._compiled
        self._compiled |= entrants
        self.observer.begin("Compiling", len(entrants))
        compiled = False
        for _, result in compile_all(self.workers, entrants, self._jobs):
            compiled |= result is True
            self.observer.advance("Compiling")
        if compiled:
            # Compiling leaves a worker several times larger, and each of its forks that much slower.
            self.workers.dismiss_workers()
