"""The coordinator: has the workers do the runs that the store lacks, and stores what they find."""

import random
from collections import Counter, deque
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Protocol

from harness.running.planning import Plan
from harness.running.pool import Failed, Pool
from harness.running.tasks import Compile, RecordCrash, Run, Task, Unreadable
from harness.store.connection import StoreBusy
from harness.store.rows import FinishedRun, Provenance
from harness.store.writing import add_runs, prepare
from harness.suites.entrants import BuiltIn
from solvers.budget import now

_SAVE_EVERY_S = 1.0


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
    runs = [run for key, run in plan.runs.items() if key not in stored]
    # So that a slow spell of the machine does not fall on one solver.
    random.shuffle(runs)
    batch = _Batch(provenance, store, observer, Summary(already_stored=len(plan.runs) - len(runs)))
    for message in plan.unreadable:
        batch.note_unreadable(message)
    try:
        with Pool[Task](provenance.jobs) as pool:
            batch.compile(pool, runs)
            batch.run(pool, runs)
    finally:
        batch.save_all()
    return batch.summary


@dataclass
class _Batch:
    provenance: Provenance
    store: Path
    observer: Observer
    summary: Summary
    unsaved: list[FinishedRun] = field(default_factory=list)
    waiting_for_store: bool = False

    def compile(self, pool: Pool[Task], runs: Sequence[Run]) -> None:
        """A solver that fails to compile fails again in each of its runs, which is where that is recorded."""
        solvers = {(run.problem, run.entrant.name): run.entrant for run in runs if isinstance(run.entrant, BuiltIn)}
        tasks = deque[Task](Compile(solvers[key]) for key in sorted(solvers))
        self.observer.begin("Compiling", len(tasks))
        for finished in pool.work_through(tasks):
            for _ in finished:
                self.observer.advance()

    def run(self, pool: Pool[Task], runs: Sequence[Run]) -> None:
        tasks = deque[Task](runs)
        self.observer.begin("Running", len(tasks))
        next_save = now() + _SAVE_EVERY_S
        for finished in pool.work_through(tasks):
            for task, result in finished:
                if isinstance(result, Failed) and isinstance(task, Run):
                    tasks.appendleft(RecordCrash(task, result.message))
                    continue
                if isinstance(result, FinishedRun):
                    self.unsaved.append(result)
                    self.summary.statuses[result.measurement.status] += 1
                elif isinstance(result, Unreadable):
                    self.note_unreadable(result.message)
                elif isinstance(task, RecordCrash):
                    self.note_unreadable(f"{task.run.source.name}: cannot be loaded: {task.message}")
                self.observer.advance()
            if now() >= next_save:
                self._save(patience_s=0.5)
                next_save = now() + _SAVE_EVERY_S

    def note_unreadable(self, message: str) -> None:
        if message not in self.summary.unreadable:
            self.summary.unreadable.add(message)
            self.observer.warn(message)

    def save_all(self) -> None:
        while self.unsaved:
            self._save(patience_s=5)

    def _save(self, patience_s: float) -> None:
        if not self.unsaved:
            return
        try:
            add_runs(self.store, self.provenance, self.unsaved, patience_s)
        except StoreBusy as busy:
            if not self.waiting_for_store and patience_s > 1:
                self.waiting_for_store = True
                self.observer.warn(f"{busy}. Waiting to save {len(self.unsaved)} results.")
        else:
            self.unsaved.clear()
