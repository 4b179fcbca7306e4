"""Holds other people's code, which knows nothing of a budget, to that budget. Each call gives None if it runs out."""

import ctypes
import importlib
import importlib.metadata
import importlib.util
import multiprocessing
import os
import re
import shlex
import signal
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from types import ModuleType
from typing import Any, TypeVar

from solvers.budget import Budget
from solvers.contract import Skipped

_Result = TypeVar("_Result")
_TICK_S = 0.02  # A spent budget is noticed within this time, and waking so seldom costs the call little.


class _Abandoned(BaseException):
    pass


def how_to_install(extra: str) -> str:
    """Name the extra's own packages. widthbench is on no index, so its name there could be a stranger's."""
    try:
        requirements = importlib.metadata.requires("widthbench") or []
    except importlib.metadata.PackageNotFoundError:
        return f"run pip install '.[{extra}]' in widthbench's folder"
    packages = [line.partition(";")[0].strip() for line in requirements if re.search(f"extra == .{extra}.", line)]
    pip = [sys.executable, "-m", "pip", "install"]
    installer = pip if importlib.util.find_spec("pip") else ["uv", "pip", "install", "--python", sys.executable]
    return f"run {shlex.join([*installer, *packages])}"


def library(name: str, advice: str) -> ModuleType:
    try:
        return importlib.import_module(name)
    except ImportError as error:
        raise Skipped(f"{name} is not installed ({error}): {advice}") from None


def in_a_thread(function: Callable[[], _Result], budget: Budget) -> _Result | None:
    """Use this for Python code, which gets interrupted, or compiled code that frees the GIL, which runs on."""
    outcomes: list[Any] = []
    thread = threading.Thread(target=_call, args=(function, outcomes.append), daemon=True)
    thread.start()
    try:
        while thread.is_alive() and not budget.spent():
            thread.join(_TICK_S)
    finally:
        if not outcomes:
            ctypes.pythonapi.PyThreadState_SetAsyncExc(ctypes.c_ulong(thread.ident or 0), ctypes.py_object(_Abandoned))
    return _unwrap(outcomes[0]) if outcomes else None


def in_a_process(function: Callable[[], _Result], budget: Budget) -> _Result | None:
    """Use this for compiled code that holds the GIL. The fork costs some milliseconds."""
    reader, writer = multiprocessing.Pipe(duplex=False)
    # Not a multiprocessing.Process, which the workers of a pool may not start.
    pid = os.fork()
    if pid == 0:
        try:
            _call(function, writer.send)
        finally:
            os._exit(0)
    writer.close()
    try:
        while not reader.poll(_TICK_S):
            if budget.spent():
                return None
        return _unwrap(reader.recv())
    except EOFError:
        raise RuntimeError("the library's process died") from None
    finally:
        os.kill(pid, signal.SIGKILL)
        os.waitpid(pid, 0)
        reader.close()


def _call(function: Callable[[], object], report: Callable[[object], None]) -> None:
    with suppress(_Abandoned):
        try:
            report(function())
        except Exception as error:
            report(error)


def _unwrap(outcome: _Result | Exception) -> _Result:
    if isinstance(outcome, Exception):
        raise outcome
    return outcome
