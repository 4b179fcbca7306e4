"""Watches which files the runs of a comparison open, and refuses one that does not run its own side's code."""

from collections import deque
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, closing
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

from harness.errors import UsageError
from harness.names import listed
from harness.problems.problem import Problem
from harness.running.revisions.file_watch import FileWatch
from harness.running.revisions.sides import Side, Sides
from harness.running.revisions.strays import Stray, Strays
from harness.running.worker.tasks import Run, Task, Workers
from harness.suites.entrants.own_solver import OwnSolver

# The watch cannot tell who opened a file, and an editor or a backup may have. They will not do so three times.
_CONFIRMATIONS = 2


@dataclass(frozen=True)
class _Unchecked(Run):
    """A user's checker belongs to the working tree on both sides, so what it opens is no evidence."""

    def definition(self) -> Problem:
        return replace(super().definition(), check=lambda *_: 0)


class Witness(ExitStack):
    """This stands between a batch and its workers. Only a run that is made alone can be watched.

    With one job that is every run. With more, each solver's first run on each side is made alone.
    """

    def __init__(self, workers: Workers, jobs: int, sides: Sides, labels: tuple[str, str]) -> None:
        super().__init__()
        self._workers, self._jobs, self._sides = workers, jobs, sides
        self._by_label: Mapping[str, Side] = dict(zip(labels, (sides.old, sides.new), strict=True))
        self._seen: set[tuple[str, str, str]] = set()
        self._uses_its_home: dict[str, bool] = {}
        self._warnings: dict[str, None] = {}
        self._watch: FileWatch | None = None
        if sides.old.own_solvers:
            strays = self._strays = Strays(sides)
            self._judge = cache(lambda path, solver, label: strays.judge(path, solver, self._by_label[label]))
            self._files_of = cache(lambda solver: {path.resolve() for path in solver.files()})
            try:
                self._watch = self.enter_context(closing(FileWatch(strays.folders())))
            except OSError as error:
                self._warnings[f"Which files the solvers open was not watched: {error}."] = None

    @property
    def warnings(self) -> list[str]:
        names = [name for name, is_using in self._uses_its_home.items() if not is_using]
        note = f"These solvers opened no file of this repository, so both sides ran the same code: {listed(names)}."
        return [*self._warnings, *[note] * bool(names)]

    def dismiss_workers(self) -> None:
        self._workers.dismiss_workers()

    def work_through(self, tasks: deque[Task]) -> Iterator[tuple[Task, object]]:
        while task := self._next_alone(tasks):
            result, opened = self._alone(task)
            if isinstance(task, Run) and isinstance(task.entrant, OwnSolver):
                self._examine(task, task.entrant, opened)
            yield task, result
        yield from self._workers.work_through(tasks)

    def _next_alone(self, tasks: deque[Task]) -> Task | None:
        if self._watch and self._jobs == 1:
            return tasks.popleft() if tasks else None
        for index, task in enumerate(tasks):
            if isinstance(task, Run) and isinstance(task.entrant, OwnSolver) and _kind_of(task) not in self._seen:
                del tasks[index]
                return task
        return None

    def _alone(self, task: Task) -> tuple[object, set[Path]]:
        if self._watch:
            self._watch.take()
        ((_, result),) = self._workers.work_through(deque([task]))
        return result, self._watch.take() if self._watch else set()

    def _examine(self, run: Run, solver: OwnSolver, opened: set[Path]) -> None:
        self._seen.add(_kind_of(run))
        if self._watch and solver.relocation and self._by_label[run.label] is self._sides.old:
            is_using = any(path.is_relative_to(self._sides.old.home) for path in opened)
            self._uses_its_home[solver.name] = is_using or self._uses_its_home.get(solver.name, False)
        suspects = {path for path in opened if self._is_news(self._judge(path, solver, run.label))}
        for _ in range(_CONFIRMATIONS):
            suspects = suspects and suspects & self._alone(_Unchecked(**vars(run)))[1]
        named = self._files_of(solver) | (set() if self._watch else self._strays.guess(solver))
        for stray in filter(None, (self._judge(path, solver, run.label) for path in sorted(suspects | named))):
            if stray.is_code:
                raise UsageError(stray.message)
            self._warnings[stray.message] = None

    def _is_news(self, stray: Stray | None) -> bool:
        return stray is not None and stray.message not in self._warnings


def _kind_of(run: Run) -> tuple[str, str, str]:
    return run.label, run.problem, run.entrant.name
