"""What numba makes of a decorated function, changed to compile through `fragments` and `linking`."""

import gc
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from numba.core import registry, typing
from numba.core.runtime import rtsys

from solvers.compiler.pipeline.fragments import translate
from solvers.compiler.pipeline.linking import link


class Dispatcher(registry.CPUDispatcher):  # type: ignore[misc]
    """A kernel or a step. It gives other kernels a fragment to call, and Python a linked whole."""

    def __init__(self, function: Callable[..., Any], is_step: bool) -> None:
        super().__init__(function, targetoptions={"nopython": True})
        self._is_step = is_step
        self._fragments: dict[tuple[Any, ...], Any] = {}
        self._compiler._compile_core = self._whole

    def _fragment(self, arguments: tuple[Any, ...]) -> Any:
        if arguments not in self._fragments:
            self._fragments[arguments] = translate(self.py_func, arguments, self._is_step)
        return self._fragments[arguments]

    def _whole(self, arguments: tuple[Any, ...], _result: object) -> Any:
        with _no_collecting():
            self.targetctx.refresh()
            return link(self._fragment(arguments))

    def get_call_template(self, arguments: tuple[Any, ...], keywords: dict[str, Any]) -> Any:
        python_signature, folded = self._compiler.fold_argument_types(arguments, keywords)
        folded = tuple(folded)
        template = typing.make_concrete_template(self.__name__, self.__name__, [self._fragment(folded).signature])
        return template, python_signature, folded, {}

    def get_overload(self, arguments: tuple[Any, ...]) -> Any:
        return self._fragments[tuple(arguments)].fndesc


def prepare_for_loading(context: Any) -> None:
    """Start only numba's allocator. Getting ready to compile as well would take half a second."""
    rtsys.initialize(context)


@contextmanager
def _no_collecting() -> Iterator[None]:
    """numba makes millions of small objects, and looking through them for cycles takes a tenth of its time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()
