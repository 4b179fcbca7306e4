"""Workers that are forked from one warm process. A real one takes two seconds to start, which most tests need not pay.

Tests that run the command as a program, or that change what Python reads as it starts, still get real ones.
"""

import contextlib
import multiprocessing
import os
import sys
import uuid
from multiprocessing import forkserver

from harness.running.coordinator import pool
from harness.running.processes.guardian import MARK
from harness.running.worker.loop import serve
from solvers.compiler.fingerprints import ROOT

_CONTEXT = multiprocessing.get_context("forkserver")
_CONTEXT.set_forkserver_preload(["tests.support.warm_start"])
_REAL, _MAIN = pool._Worker, sys.modules["__main__"]
_READ_AT_START = {key: os.environ.get(key) for key in ("PYTHONPATH", "WIDTHBENCH_CACHE_DIR")}


def start():
    """Before any test changes the folder or the environment. Python's fork server finds modules by the folder."""
    with contextlib.chdir(ROOT):
        forkserver.ensure_running()


def _work(connection, environment):
    os.setsid()
    os.environ.clear()
    os.environ.update(environment)
    try:
        serve(connection)
    finally:
        os._exit(1)


class _WarmWorker:
    def __init__(self, environment):
        self.connection, theirs = _CONTEXT.Pipe()
        self.mark = uuid.uuid4().hex
        with theirs:
            self.process = _CONTEXT.Process(
                target=_work, args=(theirs, {**environment, **pool._ONE_THREAD, MARK: self.mark})
            )
            # A worker would run the main module again, and Streamlit's tests leave their page in its place.
            sys.modules["__main__"] = _MAIN
            self.process.start()

    def close(self):
        self.process.terminate()
        self.connection.close()
        self.process.join(1)
        self.process.kill()
        self.process.join()
        return self.process.exitcode


def worker(environment):
    is_plain = all(environment.get(key) == value for key, value in _READ_AT_START.items())
    return (_WarmWorker if is_plain else _REAL)(environment)
