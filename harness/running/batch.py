"""The coordinator: has the workers do the runs that the store lacks, and stores what they find."""

import random
from collections import Counter, deque
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Protocol

from harness.running.planning import Plan
from harness.running.pool import Failed, Pool
from harness.running.tasks import Compile, RecordCrash, Run, Task, Unreadable
from harness.store.recorder import Recorder
from harness.store.rows import FinishedRun, Provenance
from harness.store.writing import prepare
from harness.suites.entrants import BuiltIn


class Observer(Protocol):
    def begin(self, phase: str, total: int) -> None: ...

    def advance(self) -> None: ...

    def warn(self, message: str) -> None: ...


@dataclass
class Summary:
    statuses: Counter[str] = field(default_factory=Counter)
    already_stored: int = 0
    unreadable: set[str] = field(default_factory=set)


def run_batch(plan: Plan, provenance: Provenance, store: Path, observer: Observer) -> Summary:
    stored = prepare(store, plan.known)
    runs = [run for key, run in plan.runs.items() if stored.get(key) != run.identity.solver_fingerprint]
    # So that a slow spell of the machine does not fall on one solver.
    random.shuffle(runs)
    summary = Summary(already_stored=len(plan.runs) - len(runs))

    def note_unreadable(message: str) -> None:
        if message not in summary.unreadable:
            summary.unreadable.add(message)
            observer.warn(message)

    for message in plan.unreadable:
        note_unreadable(message)
    with Recorder(store, provenance, observer.warn) as recorder, Pool[Task](provenance.jobs) as pool:
        _compile(pool, runs, observer)
        observer.begin("Running", len(runs))
        for result in _results(pool, runs):
            if isinstance(result, Unreadable):
                note_unreadable(result.message)
            else:
                recorder.add(result)
                summary.statuses[result.measurement.status] += 1
            observer.advance()
    return summary


def _compile(pool: Pool[Task], runs: Sequence[Run], observer: Observer) -> None:
    """A solver that fails to compile fails again in each of its runs, which is where that is recorded."""
    solvers = {(run.problem, run.entrant.name): run.entrant for run in runs if isinstance(run.entrant, BuiltIn)}
    observer.begin("Compiling", len(solvers))
    compiled = False
    for _, result in pool.work_through(deque(Compile(solvers[key]) for key in sorted(solvers))):
        compiled |= result is True
        observer.advance()
    if compiled:
        # Compiling leaves a worker several times larger, and each of its forks that much slower.
        pool.dismiss_workers()


def _results(pool: Pool[Task], runs: Sequence[Run]) -> Iterator[FinishedRun | Unreadable]:
    """One for each run, whatever becomes of its worker."""
    tasks = deque[Task](runs)
    for task, result in pool.work_through(tasks):
        if isinstance(result, FinishedRun | Unreadable):
            yield result
        elif isinstance(task, RecordCrash):
            yield Unreadable(f"{task.run.source.origin}: cannot be loaded: {task.message}")
        elif isinstance(task, Run) and isinstance(result, Failed):
            tasks.appendleft(RecordCrash(task, result.message))
