"""Compiles a solver in a process that outlives its caller, so that the next call finds the kernels in the cache."""

import atexit
import subprocess
import sys

from harness.problems.catalogue import PROBLEMS
from harness.running.first_call.stand_ins import warm_up_parts
from harness.running.worker.harness_kernels import warm_up_checker
from harness.suites.entrants.kinds import BuiltIn
from solvers.compiler.cache import cache_directory, exclusive, is_temporary

_STARTED: list[subprocess.Popen[bytes]] = []
"""Python warns of a process that is let go while it runs."""


class BackgroundCompiler:
    """One at a time compiles for each problem, whose solvers share most of their kernels. The next waits its turn."""

    def __init__(self, entrant: BuiltIn) -> None:
        self._entrant = entrant
        self._process: subprocess.Popen[bytes] | None = None
        self.has_ended()

    def has_ended(self) -> bool:
        """Starts it, if its turn has come. Where it fails, whoever needs the kernels compiles them, and sees why."""
        try:
            self._process = self._process or self._start()
        except BlockingIOError:
            return False
        except OSError:
            return True
        return self._process.poll() is not None

    def _start(self) -> subprocess.Popen[bytes]:
        problem = self._entrant.problem
        with exclusive(cache_directory() / "compiling" / problem, wait=False) as lock:
            # It inherits the lock, and none of the streams on which our own caller waits.
            process = subprocess.Popen(
                [sys.executable, "-P", "-m", "widthbench._launch", __name__, problem, self._entrant.spec],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                pass_fds=[lock.fileno()] if lock else [],
                start_new_session=True,
            )
        _STARTED[:] = [process, *(other for other in _STARTED if other.poll() is None)]
        if is_temporary():
            atexit.register(process.kill)
        return process


if __name__ == "__main__":
    # The checker comes first, since a SIGTERM can ask for it at any moment.
    warm_up_checker(PROBLEMS[sys.argv[1]])
    warm_up_parts(BuiltIn(*sys.argv[1:]))
