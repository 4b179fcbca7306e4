"""Runs a user's command that is no solver, such as a build. If widthbench is stopped, all that it started ends too."""

import os
import subprocess
import sys
import uuid
from contextlib import suppress
from pathlib import Path

import psutil

from harness.running.processes.guardian import MARK, guard
from harness.running.processes.process_tree import adopting
from harness.scratch import unwinding_on_signals

# On SIGTERM, make deletes the file that it has half written. This is its time for that.
_GRACE_S = 2


def run_errand(arguments: list[str], folder: Path) -> int:
    """Return its exit status. It stays in our process group, so that it can ask for a password at the terminal."""
    mark = uuid.uuid4().hex
    with unwinding_on_signals(), adopting() as strangers:
        try:
            process = subprocess.Popen(
                arguments, cwd=folder, env=os.environ | {MARK: mark}, stdin=subprocess.DEVNULL, stdout=sys.stderr
            )
            guard(process.pid, mark)
            return process.wait()
        except KeyboardInterrupt:
            _end_descendants(strangers)
            raise
        finally:
            guard(None)


def _end_descendants(strangers: set[psutil.Process]) -> None:
    """One may start another as it ends, so those that are left are listed again."""
    for end in (psutil.Process.terminate, psutil.Process.kill, psutil.Process.kill):
        descendants = set(psutil.Process().children(recursive=True)) - strangers
        for process in descendants:
            with suppress(psutil.Error):
                end(process)
        psutil.wait_procs(descendants, _GRACE_S)
