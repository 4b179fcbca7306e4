"""Runs a program and ends it at its time limit, as a run would. `widthbench show` prints the command.

It stands in for `timeout`, which macOS lacks, and which does not wait for a solver behind a wrapper script.
"""

import os
import signal
import subprocess
import sys
import time
from collections.abc import Callable

_TICK_S = 0.01


def main(time_limit: str, grace: str, *words: str) -> int:
    """Returns the program's exit status as a shell would give it."""
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        signal.signal(number, lambda number, _frame: sys.exit(128 + number))
    try:
        program = subprocess.Popen(words, process_group=0)
    except OSError as error:
        sys.exit(f"widthbench: cannot start {words[0]}: {error.strerror}")
    try:
        if not _comes_true(lambda: program.poll() is not None, float(time_limit)):
            print(f"widthbench: sending SIGTERM at the time limit of {time_limit} s", file=sys.stderr)
            _signal_group(program, signal.SIGTERM)
            _comes_true(lambda: program.poll() is not None and not _signal_group(program, 0), float(grace))
    finally:
        _signal_group(program, signal.SIGKILL)
    status = program.wait()
    return status if status >= 0 else 128 - status


def _comes_true(condition: Callable[[], bool], seconds: float) -> bool:
    deadline = time.monotonic() + seconds
    while not condition():
        if time.monotonic() > deadline:
            return False
        time.sleep(_TICK_S)
    return True


def _signal_group(leader: subprocess.Popen[bytes], number: int) -> bool:
    """Returns whether the group still has a process."""
    try:
        os.killpg(leader.pid, number)
    except (ProcessLookupError, PermissionError):
        return False
    return True


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
