"""The coordinator: has the workers do the runs that the store lacks, and stores what they find."""

import random
from collections import Counter, deque
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Protocol

from harness.running.planning import Plan
from harness.running.pool import Failed, Pool
from harness.running.tasks import Compile, RecordCrash, Run, Task, Unreadable
from harness.store.recorder import Recorder
from harness.store.rows import FinishedRun, Provenance, StoredRun
from harness.store.writing import prepare
from harness.suites.entrants import BuiltIn


class Observer(Protocol):
    def begin(self, phase: str, total: int) -> None: ...

    def advance(self, phase: str) -> None: ...

    def warn(self, message: str) -> None: ...


@dataclass
class Summary:
    """`values` has the value of each run of the plan, new or stored already, by its key."""

    values: dict[str, int | None] = field(default_factory=dict)
    statuses: Counter[str] = field(default_factory=Counter)
    already_stored: int = 0
    unreadable: set[str] = field(default_factory=set)


@contextmanager
def open_batch(provenance: Provenance, store: Path, observer: Observer) -> Iterator["Batch"]:
    """When the block ends, the workers are gone and every finished run is in the store."""
    with Recorder(store, provenance, observer.warn) as recorder, Pool[Task](provenance.jobs) as pool:
        yield Batch(store, observer, recorder, pool)


@dataclass
class Batch:
    """Runs one plan after another on the same workers."""

    store: Path
    observer: Observer
    _recorder: Recorder
    _pool: Pool[Task]
    _finished: dict[str, StoredRun] = field(default_factory=dict)

    def run(self, plan: Plan) -> Summary:
        # The recorder may not have saved the last plan's runs yet.
        stored = prepare(self.store, plan.known) | self._finished
        summary, runs = Summary(), []
        for key, run in plan.runs.items():
            if key in stored and stored[key].solver_fingerprint == run.identity.solver_fingerprint:
                summary.values[key] = stored[key].value
                summary.already_stored += 1
            else:
                runs.append(run)
        # So that a slow spell of the machine does not fall on one solver.
        random.shuffle(runs)
        for message in plan.unreadable:
            self._note_unreadable(summary, message)

        self._compile(runs)
        self.observer.begin("Running", len(runs))
        for result in _results(self._pool, runs):
            if isinstance(result, Unreadable):
                self._note_unreadable(summary, result.message)
            else:
                self._recorder.add(result)
                key, value = result.identity.run_key, result.measurement.value
                self._finished[key] = StoredRun(result.identity.solver_fingerprint, value)
                summary.values[key] = value
                summary.statuses[result.measurement.status] += 1
            self.observer.advance("Running")
        return summary

    def _note_unreadable(self, summary: Summary, message: str) -> None:
        if message not in summary.unreadable:
            summary.unreadable.add(message)
            self.observer.warn(message)

    def _compile(self, runs: Sequence[Run]) -> None:
        """A solver that fails to compile fails again in each of its runs, which is where that is recorded."""
        entrants = {run.entrant for run in runs if isinstance(run.entrant, BuiltIn)}
        # Variants of one solver last, or two workers would compile the same kernels side by side.
        ordered = sorted(entrants, key=lambda entrant: (entrant.problem, entrant.spec))
        firsts = {(entrant.problem, entrant.name): entrant for entrant in reversed(ordered)}.values()
        self.observer.begin("Compiling", len(entrants))
        compiled = False
        for wave in (list(firsts), [entrant for entrant in ordered if entrant not in firsts]):
            for _, result in self._pool.work_through(deque(map(Compile, wave))):
                compiled |= result is True
                self.observer.advance("Compiling")
        if compiled:
            # Compiling leaves a worker several times larger, and each of its forks that much slower.
            self._pool.dismiss_workers()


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
