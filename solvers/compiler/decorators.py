"""The one place that sets numba's flags and keeps its cache honest.

numba keys its cache by the kernel's own file, so after an edit to a callee in another file it silently runs the old
code. Here each kernel is cached under the fingerprint of all the source that its module imports.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import caching, event, registry, types

from solvers.compiler.cache import exclusive, folder_for
from solvers.compiler.fingerprints import module_fingerprint

KERNELS = f"numba-{numba.__version__}"
"""The cache's folder for them."""
_Function = TypeVar("_Function", bound=Callable[..., Any])

# Without the GIL, another thread can stop a kernel through its budget.
_FLAGS = {"nopython": True, "nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}


def kernel(function: _Function) -> _Function:
    """Compile a function that may allocate and may be called from Python."""
    dispatcher = _Dispatcher(function, targetoptions={**_FLAGS, "_nrt": True, "forceinline": False})
    dispatcher._cache = _FingerprintedCache(function)
    return cast(_Function, dispatcher)


def step(function: _Function) -> _Function:
    """Compile a function that only kernels call, and that neither allocates nor returns an array.

    It is inlined and counts no references. Otherwise each call would copy seven words and pay two atomic operations
    for each array in its arguments, which for a NamedTuple of arrays costs more than most steps do.
    """
    flags = {**_FLAGS, "_nrt": False, "forceinline": True, "no_cpython_wrapper": True}
    return cast(_Function, _Dispatcher(function, targetoptions=flags))


@contextmanager
def watch_compiler(count_loading: bool = True) -> Iterator[Callable[[], bool]]:
    """Yields a function that tells whether any kernel has been compiled, or loaded from the cache, so far."""
    with event.install_recorder("numba:compiler_lock" if count_loading else "numba:compile") as recorder:
        yield lambda: bool(recorder.buffer)


class _Dispatcher(registry.CPUDispatcher):  # type: ignore[misc]
    """Takes every narrow or constant integer as an int64. numba would compile the callee again for each of them."""

    def get_call_template(self, arguments: tuple[Any, ...], keywords: dict[str, Any]) -> Any:
        plain = (types.unliteral(kind) for kind in arguments)
        widened = (types.int64 if isinstance(kind, types.Integer) and kind.bitwidth < 64 else kind for kind in plain)
        return super().get_call_template(tuple(widened), keywords)


class _Locator(caching._CacheLocator):  # type: ignore[misc]
    def __init__(self, function: Callable[..., Any]) -> None:
        self._module = function.__module__
        self._py_file = function.__code__.co_filename

    @classmethod
    def from_function(cls, function: Callable[..., Any], _file: str) -> "_Locator":
        return cls(function)

    def get_cache_path(self) -> str:
        return str(folder_for(KERNELS, self._module))

    def get_source_stamp(self) -> str:
        return module_fingerprint(self._module)

    def get_disambiguator(self) -> str:
        return "0"


class _CacheImplementation(caching.CompileResultCacheImpl):  # type: ignore[misc]
    _locator_classes = (_Locator,)


class _FingerprintedCache(caching.FunctionCache):  # type: ignore[misc]
    _impl_class = _CacheImplementation

    def save_overload(self, signature: object, compiled: object) -> None:
        # Unlocked, two processes can give one data file's name to two signatures. A full disk only costs a recompile.
        with suppress(OSError), exclusive(Path(self.cache_path)):
            super().save_overload(signature, compiled)
