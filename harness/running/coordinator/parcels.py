"""Packs a run with the files that it needs, for a machine that shares no file system with the coordinator."""

import os
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

from harness.errors import UsageError
from harness.formats.text.files import read_raw
from harness.running.worker.tasks import RecordCrash, Run, Unreadable
from harness.scratch import scratch_folder
from harness.store.rows import FinishedRun
from harness.suites.entrants.kinds import Entrant
from harness.suites.entrants.own_solver import OwnSolver
from harness.suites.instances.sources import portable


@dataclass(frozen=True)
class Parcel:
    """`files` has the content of each of the solver's files, and whether it may be run, by its path from its folder."""

    task: Run | RecordCrash
    files: dict[str, tuple[bytes, bool]]

    def perform(self, interrupted: Callable[[], bool]) -> FinishedRun | Unreadable:
        task = self.task
        if isinstance(task, RecordCrash) or not isinstance(task.entrant, OwnSolver) or task.entrant.folder is None:
            return task.perform(interrupted)
        with scratch_folder() as temporary:
            # Deep enough for the paths that lead up out of it.
            depth = max((Path(name).parts.count("..") for name in self.files), default=0)
            folder = Path(temporary, *["folder"] * depth)
            folder.mkdir(parents=True, exist_ok=True)
            for name, (content, is_executable) in self.files.items():
                (folder / name).parent.mkdir(parents=True, exist_ok=True)
                (folder / name).write_bytes(content)
                (folder / name).chmod(0o700 if is_executable else 0o600)
            return replace(task, entrant=replace(task.entrant, folder=folder)).perform(interrupted)


def packed(task: Run | RecordCrash) -> Parcel:
    """Raise InputError if the instance cannot be read."""
    run = task.run if isinstance(task, RecordCrash) else task
    run = replace(run, source=portable(run.source))
    if isinstance(task, RecordCrash):
        return Parcel(replace(task, run=run), {})
    return Parcel(
        run, {name: (read_raw(path), os.access(path, os.X_OK)) for name, path in _own_files(run.entrant).items()}
    )


def _own_files(entrant: Entrant) -> dict[str, Path]:
    """Return the files in the solver's folder. Any others, such as installed ones, must be on every machine."""
    if not isinstance(entrant, OwnSolver) or entrant.folder is None:
        return {}
    try:
        files = entrant.files()
    except ValueError as error:
        raise UsageError(str(error)) from None
    return {str(path.relative_to(entrant.folder)): path for path in files if path.is_relative_to(entrant.folder)}
