"""The decorators that make a function a kernel, and the cache that keeps what they compile.

numba keys its cache by the kernel's own file, so after an edit to a callee in another file it silently runs the old
code. Here each kernel is cached under the fingerprint of all the source that its module imports.
"""

import gc
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba import extending
from numba.core import caching, event, registry, types, typing

from solvers.compiler.cache import exclusive, folder_for
from solvers.compiler.fingerprints import module_fingerprint
from solvers.compiler.fragments import translate
from solvers.compiler.linking import link

KERNELS = f"numba-{numba.__version__}"
"""The cache's folder for them."""
_Function = TypeVar("_Function", bound=Callable[..., Any])
StandIn = Callable[[Callable[..., Any], tuple[Any, ...]], Callable[..., Any] | None]
"""Takes the source and arguments of a kernel that the cache lacks. Returns what runs instead, or None to compile it."""
_STAND_IN: ContextVar[StandIn | None] = ContextVar("stand_in", default=None)


def kernel(function: _Function) -> _Function:
    """Compile a function that may allocate and may be called from Python. It cannot be recursive."""
    return cast(_Function, Compiled(function, is_step=False))


def step(function: _Function) -> _Function:
    """Compile a function that only kernels call, and that neither allocates nor returns an array.

    It is inlined and counts no references. Otherwise each call would copy seven words and pay two atomic operations
    for each array in its arguments, which for a NamedTuple of arrays costs more than most steps do.
    """
    return cast(_Function, Compiled(function, is_step=True))


def intrinsic(in_python: Callable[..., Any]) -> Callable[[Callable[..., Any]], Any]:
    """numba's decorator for a function written in LLVM's language, with what the interpreter calls in its place."""

    def decorate(definition: Callable[..., Any]) -> Any:
        made = extending.intrinsic(definition)
        made.in_python = in_python
        return made

    return decorate


@contextmanager
def standing_in(stand_in: StandIn | None) -> Iterator[None]:
    token = _STAND_IN.set(stand_in)
    try:
        yield
    finally:
        _STAND_IN.reset(token)


@contextmanager
def watch_compiler(count_loading: bool = True) -> Iterator[Callable[[], bool]]:
    """Yields a function that tells whether any kernel has been compiled, or loaded from the cache, so far."""
    with event.install_recorder("numba:compiler_lock" if count_loading else "numba:compile") as recorder:
        yield lambda: bool(recorder.buffer)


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


class Compiled(registry.CPUDispatcher):  # type: ignore[misc]
    """A kernel or a step. It gives other kernels a fragment to call, and Python a linked whole."""

    def __init__(self, function: Callable[..., Any], is_step: bool) -> None:
        super().__init__(function, targetoptions={"nopython": True})
        self._is_step = is_step
        self._fragments: dict[tuple[Any, ...], Any] = {}
        self._compiler._compile_core = self._whole
        if not is_step:
            self._cache = _FingerprintedCache(function)

    def _fragment(self, arguments: tuple[Any, ...]) -> Any:
        if arguments not in self._fragments:
            self._fragments[arguments] = translate(self.py_func, arguments, self._is_step)
        return self._fragments[arguments]

    def _whole(self, arguments: tuple[Any, ...], _result: object) -> Any:
        with _no_collecting():
            return link(self._fragment(arguments))

    def _compile_for_args(self, *values: Any) -> Any:
        """numba calls this when Python calls the kernel with types for which it has no machine code at hand."""
        if self._is_step:
            raise TypeError(f"{self.__name__} is a step, which only kernels can call")
        stand_in = _STAND_IN.get()
        if stand_in and not self._cache.holds(map(self.typeof_pyval, values), self.targetctx):
            return stand_in(self.py_func, values) or super()._compile_for_args(*values)
        return super()._compile_for_args(*values)

    def get_call_template(self, arguments: tuple[Any, ...], keywords: dict[str, Any]) -> Any:
        """Takes every narrow or constant integer as an int64. Each of them would need a fragment of its own."""
        python_signature, folded = self._compiler.fold_argument_types(arguments, keywords)
        plain = (types.unliteral(kind) for kind in folded)
        widened = tuple(
            types.int64 if isinstance(kind, types.Integer) and kind.bitwidth < 64 else kind for kind in plain
        )
        template = typing.make_concrete_template(self.__name__, self.__name__, [self._fragment(widened).signature])
        return template, python_signature, widened, {}

    def get_overload(self, arguments: tuple[Any, ...]) -> Any:
        return self._fragments[tuple(arguments)].fndesc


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

    def holds(self, arguments: Iterator[Any], context: Any) -> bool:
        """Without the half second that numba takes to get ready for loading."""
        index = self._cache_file
        return Path(index._index_path).exists() and (
            self._index_key(tuple(arguments), context.codegen()) in index._load_index()
        )

    def save_overload(self, signature: object, compiled: object) -> None:
        # Unlocked, two processes can give one data file's name to two signatures. A full disk only costs a recompile.
        with suppress(OSError), exclusive(Path(self.cache_path)):
            super().save_overload(signature, compiled)
