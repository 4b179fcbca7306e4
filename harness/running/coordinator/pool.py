"""Worker processes, each doing one task at a time. One that dies is replaced, and takes no other task with it."""

import os
import subprocess
import sys
import uuid
from collections import deque
from collections.abc import Iterator, Mapping
from contextlib import suppress
from multiprocessing.connection import Pipe, wait
from typing import Generic, Self, TypeVar

from harness.running.processes.guardian import MARK, kill_marked
from harness.running.worker.tasks import Failed
from solvers.compiler.cache import cache_directory

_Task = TypeVar("_Task")
_ONE_THREAD = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS", "NUMBA_NUM_THREADS"), "1"
)


class _Worker:
    def __init__(self, environment: Mapping[str, str]) -> None:
        self.connection, theirs = Pipe()
        self.mark = uuid.uuid4().hex
        with theirs:
            # -P keeps the user's own modules off the path. Its own session keeps Ctrl-C for us.
            self.process = subprocess.Popen(
                [sys.executable, "-P", "-m", "widthbench._launch", "harness.running.worker.loop", str(theirs.fileno())],
                stdin=subprocess.DEVNULL,
                pass_fds=[theirs.fileno()],
                env={**environment, **_ONE_THREAD, MARK: self.mark},
                start_new_session=True,
            )

    def close(self) -> int:
        self.process.terminate()
        self.connection.close()
        with suppress(subprocess.TimeoutExpired):
            self.process.wait(1)
        self.process.kill()
        return self.process.wait()


class Pool(Generic[_Task]):
    def __init__(self, size: int, environment: Mapping[str, str] = os.environ) -> None:
        # If the cache has to be a temporary one, the workers share ours, which goes when we end.
        cache_directory()
        self._size, self._environment = size, environment
        self._idle: list[_Worker] = []
        self._busy: dict[_Worker, _Task] = {}

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.dismiss_workers()

    def dismiss_workers(self) -> None:
        """End all workers. New ones start when there is work for them."""
        for worker in (*self._busy, *self._idle):
            worker.close()
        self._busy, self._idle = {}, []

    def work_through(self, tasks: deque[_Task]) -> Iterator[tuple[_Task, object]]:
        """Yield each task with its result as it finishes. The caller may add to `tasks` meanwhile."""
        while tasks or self._busy:
            self._hand_out(tasks)
            ready = wait([worker.connection for worker in self._busy])
            finished = [self._collect(worker) for worker in list(self._busy) if worker.connection in ready]
            self._hand_out(tasks)
            yield from finished

    def _hand_out(self, tasks: deque[_Task]) -> None:
        while tasks and len(self._busy) < self._size:
            worker = self._idle.pop() if self._idle else _Worker(self._environment)
            self._busy[worker] = tasks.popleft()
            # A dead worker shows when its result is read.
            with suppress(ConnectionError):
                worker.connection.send(self._busy[worker])

    def _collect(self, worker: _Worker) -> tuple[_Task, object]:
        try:
            result = worker.connection.recv()
            self._idle.append(worker)
        except (EOFError, OSError):
            result = Failed(f"the worker process died with status {worker.close()}")
            kill_marked(worker.mark)
        return self._busy.pop(worker), result
