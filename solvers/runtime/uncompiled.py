"""What can be done about kernels that the cache lacks, other than compiling them on the spot."""

import time
from collections.abc import Callable
from contextlib import AbstractContextManager
from typing import Any, NoReturn

import numpy as np

from solvers.compiler.decorators import standing_in
from solvers.compiler.interpreter import interpreted
from solvers.registry import Variant
from solvers.runtime.warm_up import warm_up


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


def interpreting_small_inputs() -> AbstractContextManager[None]:
    """For reading, checking and writing. A process that has spent on it what compiling would cost then compiles."""
    return standing_in(_SMALL_INPUTS)


class _SmallInputs:
    _MOST_ELEMENTS = 1_000_000
    _seconds_left = 3.0

    def __call__(self, function: Callable[..., Any], arguments: tuple[Any, ...]) -> Callable[..., Any] | None:
        def timed(*values: Any) -> Any:
            started = time.thread_time()
            result = interpreted(function)(*values)
            self._seconds_left -= time.thread_time() - started
            return result

        return timed if self._seconds_left > 0 and _elements(arguments) <= self._MOST_ELEMENTS else None


_SMALL_INPUTS = _SmallInputs()


def _elements(value: object) -> int:
    if isinstance(value, tuple):
        return sum(map(_elements, value))
    return value.size if isinstance(value, np.ndarray) else 0
