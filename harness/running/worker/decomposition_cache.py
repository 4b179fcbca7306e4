"""The decompositions that dynamic programs run on: made once for each graph, checked, timed apart and kept on disk."""

import gzip
import re
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from harness.digests import digest_of
from harness.errors import InputError, InvalidSolution
from harness.formats.text.files import read_text
from harness.limits import Limits
from harness.problems.catalogue import PROBLEMS
from harness.problems.problem import Problem
from harness.running.launchers.fork import run_forked
from harness.running.worker.answer_check import judge
from harness.store.rows import Measurement
from harness.suites.entrants.kinds import BuiltIn
from solvers.compiler.cache import exclusive, folder_for, keep, readable
from solvers.compiler.decorators import StandIn
from solvers.decomposition import TreeDecomposition
from solvers.instance import Instance
from solvers.runtime.dp_parameters import DECOMPOSITION_SEED

_SECONDS = re.compile(rb"c seconds (\d+\.\d+)\n")


class Decomposed(NamedTuple):
    """`seconds` is None for a decomposition that the user gave."""

    decomposition: TreeDecomposition
    seconds: float | None

    def noted_in(self, measurement: Measurement) -> Measurement:
        made = self.decomposition
        digest = digest_of(*(array.tobytes() for array in (*made.bags, made.edges)), made.root)
        return measurement._replace(
            decomposition_width=made.width,
            decomposition_s=self.seconds,
            decomposition_bags=made.bag_count,
            decomposition_digest=digest,
        )


def decompose(
    decomposer: BuiltIn, instance: Instance, limits: Limits, interrupted: Callable[[], bool], stand_in: StandIn | None
) -> Decomposed | Measurement:
    """Return the decomposition, or else the failed run's measurement, to stand for the run that needed it."""
    if instance.decomposition is not None:
        return Decomposed(instance.decomposition, None)
    problem = PROBLEMS[decomposer.problem]
    key = digest_of(instance.graph.digest, decomposer.spec, decomposer.fingerprint(), limits.time_s)
    folder = folder_for("decompositions", decomposer.variant().solver.function.__module__) / key[:2]
    path = folder / f"{key}.td.gz"
    # Under a lock, or two workers could each keep their own result of a solver that the clock cuts short.
    with exclusive(folder):
        with suppress(InputError, InvalidSolution):
            return _load(readable(path), problem, instance)
        attempt = run_forked(decomposer.variant(), instance, DECOMPOSITION_SEED, limits, interrupted, stand_in)
        result = judge(problem, instance, attempt)
        if result.value is None or attempt.best.solution is None or result.abnormal:
            message = f"while decomposing with {decomposer.spec}: {result.message}"
            status = "crash" if result.abnormal else result.status
            return Measurement(status, result.started_at, message=message, cut_short=status == "timeout")
        if not interrupted() and not stand_in:
            text = problem.write_solution(attempt.best.solution, instance, result.value)
            keep(path, gzip.compress(f"c seconds {result.solve_s:.9f}\n".encode() + text, compresslevel=1))
        return Decomposed(attempt.best.solution, result.solve_s)


def _load(path: Path, problem: Problem, instance: Instance) -> Decomposed:
    """Check it again, so that a damaged file costs only the time to replace it."""
    text = read_text(path)
    seconds = _SECONDS.match(text.data)
    if seconds is None:
        raise text.error("not a cached decomposition")
    decomposition, _ = problem.read_solution(text, instance)
    problem.check(instance, decomposition)
    return Decomposed(decomposition, float(seconds[1]))
