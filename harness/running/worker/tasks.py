"""What a worker can be asked to do."""

import gzip
import json
import platform
from collections import deque
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import Protocol

import numpy as np

from harness.errors import UsageError
from harness.formats.graphs.reading import Loaded
from harness.limits import Limits
from harness.problems.catalogue import PROBLEMS
from harness.problems.own_problems import load_problem
from harness.problems.problem import Problem, Recipe
from harness.running.processes.contention import LoadMeter
from harness.running.provenance import processor
from harness.running.worker.answer_check import trace_of
from harness.running.worker.harness_kernels import warm_up_checker, warm_up_readers
from harness.running.worker.measurement import measure
from harness.running.worker.speed_probe import probe_seconds, recent_probe_seconds
from harness.store.rows import Circumstances, FinishedRun, InstanceRow, Measurement, RunIdentity, utc_now
from harness.suites.entrants.kinds import BuiltIn, Entrant
from harness.suites.instances.sources import Source
from solvers.compiler.decorators import watch_compiler
from solvers.instance import FREE, Instance
from solvers.runtime.warm_up import warm_up

LARGE_FILE_BYTES = 1 << 20
"""A solution or an instance whose file is larger than this is stored only on request."""
# So many instances with so many vertices and edges take about 20 MB. More would slow down each fork.
_MOST_SMALL, _SMALL_SIZE = 1000, 1000
_SMALL: dict[object, tuple[Loaded, InstanceRow]] = {}


@dataclass(frozen=True)
class Compile:
    """This fills the kernel cache, so that workers do not all compile one solver, or one while another is timed."""

    entrant: BuiltIn
    with_harness: bool = False
    """If true, the readers and the problem's checker are compiled too."""

    def perform(self, _interrupted: Callable[[], bool]) -> bool:
        """Return whether the cache lacked anything."""
        with watch_compiler(count_loading=False) as has_compiled:
            warm_up(self.entrant.variant())
            if self.with_harness:
                warm_up_readers()
                warm_up_checker(PROBLEMS[self.entrant.problem])
            return has_compiled()


@dataclass(frozen=True)
class Failed:
    """This is the result of a task that raised an exception, or whose worker died."""

    message: str


@dataclass(frozen=True)
class Unreadable:
    message: str


@dataclass(frozen=True)
class Run:
    """One run of each instance `brings_instance` back to the store, so that its solutions can be drawn."""

    label: str
    identity: RunIdentity
    problem: str
    source: Source
    entrant: Entrant
    keep_large_files: bool
    recipe: Recipe | None = None
    brings_instance: bool = False

    def definition(self) -> Problem:
        return load_problem(self.recipe) if self.recipe else PROBLEMS[self.problem]

    def perform(self, interrupted: Callable[[], bool]) -> FinishedRun | Unreadable:
        identity = self.identity
        try:
            problem = self.definition()
            (instance, naming, notes, _), row = _load(problem, self.source, identity.instance_id)
        except UsageError as error:
            return Unreadable(str(error))
        limits = Limits(identity.time_limit_s, identity.memory_limit_mb)
        before, meter = recent_probe_seconds(), LoadMeter()
        try:
            measurement, attempt = measure(problem, instance, self.entrant, identity.seed, limits, interrupted)
        except OSError as error:
            # Such as a full disk. That is no result of the solver's, and the run is still to be done.
            return Unreadable(f"cannot run {identity.solver} on {row.name}: {error.strerror or error}")
        load = meter.load(measurement.cpu_s or 0)
        circumstances = Circumstances(platform.node(), processor(), (before + probe_seconds()) / 2, load)
        solution = graph = certificate = labels = None
        if measurement.value is not None:
            solution = self._kept(problem.write_solution(attempt.best.solution, instance, measurement.value))
            if problem.certificates and attempt.best.certificate is not None and measurement.bound is not None:
                certificate = self._kept(problem.certificates.write(attempt.best.certificate, measurement.bound))
        # No format takes less than a byte for an edge.
        if self.brings_instance and (self.keep_large_files or row.m <= LARGE_FILE_BYTES):
            graph = self._kept(problem.write_instance(instance))
        if self.brings_instance and not naming.is_by_number and (self.keep_large_files or row.n <= LARGE_FILE_BYTES):
            labels = self._kept(naming.as_json())
        if self.brings_instance and labels is None and naming.weight_scale != 1:
            labels = self._kept(naming.as_json(with_labels=False))
        return FinishedRun(
            identity,
            row,
            measurement,
            circumstances,
            trace_of(attempt, measurement),
            solution_gzip=solution,
            instance_gzip=graph,
            certificate_gzip=certificate,
            labels_gzip=labels,
            logs_gzip=(attempt.stdout.packed(), attempt.stderr.packed()),
            metrics={name: float(value) for name, value in (attempt.best.metrics or {}).items()},
            notes=notes,
        )

    def _kept(self, text: bytes) -> bytes | None:
        is_kept = self.keep_large_files or len(text) <= LARGE_FILE_BYTES
        return gzip.compress(text, compresslevel=3, mtime=0) if is_kept else None


@dataclass(frozen=True)
class RecordCrash:
    """This makes the row for a run that took its worker down with it."""

    run: Run
    message: str

    def perform(self, _interrupted: Callable[[], bool]) -> FinishedRun:
        _, row = _load(self.run.definition(), self.run.source, self.run.identity.instance_id)
        measurement = Measurement("crash", utc_now(), message=self.message)
        return FinishedRun(self.run.identity, row, measurement, Circumstances(platform.node(), processor()))


Task = Compile | Run | RecordCrash


class Workers(Protocol):
    def work_through(self, tasks: deque[Task]) -> Iterator[tuple[Task, object]]: ...

    def dismiss_workers(self) -> None: ...


def _load(problem: Problem, source: Source, instance_id: str) -> tuple[Loaded, InstanceRow]:
    """The runs come shuffled, so an instance seldom comes again soon. Small ones are therefore kept for good."""
    key = problem, source, instance_id
    _, row = found = _SMALL.get(key) or _read(*key)
    if row.n + row.m <= _SMALL_SIZE and len(_SMALL) < _MOST_SMALL:
        _SMALL[key] = found
    return found


@lru_cache(maxsize=4)
def _read(problem: Problem, source: Source, instance_id: str) -> tuple[Loaded, InstanceRow]:
    loaded = source.load(problem.vertex_data)
    instance = loaded.instance
    return loaded, InstanceRow(
        instance_id,
        problem.name,
        problem.maximise,
        source.name,
        source.family,
        instance.digest,
        instance.graph.vertex_count,
        instance.graph.edge_count,
        json.dumps(_features(instance)),
        json.dumps(source.settings()),
    )


def _features(instance: Instance) -> dict[str, float]:
    count, degrees = instance.graph.vertex_count, instance.graph.degrees()
    features = {
        "density": int(degrees.sum()) / max(count * (count - 1), 1),
        "mean_degree": int(degrees.sum()) / max(count, 1),
        "max_degree": int(degrees.max(initial=0)),
    }
    colours = instance.precolours[instance.precolours != FREE]
    return features | ({"k": len(np.unique(colours)), "q": len(colours) / count} if len(colours) else {})
