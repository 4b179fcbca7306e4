"""Ends a solver's processes when the process that supervises them cannot, as after `kill -9`.

The guardian is a shell that reads which process group is running. If its pipe closes during a run, the supervisor has
died. It then kills that group, and runs this module to kill whatever else carries its mark.
"""

import os
import subprocess
import sys
from contextlib import suppress

import psutil

MARK = "WIDTHBENCH_WORKER"
"""The descendants of a worker or of a build are known by this environment variable, wherever they have gone."""

_SCRIPT = """
while read -r first second; do group=$first mark=$second; done
[ -n "$group" ] || exit 0
kill -s KILL -- "-$group" 2>/dev/null
[ -z "$mark" ] || exec "$@" "$mark"
"""
_guardian: subprocess.Popen[bytes] | None = None


def post_guardian() -> None:
    """Call before starting a solver, and before listing the children that are not the solver's."""
    global _guardian
    if _guardian is None or _guardian.poll() is not None:
        _guardian = subprocess.Popen(
            ["/bin/sh", "-c", _SCRIPT, "guardian", sys.executable, "-P", __file__],
            bufsize=0,
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            env={key: value for key, value in os.environ.items() if key != MARK},
            start_new_session=True,
        )


def guard(group: int | None, mark: str = "") -> None:
    """Name the process group that is running now, if any, and its mark if that is not this worker's."""
    if _guardian and _guardian.stdin:
        with suppress(BrokenPipeError):
            _guardian.stdin.write(f"{group} {mark or os.environ.get(MARK, '')}\n".encode() if group else b"\n")


def kill_marked(mark: str) -> None:
    """End what is left of a worker that could not clear up."""
    for process in psutil.process_iter():
        # On macOS, psutil raises SystemError for the environment of some system processes.
        with suppress(psutil.Error, OSError, SystemError):
            if process.environ().get(MARK) == mark:
                process.kill()


def _let_go() -> None:
    """A forked process must not hold the pipe open, or the guardian would miss its parent's death."""
    global _guardian
    if _guardian and _guardian.stdin:
        _guardian.stdin.close()
        # It is not this process's child to wait for.
        _guardian.returncode, _guardian = 0, None


os.register_at_fork(after_in_child=_let_go)

if __name__ == "__main__":
    kill_marked(sys.argv[1])
