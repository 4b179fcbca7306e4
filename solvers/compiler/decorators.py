"""The decorators that make a function a kernel, with our own pipeline or with plain numba."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from typing import Any, NoReturn, TypeVar, cast

import numba
from numba import extending, types
from numba.core import event

from solvers.compiler.kernel_files import KernelFiles

TESTED_NUMBAS = ("0.68.",)
"""The versions that get our own pipeline. docs/architecture.md says how to admit another."""
HAS_OWN_PIPELINE = numba.__version__.startswith(TESTED_NUMBAS)
if HAS_OWN_PIPELINE:
    from solvers.compiler.pipeline.dispatcher import Dispatcher, prepare_for_loading

_Function = TypeVar("_Function", bound=Callable[..., Any])
StandIn = Callable[[Callable[..., Any], tuple[Any, ...]], Callable[..., Any] | None]
"""Takes the source and arguments of a kernel that the cache lacks. Returns what runs instead, or None to compile it."""
_STAND_IN: ContextVar[StandIn | None] = ContextVar("stand_in", default=None)


def kernel(function: _Function) -> _Function:
    """Compile a function that may allocate and may be called from Python. It cannot be recursive."""
    return cast(_Function, _compiled(function, is_step=False))


def step(function: _Function) -> _Function:
    """Compile a function that only kernels call, and that neither allocates nor returns an array.

    It is inlined and counts no references. Otherwise each call would copy seven words and pay two atomic operations
    for each array in its arguments, which for a NamedTuple of arrays costs more than most steps do.
    """
    return cast(_Function, _compiled(function, is_step=True))


def intrinsic(in_python: Callable[..., Any]) -> Callable[[Callable[..., Any]], Any]:
    """Decorate a function that is written in LLVM's language. The interpreter calls `in_python` in its place."""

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


class _NotCompiled(Exception):
    pass


@contextmanager
def if_compiled() -> Iterator[None]:
    """Leave the block at the first kernel that the cache lacks."""

    def refuse(*_: object) -> NoReturn:
        raise _NotCompiled

    with suppress(_NotCompiled), standing_in(refuse):
        yield


@contextmanager
def watch_compiler(count_loading: bool = True) -> Iterator[Callable[[], bool]]:
    """Yield a function that tells whether any kernel has been compiled, or loaded from the cache, so far."""
    with event.install_recorder("numba:compiler_lock" if count_loading else "numba:compile") as recorder:
        yield lambda: bool(recorder.buffer)


def _compiled(function: Callable[..., Any], is_step: bool) -> Any:
    """Hook into the dispatcher by attributes that are private, but the same in every numba since 0.60."""
    if HAS_OWN_PIPELINE:
        dispatcher, files = Dispatcher(function, is_step), KernelFiles(function, prepare_for_loading)
    else:
        with _jit_enabled():
            dispatcher = numba.njit(function, nogil=True, error_model="numpy", forceinline=is_step)
        if hasattr(dispatcher.targetdescr.options, "_nrt"):
            # Counting references in steps makes some solvers six times slower.
            dispatcher.targetoptions["_nrt"] = not is_step
        files = KernelFiles(function, lambda context: context.refresh())
    load_or_compile, type_call = dispatcher._compile_for_args, dispatcher.get_call_template

    def on_call_in_kernel(arguments: tuple[Any, ...], keywords: dict[str, Any]) -> Any:
        return type_call(tuple(map(_widened, arguments)), {name: _widened(kind) for name, kind in keywords.items()})

    def on_first_call(*values: Any) -> Any:
        """numba calls this when Python calls the kernel with types for which it has no machine code at hand."""
        if is_step:
            raise TypeError(f"{function.__name__} is a step, which only kernels can call")
        stand_in = _STAND_IN.get()
        is_lacking = stand_in and not files.holds(tuple(map(numba.typeof, values)), dispatcher.targetctx)
        if stand_in and is_lacking and (substitute := stand_in(function, values)):
            return substitute
        with _jit_enabled():
            return load_or_compile(*values)

    dispatcher._compile_for_args, dispatcher.get_call_template = on_first_call, on_call_in_kernel
    if not is_step:
        dispatcher._cache = files
    return dispatcher


def _widened(kind: Any) -> Any:
    """A kernel passes every narrow or constant integer as an int64, so that each function is compiled only once."""
    kind = types.unliteral(kind)
    return types.int64 if isinstance(kind, types.Integer) and kind.bitwidth < 64 else kind


@contextmanager
def _jit_enabled() -> Iterator[None]:
    """`NUMBA_DISABLE_JIT` is for the user's own code. Ours would give other results as plain Python."""
    if not numba.config.DISABLE_JIT:
        yield
        return
    numba.config.DISABLE_JIT = 0
    try:
        yield
    finally:
        numba.config.DISABLE_JIT = 1
