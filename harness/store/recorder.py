"""Saves finished runs once a second, from a thread, so that no worker waits for the store."""

import threading
from collections import deque
from collections.abc import Callable
from pathlib import Path
from typing import Self

from harness.errors import UsageError
from harness.names import counted
from harness.store.connection import StoreBusy
from harness.store.inserts import RowsRefused, add_runs
from harness.store.rows import FinishedRun, Measurement, Provenance

_INTERVAL_S, _PATIENCE_S = 1.0, 3.0


class Recorder:
    """While another program holds the store, runs pile up here, and leaving the `with` block waits for it."""

    def __init__(self, path: Path, provenance: Provenance, warn: Callable[[str], None]) -> None:
        self._path, self._provenance, self._warn = path, provenance, warn
        self._unsaved: deque[FinishedRun] = deque()
        self._woken, self._is_closing = threading.Event(), False
        self._stopped = threading.Event()
        self._abandoned, self._lost_count = False, 0
        self._failure: Exception | None = None
        self._thread = threading.Thread(target=self._keep_saving, daemon=True)

    def __enter__(self) -> Self:
        self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._is_closing = True
        self._woken.set()
        try:
            self._stopped.wait()
        except KeyboardInterrupt:
            self._abandoned = True
            self._stopped.wait()
        if self._failure:
            raise self._failure
        if self._lost_count:
            raise UsageError(f"{counted(self._lost_count, 'run')} could not be stored, but all others are: see above")

    def add(self, run: FinishedRun) -> None:
        if self._failure:
            raise self._failure
        self._unsaved.append(run)

    def flush(self) -> None:
        """Return when all that was added is in the store."""
        while self._unsaved and not self._stopped.wait(0.01):
            self._woken.set()

    def _keep_saving(self) -> None:
        warned = False
        while not self._is_closing or self._unsaved:
            self._woken.wait(0 if self._is_closing else _INTERVAL_S)
            self._woken.clear()
            try:
                if runs := list(self._unsaved.copy()):
                    self._save(runs)
            except StoreBusy as busy:
                if self._abandoned:
                    self._failure = UsageError(f"{busy}. Gave up: the last {len(self._unsaved)} results are not saved.")
                    break
                if not warned:
                    self._warn(f"{busy}. Results wait until then, and are lost if you interrupt the wait.")
                warned = True
            except Exception as error:
                self._failure = error
                break
        self._stopped.set()

    def _save(self, runs: list[FinishedRun]) -> None:
        """Save the first of the unsaved runs. If the store refuses them, halving finds the ones that are to blame."""
        try:
            add_runs(self._path, self._provenance, runs, _PATIENCE_S)
        except RowsRefused as refusal:
            if len(runs) > 1:
                self._save(runs[: len(runs) // 2])
                self._save(runs[len(runs) // 2 :])
                return
            self._save_as_crash(runs[0], refusal.cause)
        for _ in runs:
            self._unsaved.popleft()

    def _save_as_crash(self, run: FinishedRun, cause: str) -> None:
        name = f"the run of {run.identity.solver} on {run.instance.name} with seed {run.identity.seed}"
        crash = Measurement("crash", run.measurement.started_at, message=f"its result could not be stored: {cause}")
        bare = FinishedRun(run.identity, run.instance, crash, run.circumstances)
        try:
            add_runs(self._path, self._provenance, [bare], _PATIENCE_S)
            self._warn(f"{name} counts as a crash, since {crash.message}")
        except RowsRefused:
            self._lost_count += 1
            self._warn(f"{name} could not be stored: {cause}")
