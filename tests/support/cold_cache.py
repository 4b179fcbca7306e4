"""An empty kernel cache of one's own."""

import os
import tempfile
from contextlib import contextmanager, suppress

import psutil


def users_of(folder):
    """The processes that were started with this cache."""
    found = []
    for process in psutil.process_iter():
        with suppress(psutil.Error, OSError, SystemError):
            if process.environ().get("WIDTHBENCH_CACHE_DIR") == str(folder):
                found.append(process)
    return found


@contextmanager
def cold_cache():
    """Yields the environment for it. At the end, the compilers that still fill it are ended."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        try:
            yield os.environ | {"WIDTHBENCH_CACHE_DIR": folder}
        finally:
            for process in users_of(folder):
                with suppress(psutil.Error):
                    process.kill()
