"""What happens in place of compiling, when Python calls a kernel that the cache lacks."""

import os
import time
from collections.abc import Callable
from contextlib import AbstractContextManager
from functools import partial
from typing import Any

import numpy as np

from harness.running.first_call.interpreter import interpreted
from harness.running.processes.guardian import MARK
from harness.suites.entrants.kinds import BuiltIn
from solvers.compiler.decorators import if_compiled, standing_in
from solvers.runtime.warm_up import warm_up

# On larger arguments, interpreting a kernel takes longer than compiling it. Readers do less for each byte.
_MOST_BYTES, _MOST_BYTES_READ = 100_000, 400_000
# A process that has spent on interpreting what compiling would cost then compiles.
_seconds_left = 3.0


def may_interpret() -> bool:
    """A benchmark run never does, even if it is another revision's `solve`, or a solver that calls widthbench."""
    return MARK not in os.environ


def interpret_all(function: Callable[..., Any], _arguments: tuple[Any, ...]) -> Callable[..., Any]:
    return interpreted(function)


def without_waiting() -> AbstractContextManager[None]:
    """Read, check and write small inputs by the interpreter, where the cache lacks their kernels."""
    return standing_in(_interpret_small if may_interpret() else None)


def warm_up_parts(entrant: BuiltIn) -> None:
    """Warm up the solver and its decomposer, under whatever stands in for the kernels that the cache lacks."""
    for part in entrant.with_decomposer():
        warm_up(part.variant())


def is_compiled(entrant: BuiltIn) -> bool:
    """Return whether the cache has all of the solver's kernels. If so, they are now loaded."""
    with if_compiled():
        warm_up_parts(entrant)
        return True
    return False


def _interpret_small(function: Callable[..., Any], arguments: tuple[Any, ...]) -> Callable[..., Any] | None:
    most_bytes = _MOST_BYTES_READ if function.__module__.startswith("harness.formats.") else _MOST_BYTES
    return partial(_timed, function) if _seconds_left > 0 and _bytes_in(arguments) <= most_bytes else None


def _timed(function: Callable[..., Any], *arguments: Any) -> Any:
    global _seconds_left
    started = time.thread_time()
    result = interpreted(function)(*arguments)
    _seconds_left -= time.thread_time() - started
    return result


def _bytes_in(value: object) -> int:
    if isinstance(value, tuple):
        return sum(map(_bytes_in, value))
    return value.nbytes if isinstance(value, np.ndarray) else 0
