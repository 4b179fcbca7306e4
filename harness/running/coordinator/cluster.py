"""Hands runs to the workers of a Dask cluster. Each of their threads keeps a worker of ours, which does the run."""

import logging
import os
import queue
import threading
import warnings
from collections import deque
from collections.abc import Callable, Iterator
from typing import Any, Self

import dask.config
from distributed import Client, KilledWorker
from distributed.comm import CommClosedError

from harness.errors import InputError, UsageError
from harness.running.coordinator.parcels import Parcel, packed
from harness.running.coordinator.pool import Pool
from harness.running.provenance import code_fingerprint
from harness.running.worker.tasks import Compile, Failed, Task, Unreadable

_TASKS_PER_THREAD = 2
_CONNECTING_S, _BETWEEN_LOOKS_S = 10, 1.0
_THREAD = threading.local()


class Cluster:
    """Dask repeats a run whose worker is lost. Only one result of each comes back, so each is stored once."""

    def __init__(self, address: str, warn: Callable[[str], None]) -> None:
        self._address, self._warn, self._code = address, warn, code_fingerprint()
        self._is_starved = False

    def __enter__(self) -> Self:
        # Dask logs tracebacks through many loggers, even after it is closed. What goes wrong is reported below.
        logging.disable()
        # A run travels with its instance, which is no mistake here.
        warnings.filterwarnings("ignore", "Sending large graph")
        try:
            self._client: Any = Client(self._address, timeout=_CONNECTING_S, set_as_default=False)
        except (OSError, ValueError, TypeError) as error:
            raise UsageError(f"cannot reach a Dask scheduler at {self._address}: {error}") from None
        return self

    def __exit__(self, *_: object) -> None:
        self._client.close()

    def dismiss_workers(self) -> None:
        """Do nothing, since the workers belong to the cluster."""

    def work_through(self, tasks: deque[Task]) -> Iterator[tuple[Task, object]]:
        """Yield each task with its result as it finishes. The caller may add to `tasks` meanwhile."""
        sent: dict[Any, Task] = {}
        done, room = queue.SimpleQueue[Any](), self._room()
        ours = {key: value for key, value in os.environ.items() if key in _set_by_dask()}
        while tasks or sent:
            while tasks and len(sent) < room:
                task = tasks.popleft()
                if isinstance(task, Compile):
                    # Each machine compiles for itself, before a run's clock starts.
                    yield task, False
                    continue
                try:
                    future = self._client.submit(_perform, _Opaque(packed(task)), self._code, ours, pure=False)
                except InputError as error:
                    yield task, Unreadable(str(error))
                    continue
                sent[future] = task
                future.add_done_callback(done.put)
            try:
                if sent:
                    future = done.get(timeout=_BETWEEN_LOOKS_S)
                    yield sent.pop(future), self._result(future)
            except queue.Empty:
                pass
            room = self._room()

    def _room(self) -> int:
        try:
            threads = sum(self._client.nthreads().values())
        except Exception:
            raise self._lost() from None
        if not threads and not self._is_starved:
            self._warn(f"the scheduler at {self._address} has no workers: waiting for one")
        self._is_starved = not threads
        return int(_TASKS_PER_THREAD * max(threads, 1))

    def _result(self, future: Any) -> object:
        if future.status == "cancelled":
            raise self._lost()
        try:
            return future.result()
        except KilledWorker as error:
            return Failed(f"{error.allowed_failures + 1} workers of the cluster died in turn while they had this run")
        except CommClosedError:
            raise self._lost() from None
        except Exception as error:
            raise UsageError(f"a worker of the cluster cannot run widthbench: {error}") from None

    def _lost(self) -> UsageError:
        return UsageError(f"lost the scheduler at {self._address}: finished runs are stored, and this command resumes")


class _Opaque:
    """Dask would take a dataclass apart to look for its own objects."""

    def __init__(self, parcel: Parcel) -> None:
        self.parcel = parcel


def _set_by_dask() -> set[str]:
    """Return the variables that Dask sets for its own sake. MALLOC_TRIM_THRESHOLD_ can slow a solver 20-fold."""
    tables = (dask.config.get(f"distributed.nanny.{name}", {}) for name in ("pre-spawn-environ", "environ"))
    return {"PYTHONHASHSEED", "MALLOC_TRIM_THRESHOLD_", *(key for table in tables for key in table)}


def _perform(wrapped: _Opaque, code: str, coordinators: dict[str, str]) -> object:
    """Solvers get the coordinator's values of the variables that Dask sets, as they would in a local run."""
    if getattr(_THREAD, "setting", None) != (code, coordinators):
        if code_fingerprint() != code:
            raise RuntimeError("it has another version of it: install the same one on every machine")
        if hasattr(_THREAD, "pool"):
            _THREAD.pool.dismiss_workers()
        unwanted = _set_by_dask() | {key for key in os.environ if key.startswith(("DASK_", "__DASK_"))}
        environment = {key: value for key, value in os.environ.items() if key not in unwanted}
        _THREAD.pool, _THREAD.setting = Pool[Parcel](1, environment | coordinators), (code, coordinators)
    ((_, result),) = _THREAD.pool.work_through(deque([wrapped.parcel]))
    return result
