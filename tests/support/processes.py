"""For tests with real processes."""

import signal
import sys
import time
from pathlib import Path

import psutil

from harness.cli import main

WIDTHBENCH = str(Path(sys.executable).with_name("widthbench"))


def in_process(*arguments):
    """Runs the command, and gives back the handler of SIGTERM that it takes."""
    handler = signal.getsignal(signal.SIGTERM)
    try:
        return main([str(argument) for argument in arguments])
    finally:
        signal.signal(signal.SIGTERM, handler)


def wait_for(condition, seconds=240):
    """Long enough for a first compile. The wait is a guard against hanging, not a measurement."""
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.02)
    return result


def assert_ends(pid):
    def has_ended():
        try:
            return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return True

    wait_for(has_ended, 30)
