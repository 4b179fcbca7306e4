"""The folder that keeps compiled kernels and decompositions. Deleting it costs only the time to make them again."""

import atexit
import fcntl
import hashlib
import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path

import platformdirs

from solvers.compiler.fingerprints import ROOT, module_fingerprint

INSTALLATIONS = "installations"
VARIABLE = "WIDTHBENCH_CACHE_DIR"
_TEMPORARY = "widthbench-temporary-"


@cache
def cache_directory() -> Path:
    """If the usual folder cannot be written, a temporary one serves this process and those that it starts."""
    directory = Path(os.environ.get(VARIABLE) or platformdirs.user_cache_dir("widthbench")).absolute()
    with suppress(OSError):
        directory.mkdir(parents=True, exist_ok=True)
        if os.access(directory, os.W_OK):
            return directory
    os.environ[VARIABLE] = temporary = tempfile.mkdtemp(prefix=_TEMPORARY)
    atexit.register(shutil.rmtree, temporary, ignore_errors=True)
    return Path(temporary)


def is_temporary() -> bool:
    return cache_directory().name.startswith(_TEMPORARY)


def folder_for(kind: str, module: str) -> Path:
    """For what this version of a module has made. The installation signs in, so that pruning spares its folders."""
    entry = cache_directory() / INSTALLATIONS / hashlib.sha256(os.fsencode(ROOT) + kind.encode()).hexdigest()[:16]
    if not entry.exists():
        with suppress(OSError):
            entry.parent.mkdir(exist_ok=True)
            entry.write_bytes(kind.encode() + b"\n" + os.fsencode(ROOT))
    return cache_directory() / kind / f"{module}-{module_fingerprint(module)}"


@contextmanager
def exclusive(folder: Path) -> Iterator[None]:
    """Make the folder and keep other processes out of it. Not filelock: its hooks add 2 ms to every fork."""
    folder.mkdir(parents=True, exist_ok=True)
    with (folder / "lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        yield
