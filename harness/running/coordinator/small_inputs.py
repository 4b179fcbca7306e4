"""Reads, checks and writes small inputs without waiting for the compiler."""

import os
import time
from collections.abc import Callable
from contextlib import AbstractContextManager
from functools import partial
from typing import Any

import numpy as np

from harness.running.processes.guardian import MARK
from solvers.compiler.decorators import standing_in
from solvers.compiler.interpreter import interpreted

_seconds_left = 3.0


def may_interpret() -> bool:
    """Not within a benchmark run: of another revision's `solve`, or of a user's solver that calls widthbench."""
    return MARK not in os.environ


def interpreting_small_inputs(most_bytes: int = 100_000) -> AbstractContextManager[None]:
    """For checking and writing. A process that has spent on it what compiling would cost then compiles."""

    def stand_in(function: Callable[..., Any], arguments: tuple[Any, ...]) -> Callable[..., Any] | None:
        return partial(_timed, function) if _seconds_left > 0 and _bytes_in(arguments) <= most_bytes else None

    return standing_in(stand_in if may_interpret() else None)


def interpreting_small_files() -> AbstractContextManager[None]:
    """For reading, which takes less for each byte, and longer to compile."""
    return interpreting_small_inputs(400_000)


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
