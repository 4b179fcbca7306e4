"""What can be done about kernels that the cache lacks, other than compiling them on the spot."""

import time
from collections.abc import Callable
from contextlib import AbstractContextManager
from functools import partial
from typing import Any, NoReturn

import numpy as np

from solvers.compiler.decorators import standing_in
from solvers.compiler.interpreter import interpreted
from solvers.registry import Variant
from solvers.runtime.warm_up import warm_up

_seconds_left = 3.0


class _NotCompiled(Exception):
    pass


def is_compiled(variant: Variant) -> bool:
    """Whether the cache has all of its kernels. If so, it is warmed up."""

    def refuse(*_: object) -> NoReturn:
        raise _NotCompiled

    try:
        with standing_in(refuse):
            warm_up(variant)
    except _NotCompiled:
        return False
    return True


def interpreting(is_wanted: bool = True) -> AbstractContextManager[None]:
    """Interprets every kernel that the cache lacks, or none."""
    return standing_in((lambda function, _: interpreted(function)) if is_wanted else None)


def interpreting_small_inputs(most_bytes: int = 100_000) -> AbstractContextManager[None]:
    """For checking and writing. A process that has spent on it what compiling would cost then compiles."""

    def stand_in(function: Callable[..., Any], arguments: tuple[Any, ...]) -> Callable[..., Any] | None:
        return partial(_timed, function) if _seconds_left > 0 and _bytes_in(arguments) <= most_bytes else None

    return standing_in(stand_in)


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
