"""Keeps a kernel's machine code in the cache, in one file for each set of argument types.

numba's own cache misses an edit to a callee in another file, and fails on a damaged file. Here the folder is named
after the code of all that the kernel's module imports, and a file that is not whole counts as missing.
"""

import hashlib
import os
import pickle
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import llvmlite
import numba

from solvers.compiler.cache import folder_for, keep, readable

KERNELS = f"numba-{numba.__version__}"
"""The cache's folder for kernels."""
_HARMLESS = ("NUMBA_CACHE", "NUMBA_CUDA", "NUMBA_DISABLE_JIT", "NUMBA_NUM_THREADS", "NUMBA_THREADING")
"""The starts of numba's variables that leave our machine code as it is."""


class KernelFiles:
    """Stands in for a dispatcher's cache. `prepare` makes numba ready for machine code that it has not compiled."""

    def __init__(self, function: Callable[..., Any], prepare: Callable[[Any], None]) -> None:
        self._function, self._prepare = function, prepare

    @property
    def cache_path(self) -> Path:
        return folder_for(KERNELS, self._function.__module__)

    def holds(self, arguments: tuple[Any, ...], context: Any) -> bool:
        return self._content(arguments, context) is not None

    def load_overload(self, arguments: tuple[Any, ...], context: Any) -> Any:
        if content := self._content(arguments, context):
            with suppress(Exception):
                self._prepare(context)
                kind, parts = pickle.loads(content)
                return kind._rebuild(context, *parts)
        return None

    def save_overload(self, arguments: tuple[Any, ...], compiled: Any) -> None:
        with suppress(Exception):
            if not compiled.library.has_dynamic_globals:
                content = pickle.dumps((type(compiled), compiled._reduce()))
                keep(self._path(arguments, compiled.target_context), hashlib.sha256(content).digest() + content)

    def _content(self, arguments: tuple[Any, ...], context: Any) -> bytes | None:
        with suppress(Exception):
            data, size = readable(self._path(arguments, context)).read_bytes(), hashlib.sha256().digest_size
            if data[:size] == hashlib.sha256(data[size:]).digest():
                return data[size:]
        return None

    def _path(self, arguments: tuple[Any, ...], context: Any) -> Path:
        key = repr((list(map(str, arguments)), context.codegen().magic_tuple(), _circumstances()))
        return self.cache_path / f"{self._function.__qualname__}-{hashlib.sha256(key.encode()).hexdigest()[:16]}"


@cache
def _circumstances() -> object:
    """Return what shapes machine code besides the source and the processor, such as `NUMBA_OPT`."""
    variables = [one for one in os.environ.items() if one[0].startswith("NUMBA_") and not one[0].startswith(_HARMLESS)]
    settings = [getattr(numba.config, name, None) for name in ("OPT", "BOUNDSCHECK", "DEBUGINFO_DEFAULT")]
    return sys.version_info[:2], llvmlite.__version__, sorted(variables), settings
