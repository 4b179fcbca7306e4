"""Work with a progress bar on stderr, which Ctrl-C, SIGTERM and SIGHUP end in good order."""

import signal
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

import typer
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TaskID, TextColumn, TimeElapsedColumn

from harness.display.text.terminal import complain, console
from harness.running.coordinator.batch import Batch, open_batch
from harness.scratch import unwinding_on_signals
from harness.store.outside_text import storable
from harness.store.rows import Provenance


class ProgressBar:
    """Each kind of phase has a line, which grows when the phase comes again."""

    def __init__(self) -> None:
        columns = TextColumn("{task.description}"), BarColumn(), MofNCompleteColumn(), TimeElapsedColumn()
        self.progress = Progress(*columns, console=console(stderr=True), refresh_per_second=4)
        self._lines: dict[str, TaskID] = {}
        self._totals = Counter[str]()

    def begin(self, phase: str, total: int) -> None:
        if total:
            self.progress.start()
            if phase not in self._lines:
                self._lines[phase] = self.progress.add_task(phase)
            self._totals[phase] += total
            self.progress.update(self._lines[phase], total=self._totals[phase])

    def advance(self, phase: str) -> None:
        self.progress.advance(self._lines[phase])

    def warn(self, message: str) -> None:
        complain(storable(message))


@contextmanager
def progress_bar(after_interruption: str) -> Iterator[ProgressBar]:
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    bar = ProgressBar()
    with unwinding_on_signals():
        try:
            yield bar
        except KeyboardInterrupt:
            complain(f"interrupted: {after_interruption}")
            raise typer.Exit(130) from None
        finally:
            if bar.progress.tasks:
                bar.progress.stop()


@contextmanager
def watched_batch(provenances: Sequence[Provenance], store: Path, scheduler: str | None = None) -> Iterator[Batch]:
    with (
        progress_bar("the finished runs are stored, and the same command resumes") as bar,
        open_batch(provenances, store, bar, scheduler) as batch,
    ):
        yield batch
