"""The folder that keeps compiled kernels and decompositions. Deleting it costs only the time to make them again."""

import atexit
import fcntl
import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path

import platformdirs

_VARIABLE = "WIDTHBENCH_CACHE_DIR"


@cache
def cache_directory() -> Path:
    """If the usual folder cannot be written, a temporary one serves this process and those that it starts."""
    directory = Path(os.environ.get(_VARIABLE) or platformdirs.user_cache_dir("widthbench")).absolute()
    with suppress(OSError):
        directory.mkdir(parents=True, exist_ok=True)
        if os.access(directory, os.W_OK):
            return directory
    os.environ[_VARIABLE] = temporary = tempfile.mkdtemp(prefix="widthbench-")
    atexit.register(shutil.rmtree, temporary, ignore_errors=True)
    return Path(temporary)


@contextmanager
def exclusive(folder: Path) -> Iterator[None]:
    """Make the folder and keep other processes out of it. Not filelock: its hooks add 2 ms to every fork."""
    folder.mkdir(parents=True, exist_ok=True)
    with (folder / "lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        yield
