"""The folder that keeps compiled kernels and decompositions. Trouble with it costs only the time to make them again."""

import atexit
import fcntl
import hashlib
import os
import shutil
import tempfile
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import IO

import platformdirs

from solvers.compiler.fingerprints import ROOT, module_fingerprint

INSTALLATIONS = "installations"
VARIABLE = "WIDTHBENCH_CACHE_DIR"
_TEMPORARY = "_WIDTHBENCH_TEMPORARY_CACHE"


@cache
def usual_directory() -> Path:
    return Path(os.environ.get(VARIABLE) or platformdirs.user_cache_dir("widthbench")).absolute()


@cache
def cache_directory() -> Path:
    """Return the usual folder, or if that cannot be written, a temporary one for this process and its children."""
    with suppress(OSError):
        usual_directory().mkdir(parents=True, exist_ok=True)
        if os.access(usual_directory(), os.W_OK):
            return usual_directory()
    if not os.access(os.environ.get(_TEMPORARY, ""), os.W_OK):
        os.environ[_TEMPORARY] = tempfile.mkdtemp(prefix="widthbench-temporary-")
        atexit.register(shutil.rmtree, os.environ[_TEMPORARY], ignore_errors=True)
    return Path(os.environ[_TEMPORARY])


def is_temporary() -> bool:
    return cache_directory() != usual_directory()


def readable(path: Path) -> Path:
    """Return that path in the cache, or its counterpart in a read-only cache if only that exists."""
    if is_temporary() and not os.access(path, os.R_OK):
        usual = usual_directory() / path.relative_to(cache_directory())
        return usual if os.access(usual, os.R_OK) else path
    return path


def folder_for(kind: str, module: str) -> Path:
    """Return the folder for what this version of a module makes. The installation signs in, so pruning spares it."""
    entry = cache_directory() / INSTALLATIONS / hashlib.sha256(os.fsencode(ROOT) + kind.encode()).hexdigest()[:16]
    if not os.access(entry, os.F_OK):
        keep(entry, kind.encode() + b"\n" + os.fsencode(ROOT))
    return cache_directory() / kind / f"{module}-{module_fingerprint(module)}"


def keep(path: Path, content: bytes) -> None:
    """Write a file whole or not at all, so that neither a reader nor another writer needs a lock."""
    unfinished = path.with_name(f".{path.name}.{os.getpid()}.{threading.get_ident()}")
    with suppress(OSError):
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            unfinished.write_bytes(content)
            unfinished.replace(path)
        finally:
            unfinished.unlink(missing_ok=True)


@contextmanager
def exclusive(folder: Path, wait: bool = True) -> Iterator[IO[str] | None]:
    """Keep other processes out of the folder, where its file system has locks, and yield the lock's file.

    Without `wait`, raise BlockingIOError if another has it. filelock's hooks would add 2 ms to every fork.
    """
    with ExitStack() as stack:
        try:
            folder.mkdir(parents=True, exist_ok=True)
            lock: IO[str] | None = stack.enter_context((folder / "lock").open("w"))
            assert lock
            fcntl.flock(lock, fcntl.LOCK_EX | (0 if wait else fcntl.LOCK_NB))
        except BlockingIOError:
            raise
        except OSError:
            lock = None
        yield lock
