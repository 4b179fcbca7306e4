"""Shares out the compiling. A problem's solvers have many kernels in common, so each worker keeps to one problem."""

from collections import deque
from collections.abc import Collection, Iterator

from harness.running.worker.tasks import Compile, Task, Workers
from harness.suites.entrants.kinds import BuiltIn


def compile_all(
    workers: Workers, entrants: Collection[BuiltIn], jobs: int, with_harness: bool = False
) -> Iterator[tuple[BuiltIn, object]]:
    """Yield each solver with whether the cache lacked anything, or with why compiling it `Failed`."""
    queues: dict[str, deque[BuiltIn]] = {}
    for entrant in sorted(entrants, key=lambda entrant: entrant.spec):
        queues.setdefault(entrant.problem, deque()).append(entrant)
    unstarted = sorted(queues, key=lambda problem: len(queues[problem]))
    tasks, helped = deque[Task](), set[BuiltIn]()

    def add_next(problem: str | None) -> None:
        """A worker that has no problem left to itself helps with the longest queue, from its far end."""
        if not queues.get(problem or "") and unstarted:
            problem = unstarted.pop()
        if own := queues.get(problem or ""):
            tasks.append(Compile(own.popleft(), with_harness))
        elif longest := max(queues.values(), key=len, default=None):
            helped.add(longest[-1])
            tasks.append(Compile(longest.pop(), with_harness))

    for _ in range(jobs):
        add_next(None)
    for task, result in workers.work_through(tasks):
        assert isinstance(task, Compile)
        add_next(None if task.entrant in helped else task.entrant.problem)
        yield task.entrant, result
