"""Notices a solver whose files change during a batch, so that no run is stored under another version's fingerprint."""

import hashlib
import os
from collections import deque
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from harness.errors import InputError
from harness.names import counted, listed
from harness.running.coordinator.plan import fingerprint_of
from harness.running.worker.tasks import Failed, RecordCrash, Run, Task, Unreadable, Workers
from harness.store.rows import FinishedRun
from harness.suites.entrants.code_files import is_code
from harness.suites.entrants.kinds import Entrant
from solvers.specs import SpecError

_Stamp = tuple[int, ...] | None


class _Version(NamedTuple):
    stamp: _Stamp
    digest: bytes | None


class SteadyRuns:
    """This passes a run's result on only if its solver's files have been the same since the runs were planned.

    That costs a stat of each file after each run. A file is read again only when its stamp has changed.
    """

    def __init__(self) -> None:
        self._files: dict[Entrant, list[Path]] = {}
        self._versions: dict[Path, _Version] = {}
        self._changed: dict[Entrant, str] = {}
        self._outputs: set[Path] = set()
        """A solver writes these files in each run, such as a log that its command names."""
        self._touched: set[Path] = set()
        """These files get a new stamp in each run but keep their content, as when a wrapper compiles each time."""

    def results(self, workers: Workers, runs: Sequence[Run]) -> Iterator[FinishedRun | Unreadable]:
        """Yield one result for each run, whatever becomes of its worker or of its solver."""
        for run in runs:
            if run.entrant not in self._files:
                self._note_files(run)
        waiting, dropped = list(runs), list[Run]()
        while True:
            dropped += [run for run in waiting if run.entrant in self._changed]
            tasks = deque[Task](run for run in waiting if run.entrant not in self._changed)
            if not tasks:
                break
            waiting, doubtful = [], list[Run]()
            for run, result in _work_through(workers, tasks):
                if not self._suspects(run.entrant):
                    yield result
                    continue
                # The runs in progress finish, and then nothing runs while the change is looked into.
                doubtful.append(run)
                while tasks and isinstance(last := tasks[-1], Run):
                    waiting.append(last)
                    tasks.pop()
            waiting = doubtful + waiting[::-1]
            for run in {run.entrant: run for run in doubtful}.values():
                self._look_into(workers, run)
        yield from self._apologies(dropped)

    def _note_files(self, run: Run) -> None:
        """A file keeps the version in which the batch first met it, also when a later plan has another."""
        entrant, is_as_planned = run.entrant, False
        self._files[entrant] = []
        with suppress(SpecError, InputError):
            self._files[entrant] = entrant.files()
            for path in set(self._files[entrant]) - self._versions.keys():
                self._versions[path] = _Version(_stamp_of(path), _digest_of(path))
            is_as_planned = fingerprint_of(entrant, run.recipe) == run.identity.solver_fingerprint
        if not is_as_planned and self._outputs.isdisjoint(self._files[entrant]):
            self._changed[entrant] = "its files"

    def _suspects(self, entrant: Entrant) -> list[Path]:
        files = (path for path in self._files[entrant] if path not in self._outputs)
        stamped = (path for path in files if _stamp_of(path) != self._versions[path].stamp)
        return [path for path in stamped if path not in self._touched or self._differs(path)]

    def _look_into(self, workers: Workers, run: Run) -> None:
        """One more run shows which files the solver writes itself. Its result is not kept."""
        suspects = self._suspects(run.entrant)
        if not any(self._differs(path) and is_code(path) for path in suspects):
            before = {path: _stamp_of(path) for path in suspects}
            deque(_work_through(workers, deque([run])), maxlen=0)
            for path in (path for path in suspects if _stamp_of(path) != before[path]):
                (self._touched if is_code(path) else self._outputs).add(path)
        for path in self._suspects(run.entrant):
            if (now := _Version(_stamp_of(path), _digest_of(path))).digest == self._versions[path].digest:
                self._versions[path] = now
            else:
                self._changed[run.entrant] = os.path.relpath(path)

    def _differs(self, path: Path) -> bool:
        return _digest_of(path) != self._versions[path].digest

    def _apologies(self, dropped: Sequence[Run]) -> Iterator[Unreadable]:
        by_name: dict[str, list[Run]] = {}
        for run in dropped:
            by_name.setdefault(run.entrant.name, []).append(run)
        for name, runs in by_name.items():
            message = (
                f"{name} changed while it was being measured ({listed(self._changed[run.entrant] for run in runs)}), "
                f"so it was stopped with {counted(len(runs), 'run')} to go. Those that ended before that are kept. "
                "Give the command again to measure the new version"
            )
            yield from [Unreadable(message)] * len(runs)


def _work_through(workers: Workers, tasks: deque[Task]) -> Iterator[tuple[Run, FinishedRun | Unreadable]]:
    for task, result in workers.work_through(tasks):
        if isinstance(task, RecordCrash):
            failure = Unreadable(f"{task.run.source.origin}: cannot be loaded: {task.message}")
            yield task.run, result if isinstance(result, FinishedRun | Unreadable) else failure
        elif isinstance(task, Run) and isinstance(result, FinishedRun | Unreadable):
            yield task, result
        elif isinstance(task, Run) and isinstance(result, Failed):
            tasks.appendleft(RecordCrash(task, result.message))


def _stamp_of(path: Path) -> _Stamp:
    try:
        found = path.stat()
    except OSError:
        return None
    return found.st_ino, found.st_size, found.st_mtime_ns, found.st_ctime_ns


def _digest_of(path: Path) -> bytes | None:
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").digest() + bytes([os.access(path, os.X_OK)])
    except OSError:
        return None
