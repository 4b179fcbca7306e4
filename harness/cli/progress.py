"""A batch's progress bar, on stderr."""

from typing import Self

from rich.progress import BarColumn, MofNCompleteColumn, Progress, TaskID, TextColumn, TimeElapsedColumn

from harness.cli.terminal import complain, console


class ProgressBar:
    def __init__(self) -> None:
        columns = TextColumn("{task.description}"), BarColumn(), MofNCompleteColumn(), TimeElapsedColumn()
        self._progress = Progress(*columns, console=console(stderr=True), refresh_per_second=4)
        self._phase: TaskID | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._phase is not None:
            self._progress.stop()

    def begin(self, phase: str, total: int) -> None:
        if total:
            self._progress.start()
            self._phase = self._progress.add_task(phase, total=total)

    def advance(self) -> None:
        if self._phase is not None:
            self._progress.advance(self._phase)

    def warn(self, message: str) -> None:
        complain(message)
